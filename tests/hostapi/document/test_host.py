"""The base host's loop, and what a page tells a presenter."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import pdfmedia
from kit import clip_pdf
from pdfmedia import Host, Monitor, Plugins, Policy, Rect
from pdfmedia.testing import FakePlayer, ManualClock


@pytest.mark.parametrize("timeout", [0, 0.05])
def test_run_until_returns_though_calls_come_faster_than_they_run(timeout):
    host, ran = Host(), []

    def repaint():
        ran.append(time.sleep(0.03))
        if len(ran) < 50:
            host.dispatch(repaint)

    host.dispatch(repaint)
    assert not host.run_until(lambda: False, timeout)
    assert len(ran) <= 2


def test_a_timeout_of_zero_runs_all_that_was_waiting():
    host, ran = Host(), []
    for _ in range(3):
        host.dispatch(lambda: ran.append(time.sleep(0.02)))
    host.run_until(lambda: False, 0)
    assert len(ran) == 3


def test_a_timeout_of_zero_runs_what_follows_while_no_time_passes():
    host, ran = Host(clock=ManualClock()), []
    host.dispatch(lambda: host.dispatch(lambda: ran.append(True)))
    host.run_until(lambda: False, 0)
    assert ran


@pytest.mark.parametrize(
    ("entry", "seconds"),
    [("", None), ("/Dur 2", 2), ("/Dur 0", 0), ("/Dur .25", 0.25), ("/Dur -1", None), ("/Dur(2)", None)],
)
def test_a_pages_duration(open_document, pdf_builder, entry, seconds):
    pdf_builder.page(entries=entry)
    assert open_document(pdf_builder).page_duration(1) == seconds


class ToolkitHost(Host):
    """It notes the threads on which it is asked about the desktop."""

    headless = False

    def __init__(self):
        super().__init__(Plugins([FakePlayer()], discover=False))
        self.threads, self.width = set(), 800

    def monitors(self):
        self.threads.add(threading.current_thread())
        return [Monitor(0, 0, self.width, 600)]

    def document_window(self):
        self.threads.add(threading.current_thread())
        return Rect(0, 0, self.width, 600)

    application_window = document_window

    def open(self):
        return pdfmedia.open(clip_pdf().to_bytes(), host=self, policy=Policy(floating="ask", ask=bool))


@pytest.mark.parametrize(
    "ask",
    [lambda d: d.consents_needed(), lambda d: d.decide(d.media()[0]), lambda d: d.system()],
    ids=["consents_needed", "decide", "system"],
)
def test_a_host_is_asked_about_its_desktop_on_its_own_thread(ask):
    host = ToolkitHost()
    with host.open() as document, ThreadPoolExecutor(1) as pool:
        answer = pool.submit(ask, document)
        assert host.run_until(lambda: answer.done() and host.threads, 20)
        assert (answer.exception(), host.threads) == (None, {threading.current_thread()})


def test_another_thread_gets_the_last_answer_of_a_host_that_is_waiting_for_it():
    host = ToolkitHost()
    with host.open() as document, ThreadPoolExecutor(1) as pool:
        assert document.system().monitors[0].width == 800
        host.width = 1024
        assert pool.submit(document.system).result(20).document_window.width == 800
        host.run_until(lambda: False, 0)
        assert pool.submit(document.system).result(20).document_window.width == 1024


def test_a_host_may_live_on_another_thread_than_the_main_one():
    def live():
        with host.open() as document:
            document.play(document.media()[0])
            return document.system().monitors[0].width

    host = ToolkitHost()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(live).result(20) == 800
