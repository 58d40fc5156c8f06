"""A plugin that misbehaves is set aside with a reason, and the others go on."""

import threading
from types import SimpleNamespace

import pytest

from kit import clip_pdf, run
from pdfmedia import MediaInfo, Plugins, events
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import FakePlayer, RecordingHost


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
