"""Scripts that take too much, and engines that misbehave."""

import pytest

from kit import children, our_threads
from pdfmedia import Policy, events
from pdfmedia._scripts import limits
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import ManualClock, PdfBuilder, RecordingHost
from pdfmedia_plugins import scripts
from scripted import Reader, action, button, buttons


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("app.alert('never'); for (;;) try { for (;;); } catch (e) {}", "longer than the limit"),
        ("/(a*)*b/.test('a'.repeat(99))", "longer than the limit"),
        ("var all = []; for (;;) all.push(new Uint8Array(1 << 22))", "more memory"),
        ("function more() { app.setInterval('more()', 0); } more()", "more timers"),
        ("for (var i = 0; i < 200; i++) app.setInterval('', 0)", "more commands"),
        ("for (var i = 0; i < 99; i++) app.alert(i)", "more commands"),
        ("app.setInterval('this.print()', 10)", "needs Doc.print"),
    ],
)
def test_one_that_passes_a_limit_is_stopped_and_the_rest_go_on(monkeypatch, source, words):
    monkeypatch.setattr(limits, "SECONDS", 0.2 if "longer" in words else 20)
    pdf = buttons(source, "console.println(greeting)")
    pdf.catalog = "/Names<</JavaScript<</Names[(a) {}]>>>>".format(action("var greeting = 'hello'"))
    with Reader(pdf) as reader:
        assert reader.press(0) == []
        reader.clock.advance(5)
        (notice,) = reader.notices
        assert words in notice
        reader.press(1)
        assert reader.printed == ["hello"]


def test_a_script_has_no_way_out():
    names = "std os require fetch XMLHttpRequest process scriptArgs run doc command"
    source = ";".join(f"console.println(typeof {name})" for name in names.split())
    with Reader(buttons(source), isolation="require") as reader:
        reader.press()
        assert set(reader.printed) == {"undefined"}


def test_the_host_goes_on_during_an_endless_script(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS", 60)
    before, pdf = children(), PdfBuilder()
    button(pdf, "for (;;);", "/Next<</S/Named /N/Find>>")
    pdf.page()
    pdf.annotation("/Subtype/Link /A<</S/Named /N/FirstPage>>")
    host = RecordingHost(scripts)
    with host.open(pdf, policy=Policy(scripts=True)) as document:
        assert document.click(1, 5, 295) == document.view(2) == []
        assert [each.page for each in document.click(2, 200, 150)] == [1]
        assert host.events == []
    assert (children(), our_threads()) == (before, [])


def test_the_worker_starts_a_page_before_the_first_script():
    pdf = PdfBuilder()
    pdf.page(), pdf.page(), pdf.page()
    button(pdf, "pageNum--")
    clock, before = ManualClock(), set(children())
    with RecordingHost(scripts, clock=clock).open(pdf, policy=Policy(scripts=True)) as document:
        workers = []
        for page in (1, 2):
            document.view(page)
            clock.advance(1)
            workers.append(len(set(children()) - before))
    assert workers == [0, 1]


def test_what_follows_a_slow_script_comes_as_events():
    pdf = PdfBuilder()
    button(pdf, "for (var end = Date.now() + 250; Date.now() < end;); print()", "/Next<</S/Named /N/Find>>")
    host = RecordingHost(scripts)
    with host.open(pdf, policy=Policy(scripts=True)) as document:
        assert document.click(1, 5, 295) == []
        host.wait_for(events.ActionRequested, 2)
    late = [(each.action.kind, each.by_user) for each in host.events_of(events.ActionRequested)]
    assert late == [("JavaScript", True), ("Named", True)]


@pytest.mark.parametrize(
    "answer",
    [
        None,
        [],
        [7],
        [{"outcome": "done", "commands": [["display", -1, 0]]}],
        [{"outcome": "done", "commands": [0]}],
    ],
)
def test_an_engine_that_talks_nonsense_is_given_up(answer):
    class Engine:
        def __init__(self, *limits): ...
        def load(self, document): ...
        def run(self, news, tasks):
            return answer

    class Plugin:
        @hookimpl
        def pdfmedia_script_engine(self):
            return Engine

    with Reader(buttons("1"), Plugin()) as reader:
        kinds = [[each.kind for each in reader.press()] for _ in range(limits.RESTARTS + 2)]
        assert kinds == [[]] * (limits.RESTARTS + 1) + [["JavaScript"]]
        assert "makes no sense" in reader.notices[0] and "cannot go on" in reader.notices[-2]
        assert reader.notices[-1] == "A script was not run. The document's scripts cannot go on."
