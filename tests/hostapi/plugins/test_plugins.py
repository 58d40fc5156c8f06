"""A plugin that misbehaves is set aside with a reason, and the others go on."""

import threading
from types import SimpleNamespace

import pytest

from kit import CENTRE, clip_pdf, run
from pdfmedia import MediaInfo, Plugins, events
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost


@pytest.fixture
def hang():
    released = threading.Event()
    yield lambda *_: released.wait()
    released.set()


def plugin(hook, function):
    return SimpleNamespace(**{hook: hookimpl(lambda: function())})


def play_beside(bad):
    host = RecordingHost(bad, FakePlayer("Good", duration=0.01), timeout=0.3)
    with host.open(clip_pdf()) as document:
        assert document.play(document.media()[0]).wait(20)
    assert (host.events_of(events.Started)[-1].plan.player, host.events[-1].cause) == ("Good", "finished")
    return host


@pytest.mark.parametrize("hook", ["pdfmedia_players", "pdfmedia_monitors"])
@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (exit, "SystemExit"),
        (lambda: ["x"], "It"),
        (None, "did not answer"),
    ],
)
def test_a_hook_that_misbehaves(hook, function, reason, hang):
    (why,) = play_beside(plugin(hook, function or hang)).plugins.set_aside.values()
    assert reason in why


def scripted():
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/Screen /A<</S/Rendition /OP 0 /AN SELF /R {pdf.rendition()} /JS(outer)>>")
    pdf.annotation("/Subtype/Link /A<</S/JavaScript /JS(inner)>>", (0, 0, 9, 9))
    return pdf


@pytest.mark.parametrize(
    ("function", "reason"), [(lambda: 1 / 0, "ZeroDivisionError"), (exit, "SystemExit"), (None, "not answer")]
)
def test_a_script_hook_that_misbehaves_leaves_the_fallback_to_run(function, reason, hang):
    bad = plugin("pdfmedia_run_script", function or hang)
    host = RecordingHost(bad, FakePlayer(), clock=ManualClock(), timeout=0.3)
    with host.open(scripted()) as document:
        document.click(1, *CENTRE)
        assert host.event_names() == ["Started"]
    (why,) = host.plugins.set_aside.values()
    assert reason in why


def test_a_script_hook_uses_the_document_and_the_host_is_called_on_its_own_thread():
    calls = []

    class Reader(RecordingHost):
        def monitors(self):
            calls.append(("monitors", threading.current_thread()))

        def run_script(self, script, document):
            calls.append((script, threading.current_thread()))
            return script == "inner"

    def engine(script, document):
        document.play(document.media(1)[0], paused=True)
        return document.click(1, 5, 295) == []

    host = Reader(FakePlayer(), SimpleNamespace(pdfmedia_run_script=hookimpl(engine)), clock=ManualClock())
    with host.open(scripted()) as document:
        document.click(1, *CENTRE)
        assert [each.paused for each in host.events_of(events.Started)] == [True]
    assert calls == [(name, threading.current_thread()) for name in ("outer", "monitors", "inner")]


@pytest.mark.parametrize("method", ["probe", "open"])
@pytest.mark.parametrize("function", [lambda *_: 1 / 0, lambda *_: 42, None])
def test_a_player_that_misbehaves(method, function, hang):
    bad = FakePlayer("Bad")
    setattr(bad, method, function or hang)
    host = play_beside(bad)
    assert host.plugins.players()[0].problem if method == "probe" else host.events_of(events.PassedOver)


def test_a_player_that_describes_the_media_with_nonsense():
    bad = FakePlayer("Bad")
    bad._info = MediaInfo(duration="long")
    assert "no sense" in play_beside(bad).events[0].reason.message


def test_a_plugin_that_fails_to_import(tmp_path, monkeypatch):
    info = tmp_path / "broken-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[pdfmedia]\nbroken = there_is_no_such_module\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    listing = run("players").stdout
    assert "set aside. It raised ModuleNotFoundError" in listing
    assert "PDFM_Builtin" in listing


def test_discovery_can_be_narrowed_or_turned_off():
    assert [each.player.id for each in Plugins(allow=["builtin"]).players()] == ["builtin"]
    assert Plugins(discover=False).players() == []
