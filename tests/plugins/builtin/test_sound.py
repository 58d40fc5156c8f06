"""Mixing down, and when the sound device opens."""

import numpy as np
import pytest

from kit import real_player
from pdfmedia.plugin import Request, Surface, Window
from pdfmedia.testing import ManualClock, card_video
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_plugins._shared.device import Device


@pytest.mark.parametrize(
    ("name", "layout"), [("a.flac", "5.1"), ("a.wav", "7.1"), ("a.ogg", "quad"), ("a.wav", "hexadecagonal")]
)
def test_loud_surround_does_not_clip(clip, encode, name, layout):
    opened = clip(encode(name, f"aevalsrc=0.9*sin(2000*t):c={layout}:d=0.3"))
    sounds, _ = opened.playback.audio()
    assert np.concatenate(list(sounds.between(0.1, 0.2, 1))).max(axis=0) == pytest.approx([0.9, 0.9], abs=0.05)


def test_a_rear_channel_stays_on_its_side(clip, encode):
    sounds, _ = clip(encode("a.m4a", "aevalsrc=0|0|0|0|sin(2000*t)|0:c=5.1:d=0.3")).playback.audio()
    assert np.concatenate(list(sounds.between(0.1, 0.2, 1))).max(axis=0) == pytest.approx([0.29, 0], abs=0.03)


def test_system_audio_mixes_surround_down_alike(encode):
    source = BytesSource(encode("a.wav", "aevalsrc=0|0|0.9|0.9|0.9|0:c=5.1:d=0.1"))
    request = Request(
        source=source,
        content_type="audio/wav",
        window=Window(),
        surface=Surface(),
        report=None,
        clock=ManualClock(),
    )
    data, channels, _ = real_player("system-audio").open(request)._convert(0, 0.1)
    assert (channels, *np.frombuffer(data, "<i2")[:2] / 32768) == pytest.approx((2, 0.53, 0.26), abs=0.01)


def test_only_a_mixer_is_connected_before_the_clip_is_to_play(clip, monkeypatch):
    asked = []
    monkeypatch.setattr(Device, "connect", lambda _, mixer_only=False: asked.append(mixer_only))
    opened = clip(card_video(1), headless=False)
    assert (opened.at(0).size, asked) == ((320, 180), [True])
    assert (opened.run(), opened.run(), asked) == (None, None, [True, False])
    assert opened.notices == ["There is no sound device, so the clip plays silently."]
