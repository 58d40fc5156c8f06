"""PDFium in its worker: losing it, cancelling it, and leaving while it draws."""

import concurrent.futures
import os
import signal
import subprocess
import sys
import threading

import pytest

from kit import CENTRE, children, eventually
from pdfmedia import Policy
from pdfmedia._drawing import process
from pdfmedia._workers.supervisor import RunningWorker
from pdfmedia.errors import DocumentError, LimitError
from pdfmedia.testing import ManualClock, PdfBuilder, RecordingHost

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="They find processes through /proc.")

QUICK, SLOW, RED = 1, 2, (255, 0, 0)


def two_pages(fills=100_000):
    """The second takes minutes to draw, but little memory."""
    pdf = PdfBuilder()
    pdf.page("1 0 0 rg 0 0 400 300 re f")
    pdf.page("/G gs " + "0 0 400 300 re f " * fills, "/Resources<</ExtGState<</G<</ca .5 /BM/Hue>>>>>>")
    return pdf


def is_red(frame):
    return frame.to_image().getpixel(CENTRE) == RED


@pytest.fixture
def calls(monkeypatch):
    """Released each time that a worker is given a drawing."""
    given, call = threading.Semaphore(0), RunningWorker.call_by
    monkeypatch.setattr(RunningWorker, "call_by", lambda *arguments: (given.release(), call(*arguments))[1])
    return given


@pytest.fixture
def workers():
    before = set(children())
    return lambda: set(children()) - before


def test_a_lost_worker_is_replaced_and_a_page_that_loses_two_is_an_error(open_document, calls, workers):
    document = open_document(two_pages())
    slow = document.start_render(SLOW)
    for _ in range(2):
        assert calls.acquire(timeout=60)
        os.kill(*workers(), signal.SIGKILL)
    with pytest.raises(DocumentError, match=r"PDFium cannot draw this.*crashed"):
        slow.result(60)
    assert is_red(document.render_page(QUICK))
    os.kill(*workers(), signal.SIGKILL)
    assert is_red(document.render_page(QUICK))


def test_a_worker_that_comes_back_after_a_rest_draws_at_the_first_try(workers, caplog):
    caplog.set_level("DEBUG", "pdfmedia")
    host = RecordingHost(clock=ManualClock())
    with host.open(two_pages(fills=1)) as document:
        for _ in range(2):
            assert is_red(document.render_page(QUICK))
            host.clock.advance(31)
            assert not workers()
    assert "is replaced" not in caplog.text


def test_a_page_that_takes_too_long_is_an_error(open_document, monkeypatch):
    document = open_document(two_pages())
    with monkeypatch.context() as changed, pytest.raises(LimitError, match="seconds"):
        changed.setattr(process, "DRAWING_SECONDS", 0)
        document.render_page(SLOW)
    assert is_red(document.render_page(QUICK))


def test_a_slow_page_can_be_cancelled(open_document, calls, workers):
    document = open_document(two_pages())
    slow = document.start_render(SLOW)
    assert calls.acquire(timeout=60)
    (busy,) = workers()
    assert slow.cancel() and concurrent.futures.wait([slow], 0).done
    assert is_red(document.start_render(QUICK).result(process.DRAWING_SECONDS / 2))
    eventually(lambda: busy not in workers())


def test_drawing_ahead_holds_up_neither_a_page_nor_closing(open_document, calls, workers):
    document = open_document(two_pages())
    ahead = document.start_render(SLOW, ahead=True)
    assert calls.acquire(timeout=60)
    assert is_red(document.start_render(QUICK).result(60)) and not ahead.done()
    document.close()
    assert ahead.cancelled() and not workers()
    with pytest.raises(DocumentError, match="closed"):
        document.render_page(QUICK)


def test_a_mistake_comes_back_through_the_future(open_document, pdf_builder):
    document = open_document(pdf_builder, policy=Policy(isolation="none"))
    assert "no page 9" in str(document.start_render(9).exception(60))


LEAVE_WHILE_DRAWING = """
import sys, threading, time, pdfmedia
document = pdfmedia.open(sys.argv[1], policy=pdfmedia.Policy(isolation=sys.argv[2]))
document.render_page(1)
print("libpdfium" in open("/proc/self/maps").read())
def draw():
    while True:
        document.render_page(2)
threading.Thread(target=draw, daemon=True).start()
time.sleep(0.1)
"""


@pytest.mark.parametrize(("isolation", "fills", "loaded"), [("prefer", 100_000, False), ("none", 100, True)])
def test_a_program_may_exit_during_a_drawing(tmp_path, isolation, fills, loaded):
    path = two_pages(fills).save(tmp_path / "slow.pdf")
    done = subprocess.run(
        [sys.executable, "-c", LEAVE_WHILE_DRAWING, path, isolation], capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, str(loaded), "")
