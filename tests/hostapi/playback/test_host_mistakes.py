"""A host's mistake is called the host's, and never becomes a hang."""

import ctypes
import sys
import types
from concurrent.futures import ThreadPoolExecutor

import pytest

import pdfmedia
from kit import clip_pdf
from pdfmedia import Host, Plugins, Policy, State, Surface
from pdfmedia.errors import HostError
from pdfmedia.testing import FakePlayer, ManualClock, RecordingHost


def host_that_dispatches(dispatch):
    class Mine(Host):
        def dispatch(self, call):
            dispatch(super().dispatch, call)

    return Mine(Plugins([FakePlayer(duration=0.05)], discover=False))


def test_wait_raises_where_nothing_runs_the_dispatched_calls():
    with pdfmedia.open(clip_pdf().to_bytes(), host=host_that_dispatches(lambda *_: None)) as document:
        session = document.play(document.media()[0])
        with pytest.raises(HostError, match="Mine overrides `dispatch`"):
            session.wait()


def test_wait_works_where_an_override_passes_the_calls_on():
    with pdfmedia.open(
        clip_pdf().to_bytes(), host=host_that_dispatches(lambda own, call: own(call))
    ) as document:
        assert document.play(document.media()[0]).wait()


def test_wait_works_beside_the_hosts_thread():
    with ThreadPoolExecutor(1) as thread:
        host = host_that_dispatches(lambda _, call: thread.submit(call))
        with pdfmedia.open(clip_pdf().to_bytes(), host=host) as document:
            assert thread.submit(document.play, document.media()[0]).result().wait()


class Unshowing(Surface):
    def show(self, frame):
        raise KeyError("canvas")


@pytest.mark.parametrize(
    ("open_surface", "words"),
    [
        (lambda *_: None, "The host's `open_surface` returned NoneType instead of a Surface."),
        (lambda *_: 1 / 0, "The host's `open_surface` failed. It raised ZeroDivisionError"),
        (lambda *_: Unshowing(), "The host's surface could not show a picture."),
    ],
)
def test_a_faulty_surface_is_blamed_on_the_host(open_surface, words):
    host = RecordingHost(FakePlayer("Innocent"), clock=ManualClock())
    host.open_surface = open_surface
    with host.open(clip_pdf()) as document:
        session = document.play(document.media()[0])
        session.wait()
    reason = session.reasons[0]
    assert (session.state, reason.player, reason.message.startswith(words)) == (State.FAILED, "", True)


def test_on_windows_the_language_is_the_systems(monkeypatch):
    def name_of(identifier, buffer, *_):
        buffer.value = {0x0807: "de-CH"}[identifier]

    kernel = types.SimpleNamespace(GetUserDefaultUILanguage=lambda: 0x0807, LCIDToLocaleName=name_of)
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(ctypes, "windll", types.SimpleNamespace(kernel32=kernel), raising=False)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        language = Policy().language
    assert language == "de-CH"
