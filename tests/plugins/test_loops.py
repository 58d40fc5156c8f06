"""The bundled players that give samples repeat without a gap, and keep step with one another."""

import itertools
import math
import os
import signal
import sys

import numpy as np
import pytest

from kit import children, ffmpeg, real_player
from pdfmedia import events
from pdfmedia._playback import driver
from pdfmedia.plugin import SoundOutput
from pdfmedia.testing import PdfBuilder, RecordingHost, StallMeter, card_sound, card_video, read_card

RATE = SoundOutput.RATE


def loop(player, pdf, until=events.Ended, count=1):
    """The host, once it has played the page."""
    host = RecordingHost(real_player(player), listen=True)
    with host.open(pdf) as document:
        document.view(1)
        host.wait_for(until, count, timeout=60)
    assert not host.events_of(events.PassedOver)
    return host


def page(*clips, content_type="video/mp4", **options):
    pdf = PdfBuilder()
    for data in clips:
        pdf.screen(pdf.rendition(data, content_type, **options), autostart=True)
    return pdf


def beyond_the_sound_in_hand(stalls):
    """The seconds of a stall that our own player, which is half a second ahead, cannot bridge."""
    return max(stalls.seconds - 0.4, 0)


def loud(host):
    """The places of the samples that are not next to nothing."""
    return np.flatnonzero(np.abs(host.heard()[:, 0]) > 0.02)


def frames_of(surface):
    return [
        number for number, _ in itertools.groupby(read_card(each.to_image()).frame for each in surface.frames)
    ]


@pytest.mark.parametrize(("section", "first", "last"), [({}, 0, 24), ({"begin": 0.2, "end": 0.8}, 5, 19)])
@pytest.mark.parametrize("player", ["builtin", "vlc"])
def test_a_repeat_has_no_gap(player, section, first, last):
    with StallMeter() as stalls:
        host = loop(player, page(card_video(1), play="/RC 3", **section))
    heard, seen = loud(host), frames_of(host.surfaces[0])
    # libVLC has less in hand, and tells its times only to a frame or so.
    slack = beyond_the_sound_in_hand(stalls) if player == "builtin" else stalls.seconds + 0.04
    assert np.diff(heard).max() / RATE <= 0.005 + slack
    assert (heard[-1] - heard[0]) / RATE == pytest.approx(
        3 * (last + 1 - first) / 25, abs=0.05 + stalls.seconds
    )
    assert [each.iteration for each in host.events_of(events.Repeated)] == [2, 3]
    assert first <= min(seen) and max(seen) <= last + (player == "vlc")
    assert sum(after < before for before, after in itertools.pairwise(seen)) == 2


