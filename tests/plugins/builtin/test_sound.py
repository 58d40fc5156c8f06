"""Mixing down to stereo."""

import numpy as np
import pytest

from kit import real_player
from pdfmedia.plugin import Request, Surface, Window
from pdfmedia.testing import ManualClock
from pdfmedia_core.sources.base import BytesSource


@pytest.mark.parametrize(
    ("name", "layout"), [("a.flac", "5.1"), ("a.wav", "7.1"), ("a.ogg", "quad"), ("a.wav", "hexadecagonal")]
)
def test_loud_surround_does_not_clip(clip, encode, name, layout):
    opened = clip(encode(name, f"aevalsrc=0.9*sin(2000*t):c={layout}:d=0.3"))
    sounds = opened.playback.sounds()
    assert np.concatenate(list(sounds.between(0.1, 0.2, 1))).max(axis=0) == pytest.approx([0.9, 0.9], abs=0.05)


def test_a_rear_channel_stays_on_its_side(clip, encode):
    sounds = clip(encode("a.m4a", "aevalsrc=0|0|0|0|sin(2000*t)|0:c=5.1:d=0.3")).playback.sounds()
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
