"""Scripts and time: the wait for a quick one, what follows a slow one, late timers, and an idle worker."""

import threading
import time

import pytest

from kit import children
from pdfmedia import Policy, events
from pdfmedia._scripts import runner
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import ManualClock, PdfBuilder, RecordingHost
from pdfmedia_plugins import scripts
from scripted import Reader, button, buttons


def test_a_click_waits_for_a_quick_script(monkeypatch):
    monkeypatch.setattr(runner, "_PATIENCE", 60)  # However busy the machine is.
    pdf = buttons("for (var end = Date.now() + 20; Date.now() < end;); pageNum++")
    pdf.page()
    with RecordingHost(scripts).open(pdf, policy=Policy(scripts=True, isolation="none")) as document:
        document.view(1)
        assert [each.page for each in document.click(1, 5, 295)] == [2]


@pytest.mark.parametrize(("page", "late"), [(1, ["Named"]), (2, [])])
def test_the_chain_after_a_slow_script_goes_on_only_while_its_page_is_in_view(page, late):
    gate = threading.Event()

    class Engine:
        def __init__(self, *limits): ...
        def load(self, document): ...
        def run(self, news, tasks):
            gate.wait(60)
            return [{"outcome": "done", "commands": [["alert", "done"]]}]

    class Plugin:
        @hookimpl
        def pdfmedia_script_engine(self):
            return Engine

    pdf, host = PdfBuilder(), RecordingHost(Plugin())
    button(pdf, "slow()", "/Next<</S/Named /N/Find>>")
    pdf.page()
    with host.open(pdf, policy=Policy(scripts=True, isolation="none")) as document:
        document.view(1)
        began = time.monotonic()
        assert document.click(1, 5, 295) == []
        assert time.monotonic() - began > 0.09, "The click did not wait for its script."
        document.view(page)
        gate.set()
        host.wait_for(events.ScriptNotice)
        host.dispatch(lambda: host.events.append(None))
        assert host.run_until(lambda: None in host.events, 30)
    assert [each.action.kind for each in host.events_of(events.ActionRequested)] == late


class SleepyClock(ManualClock):
    """Its time can pass with no task run, as on a laptop whose lid is shut."""

    slept = 0

    def now(self):
        return super().now() + self.slept


@pytest.mark.parametrize(
    "start",
    [
        "function tick() { console.println(1) } app.setInterval('tick()', 1000)",
        "function tick() { console.println(1); app.setTimeOut('tick()', 1000) } app.setTimeOut('tick()', 1000)",
    ],
)
def test_a_timer_that_is_very_late_does_not_make_up_for_it(start):
    with Reader(buttons(start), clock=SleepyClock()) as reader:
        reader.press()
        reader.clock.slept = 600
        reader.clock.advance(3.5)
        assert len(reader.printed) == 3


def test_a_timer_that_is_a_little_late_keeps_its_pace():
    with Reader(buttons("app.setInterval('console.println(1)', 1000)"), clock=SleepyClock()) as reader:
        reader.press()
        reader.clock.slept = 0.05
        reader.clock.advance(1.96)
        assert len(reader.printed) == 2


def test_an_idle_worker_ends_only_while_it_has_no_state():
    pdf = PdfBuilder()
    pdf.annotation("/Subtype/Widget /T(tip) /F 2 /A<</S/Hide /T(tip) /H false>>")
    pdf.annotation("/Subtype/Link /A<</S/Hide /T(tip) /H false>>")
    button(pdf, "console.println([getField('tip').hidden, this.count = (this.count || 0) + 1])")
    before = set(children())
    with Reader(pdf, isolation="prefer") as reader:

        def workers_after_a_rest():
            reader.document.view(None)
            reader.clock.advance(31)
            count = len(set(children()) - before)
            reader.document.view(1)
            return count

        reader.document.activate(reader.document.annotations(1)[0])
        reader.clock.advance(31)
        assert (len(set(children()) - before), workers_after_a_rest()) == (1, 0)
        reader.press()
        assert workers_after_a_rest() == 1
        reader.press()
        assert (reader.printed, reader.notices) == (["false,1", "false,2"], [])
