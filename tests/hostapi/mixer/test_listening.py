"""Sessions, as a listening host hears them."""

import time

import numpy as np
import pytest

from kit import ffmpeg, real_player
from pdfmedia import events
from pdfmedia._mixer import link
from pdfmedia._mixer.mixer import Mixer
from pdfmedia.plugin import SoundOutput
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost

RATE, TONE = SoundOutput.RATE, 331.3


def media_from(begin, end, gain=1):
    return gain * 0.5 * np.sin(2 * np.pi * TONE * np.arange(round(begin * RATE), round(end * RATE)) / RATE)


def assert_heard(host, *parts):
    np.testing.assert_allclose(host.heard(), np.concatenate(parts)[:, None].repeat(2, 1), atol=1e-5)


def talk(clips=1, **options):
    pdf = PdfBuilder()
    for _ in range(clips):
        pdf.screen(pdf.rendition(**options), autostart=True)
    return pdf


@pytest.fixture
def host():
    return RecordingHost(FakePlayer(tone=TONE), clock=ManualClock(), listen=True)


def test_a_section_repeats_with_no_gap_and_ends_on_time(host):
    with host.open(talk(begin=2, end=3.25, play="/RC 3")) as document:
        document.view(1)
        host.clock.advance(4)
    assert_heard(host, *[media_from(2, 3.25)] * 3, np.zeros(RATE // 4))


def test_a_pause_and_a_seek_are_heard_when_they_are_made(host):
    with host.open(talk()) as document:
        session = document.play(document.media()[0])
        for command in (session.pause, session.resume, lambda: session.seek(7), session.stop, lambda: None):
            host.clock.advance(0.75)
            command()
    rest = np.zeros(RATE * 3 // 4)
    assert_heard(host, media_from(0, 0.75), rest, media_from(0.75, 1.5), media_from(7, 7.75), rest)


def test_the_documents_volume_scales_each_clips_own_and_no_other_documents(host):
    with host.open(talk(2, play="/V 50")) as document, host.open(talk()) as other:
        document.set_volume(50)
        document.view(1)
        host.clock.advance(1)
        document.set_volume(0)
        other.view(1)
        host.clock.advance(1)
        assert [each.volume for each in document.sessions] == [50, 50]
    assert_heard(host, media_from(0, 1, 0.5), media_from(0, 1))


def test_the_documents_volume_reaches_a_player_with_a_device_of_its_own():
    host = RecordingHost(player := FakePlayer(), clock=ManualClock())
    with host.open(talk(play="/V 50")) as document:
        document.view(1)
        document.set_volume(20)
    assert [call for call in player.calls if call[0] == "set_volume"][-1][1] == pytest.approx(0.1)


def test_a_real_decoder_is_heard_with_no_sound_server(tmp_path):
    ffmpeg(clip := tmp_path / "tone.wav", "-f", "lavfi", "-i", "aevalsrc=0.5*sin(2000*PI*t)|0:s=48000:d=1")
    (pdf := PdfBuilder()).screen(pdf.rendition(clip.read_bytes(), content_type="audio/wav"))
    host = RecordingHost(real_player("builtin"), listen=True)
    with host.open(pdf) as document:
        document.play(document.media()[0])
        host.wait_for(events.Ended)
    left, right = host.heard().T
    assert np.abs(np.fft.rfft(left)).argmax() * RATE / len(left) == pytest.approx(1000, abs=2)
    assert left.max() == pytest.approx(0.5, abs=0.01) and not right.any()


def test_a_clip_is_told_that_there_is_no_device_however_late_the_mixer_finds_out(monkeypatch):
    host, waiting = RecordingHost(FakePlayer(tone=TONE), listen=True), []
    monkeypatch.setattr(Mixer, "wake", lambda _, ready: waiting.append(ready))
    with host.open(talk()) as document:
        document.view(1)
        host.wait_for(events.Started)
        monkeypatch.setattr(Mixer, "problem", "There is no sound device.")
        for ready in waiting:
            ready()
        assert host.wait_for(events.Notice, timeout=5).message == "There is no sound device."


class SlowToStart:
    """Stands for the mixer's process on a machine that is cold or busy."""

    def __init__(self, name):
        time.sleep(2)

    def begin(self, tell):
        self._tell = tell

    def update(self, rings, gains, device, wake, listing):
        self._tell("awake", wake)


@pytest.mark.parametrize(
    "has_happened",
    [lambda host, _: host.events_of(events.Started), lambda _, session: session.picture],
    ids=["the first words", "the first picture"],
)
def test_what_waits_for_a_mixer_that_is_slow_to_start(monkeypatch, has_happened):
    monkeypatch.setattr(link, "_SERVICE", SlowToStart)
    host = RecordingHost(FakePlayer(tone=TONE))
    host.headless = False
    with host.open(talk()) as document:
        began = host.clock.now()
        document.view(1)
        assert host.run_until(lambda: has_happened(host, document.sessions[0]), 20)
        assert host.clock.now() - began > 2
