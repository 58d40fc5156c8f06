"""Keeping the screen awake."""

import contextlib
import threading

import pytest

from kit import clip_pdf, eventually, our_threads
from pdfmedia import Policy, events
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import FakePlayer, ManualClock, RecordingHost

AWAKE = Policy(keep_awake=True)


class Desktop:
    def __init__(self):
        self.holds, self.answers = 0, threading.Event()
        self.answers.set()

    @hookimpl
    @contextlib.contextmanager
    def pdfmedia_keep_awake(self):
        self.answers.wait()
        self.holds += 1
        yield
        self.holds -= 1


@contextlib.contextmanager
def started(desktop, pdf, policy=AWAKE, *, headless=False):
    host = RecordingHost(FakePlayer(), desktop, clock=ManualClock())
    host.headless = headless
    with host.open(pdf, policy=policy) as document:
        session = document.play(document.media()[0])
        host.wait_for(events.Started)
        yield host.clock, session


def is_released():
    return "pdfmedia-awake" not in our_threads()


def test_it_lasts_while_the_video_runs_and_ends_with_the_document():
    desktop = Desktop()
    with started(desktop, clip_pdf(play="/RC 0")) as (clock, session):
        for command, holds in (session.resume, 1), (session.pause, 0), (session.resume, 1):
            command()
            clock.advance(60)
            eventually(lambda holds=holds: desktop.holds == holds)
    eventually(is_released)
    assert desktop.holds == 0


@pytest.mark.parametrize("play", ["", "/D<</S/F>>"], ids=["ended", "at rest"])
def test_it_ends_with_the_motion(play):
    with started(desktop := Desktop(), clip_pdf(play=play)) as (clock, _):
        eventually(lambda: desktop.holds)
        clock.advance(60)
        eventually(lambda: not desktop.holds)


@pytest.mark.parametrize(
    ("pdf", "policy", "headless"),
    [
        (clip_pdf(), Policy(), False),
        (clip_pdf(), AWAKE, True),
        (clip_pdf(b"x", "image/png"), AWAKE, False),
        (clip_pdf(b"x", "audio/wav"), AWAKE, False),
        (clip_pdf(screen="/W 2"), AWAKE, False),
    ],
    ids=["by default", "headless", "image", "sound", "hidden"],
)
def test_nothing_else_keeps_the_screen_awake(pdf, policy, headless):
    eventually(is_released)
    with started(Desktop(), pdf, policy, headless=headless):
        assert is_released()


def test_a_host_keeps_it_awake_with_nothing_playing():
    host = RecordingHost(FakePlayer(), desktop := Desktop(), clock=ManualClock())
    host.headless = False
    with host.open(clip_pdf()) as document:
        for always in True, False, True:
            document.keep_awake(always)
            host.clock.advance(60)
            eventually(lambda always=always: desktop.holds == always)
    eventually(lambda: not desktop.holds)


def test_a_desktop_that_answers_late_holds_nothing_up_and_is_released():
    (desktop := Desktop()).answers.clear()
    with started(desktop, clip_pdf()):
        assert not is_released()
    desktop.answers.set()
    eventually(is_released)
    assert desktop.holds == 0