@pytest.mark.parametrize("rate", [48000, 44100])
def test_a_sound_joins_its_own_beginning_sample_for_sample(rate):
    with StallMeter() as stalls:
        host = loop("builtin", page(card_sound(1, rate), content_type="audio/wav", play="/RC 2.5"))
    heard = host.heard()[:, 0][: loud(host)[-1] + 1]
    around_the_seams = heard[-round(1.75 * RATE) : -RATE // 4]
    breaks = np.abs(around_the_seams[120:] - around_the_seams[:-120]) >= 0.02  # 120 samples are one wave.
    assert breaks.sum() <= beyond_the_sound_in_hand(stalls) * RATE


def test_a_loop_that_is_shorter_than_its_seek_still_shows_every_lap():
    host = loop("builtin", page(card_video(4), begin=3.8, end=3.92, play="/RC 0"), events.Repeated, 15)
    seen = frames_of(host.surfaces[0])
    assert set(seen) == {95, 96, 97} and seen.count(97) >= 10


def test_a_loop_that_outlasts_its_media_freezes_and_is_silent_meanwhile():
    lasting = "/RC 2 /D<</S/T /T<</S/S /V 1>>>>"
    with StallMeter() as stalls:
        host = loop("builtin", page(card_video(1), end=0.4, play=lasting))
    heard = loud(host)
    assert np.diff(heard).max() / RATE == pytest.approx(0.6, abs=0.01 + 2 * beyond_the_sound_in_hand(stalls))
    assert frames_of(host.surfaces[0])[-1] == 9


@pytest.mark.parametrize("player", ["builtin", "vlc"])
def test_a_pause_about_the_seam_loses_no_sound_and_repeats_none(player):
    host = RecordingHost(real_player(player), listen=True)
    with host.open(page(card_sound(1), content_type="audio/wav", play="/RC 2")) as document:
        session = document.play(document.media()[0])
        host.wait_for(events.Started)
        with StallMeter() as stalls:
            host.run_until(lambda: False, 0.9)
            session.pause()
            host.run_until(lambda: False, 0.3)
            session.resume()
            host.wait_for(events.Ended)
    steps = np.diff(loud(host))
    assert steps[steps < 50].sum() / RATE == pytest.approx(2, abs=0.15 + stalls.seconds)


@pytest.mark.parametrize("player", ["builtin", "vlc"])
def test_a_seek_in_a_loop_keeps_the_count(player):
    host = RecordingHost(real_player(player))
    with host.open(page(card_video(4), play="/RC 3")) as document:
        document.view(1)
        session = host.wait_for(events.Started).session
        for count in (1, 2):
            session.seek(3.8)
            host.wait_for(events.Repeated, count)
        session.seek(3.8)
        host.wait_for(events.Ended)
    assert frames_of(host.surfaces[0])[-1] >= 94  # A player that had lost count would have begun another lap.
    assert [each.iteration for each in host.events_of(events.Repeated)] == [2, 3]


@pytest.fixture
def opposites(tmp_path):
    """Two sounds that cancel only if they are in step to the sample."""
    waves = (f"aevalsrc={sign}0.4*sin(2*PI*(300+900*t)*t):s=48000:d=0.3" for sign in "+-")
    return [ffmpeg(tmp_path / f"{number}.wav", "-f", "lavfi", "-i", wave) for number, wave in enumerate(waves)]


def test_clips_that_begin_together_stay_together_to_the_sample(opposites, monkeypatch):
    monkeypatch.setattr(driver, "_LATE", math.inf)  # To seek ahead on a busy machine could round by a sample.
    with StallMeter() as stalls:
        host = loop("builtin", page(*opposites, content_type="audio/wav", play="/RC 0"), events.Repeated, 16)
    end = len(host.heard())
    alone = loop("builtin", page(opposites[0], content_type="audio/wav"))
    apart = [at for at in loud(host) if end - 2 * RATE < at < end - 1.2 * RATE]
    assert len(loud(alone)) and len(apart) <= beyond_the_sound_in_hand(stalls) * RATE


@pytest.mark.skipif(sys.platform != "linux", reason="It finds the worker among the children of this process.")
def test_clips_are_still_together_after_their_decoder_has_died():
    host, others = RecordingHost(real_player("builtin")), set(children())
    with host.open(page(*[card_video(4, sound=False)] * 3, play="/RC 0")) as document, StallMeter() as stalls:
        document.view(1)
        host.wait_for(events.Started, 3)
        first, *_ = sessions = document.sessions
        began = host.clock.now() - first.position
        host.run_until(lambda: first.position > 0.7, 20)
        [worker] = set(children()) - others
        os.kill(int(worker), signal.SIGKILL)
        host.wait_for(events.Notice, 3)
        host.wait_for(events.Repeated, 3)
        assert (host.clock.now() - began + 1) % 4 - 1 == pytest.approx(0, abs=0.1 + stalls.seconds)
        assert np.ptp([each.position for each in sessions]) <= 0.04 + stalls.seconds


@pytest.mark.skipif(sys.platform != "linux", reason="It finds the worker among the children of this process.")
def test_a_palindrome_keeps_its_direction_when_its_decoder_dies_on_the_way_back():
    pdf, host, others = PdfBuilder(), RecordingHost(real_player("builtin")), set(children())
    pdf.annotation(f"/Subtype/Movie /Movie<</F {pdf.embed(card_video(sound=False))}>> /A<</Mode/Palindrome>>")

    def frames_from_here():
        """The first and the last of the next few."""
        shown = host.surfaces[0].frames
        count = len(shown)
        assert host.run_until(lambda: len(shown) > count + 3, 20)
        return [read_card(shown[at].to_image()).frame for at in (count, count + 3)]

    with host.open(pdf) as document:
        session = document.play(document.media()[0])
        host.wait_for(events.Started)
        session.seek(3.9)
        host.wait_for(events.Repeated)
        [worker] = set(children()) - others
        os.kill(worker, signal.SIGKILL)
        host.wait_for(events.Notice)
        first, last = frames_from_here()
        assert first > last
        host.wait_for(events.Repeated, 2)
        session.seek(1)
        host.wait_for(events.Seeked, 2)
        first, last = frames_from_here()
        assert 25 <= first < last


def test_a_caption_comes_with_each_lap_and_is_cleared_while_the_picture_is_frozen():
    pdf = page(card_video(2, tracks=True), begin=0.8, end=1.2, play="/RC 2 /D<</S/T /T<</S/S /V 0.6>>>>")
    host = RecordingHost(real_player("builtin"))
    with host.open(pdf) as document:
        session = document.play(document.media()[0], paused=True)
        host.wait_for(events.Started)
        session.select_track(next(each for each in session.tracks if each.kind == "subtitles"))
        session.resume()
        host.wait_for(events.Ended)
    assert [each.text for each in host.events_of(events.Caption)] == ["red", "green", ""] * 2
