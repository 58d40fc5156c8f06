"""The base host's loop, and what a page tells a presenter."""

import time

import pytest

from pdfmedia import Host
from pdfmedia.testing import ManualClock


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
