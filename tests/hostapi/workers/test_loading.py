"""What happens before the confinement begins, what is said of its refusals, and plugins that load slowly."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from PIL import ImageFont

from kit import clip_pdf, eventually, words
from pdfmedia import Plugins, Policy, State
from pdfmedia._workers.service import find, locate
from pdfmedia.errors import PdfMediaError
from pdfmedia.plugin import Player, PlayerError, Worker, hookimpl
from pdfmedia.testing import FakePlayer, PdfBuilder, RecordingHost

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux confines a worker.")


class ThreadedLoader:
    """It starts a thread that blocks every signal, as C libraries do, and notes each time that it loads."""

    def __init__(self, diary):
        from concurrent.futures import ThreadPoolExecutor

        self._pool = ThreadPoolExecutor(1)
        self._pool.submit(signal.pthread_sigmask, signal.SIG_BLOCK, signal.valid_signals()).result()
        subprocess.run([sys.executable, "-S", "-c", ""], check=True)
        with open(diary, "a") as file:
            file.write("loaded")

    def read_on_that_thread(self, path):
        return self._pool.submit(Path(path).read_text).result()


@linux_only
def test_a_service_that_starts_a_thread_loads_once_and_unconfined(tmp_path):
    diary = tmp_path / "diary"
    with contextlib.closing(Worker(ThreadedLoader, str(diary), isolation="require")) as worker:
        with pytest.raises(PdfMediaError, match="PermissionError"):
            worker.call("read_on_that_thread", str(diary), timeout=60)
        assert diary.read_text() == "loaded"


class ThreadCounter:
    """It loads another service, and counts the process's threads as the confinement begins."""

    def __init__(self, service, *arguments):
        from pdfmedia._workers.confine import Confinement

        def count_and_confine(*given, confine=Confinement.files):
            self._threads = len(os.listdir("/proc/self/task"))
            confine(*given)

        self._service, Confinement.files = find(service)(*arguments), count_and_confine

    def threads(self):
        return self._threads


@linux_only
def test_no_bundled_worker_has_a_second_thread_when_it_is_confined():
    """Confining other threads takes a recent kernel or a known processor, so only plugins may depend on it."""
    players = [each.player for each in Plugins().players() if each.version and each.player.isolated]
    services = {
        "scripts": ["pdfmedia_plugins.scripts.engine:QuickJsEngine", 1.0, 1 << 20],
        "drawing": ["pdfmedia._drawing.pdfium:Pdfium"],
        "extraction": ["pdfmedia._document.sound_decoder:SoundDecoder"],
    }
    for player in players:
        if type(player).__module__.startswith("pdfmedia_plugins."):
            services[player.id] = ["pdfmedia._plugins.isolated.service:PlayerService", *locate(type(player))]
    threads = {}
    for name, service in services.items():
        with contextlib.closing(Worker(ThreadCounter, *service, isolation="require")) as worker:
            threads[name] = worker.call("threads", timeout=60)
    assert "builtin" in threads and threads == dict.fromkeys(services, 1)


ATTEMPTS = {
    "read": (lambda folder: Path(folder, "settings").read_text(), "access to {}/settings."),
    "write": (lambda folder: Path(folder, "cache").write_text(""), "access to {}/cache."),
    "import": (lambda _: __import__("out_of_reach"), "access to {}/out_of_reach.py."),
    "program": (lambda _: subprocess.run([sys.executable, "-c", ""]), "starting a program."),
    "socket": (lambda _: socket.socket(), "using the network or a local socket."),
    "temporary": (lambda _: tempfile.TemporaryFile(), "making a temporary file."),  # noqa: SIM115
    "missing": (lambda folder: Path(folder, "nothing").read_text(), None),
    "uninstalled": (lambda _: __import__("there_is_no_such_module"), None),
}


class Needy(Player):
    """Its clip names an attempt and a folder. It hides the error behind one of its own, as players do."""

    id = name = "needy"
    content_types = frozenset({"video/mp4"})
    isolated = True

    def probe(self):
        return "1"

    def open(self, request):
        attempt, folder = os.fsdecode(request.source.read_at(0, 999)).split(" ", 1)
        try:
            ATTEMPTS[attempt][0](folder)
        except Exception:
            raise PlayerError("It cannot start.") from None


@linux_only
def test_a_failure_that_the_confinement_causes_names_what_was_denied(tmp_path, monkeypatch):
    for name in ("settings", "out_of_reach.py"):
        (tmp_path / name).touch()
    monkeypatch.syspath_prepend(tmp_path)
    pdf = PdfBuilder()
    for attempt in ATTEMPTS:
        pdf.screen(pdf.rendition(f"{attempt} {tmp_path}".encode()))
    with RecordingHost(Needy()).open(pdf, policy=Policy(isolation="require")) as document:
        for media, (_, denied) in zip(document.media(), ATTEMPTS.values(), strict=True):
            session = document.play(media)
            assert session.wait(60)
            said = words(session.reasons)
            assert f"confinement denied {denied.format(tmp_path)}" in said if denied else "confine" not in said


@linux_only
@pytest.mark.parametrize("folder", [".fonts", ".local/share/fonts/own"])
def test_a_font_in_the_users_own_folder_is_used(tmp_path, monkeypatch, folder):
    def drawn():
        pdf, font = PdfBuilder(), "<</Type/Font /Subtype/TrueType /BaseFont/Aileron /Encoding/WinAnsiEncoding>>"
        pdf.page("BT /F 90 Tf 20 100 Td (Ragged) Tj ET", f"/Resources<</Font<</F {font}>>>>")
        with RecordingHost().open(pdf, policy=Policy(isolation="require")) as document:
            return bytes(document.render_page(1).data)

    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / folder).mkdir(parents=True)
    substituted = drawn()
    (tmp_path / folder / "aileron.ttf").write_bytes(ImageFont.load_default(20).font_bytes)
    assert drawn() != substituted and len(set(substituted)) > 2


@pytest.fixture
def gate():
    yield (opened := threading.Event())
    opened.set()


def plays(document):
    session = document.play(document.media()[0])
    assert session.wait(60)
    return session.state is State.ENDED


def test_a_probe_that_was_late_is_tried_again_at_the_next_play(gate):
    player, waits = FakePlayer(duration=0.01), [gate.wait]
    player.probe = lambda: (waits and waits.pop()(), "1")[1]
    with RecordingHost(player, timeout=0.5).open(clip_pdf()) as document:
        assert [plays(document), plays(document)] == [False, True]


def test_a_probe_that_hangs_holds_up_only_the_first_few_plays(gate):
    player, probes = FakePlayer(duration=0.01), []
    player.probe = lambda: (probes.append(1), gate.wait(), "1")[2]
    with RecordingHost(player, timeout=0.2).open(clip_pdf()) as document:
        assert not any(plays(document) for _ in range(6)) and len(probes) == 3
        gate.set()
        eventually(lambda: plays(document))


def test_a_plugin_that_was_slow_to_load_comes_back(gate):
    plugin = SimpleNamespace(pdfmedia_players=hookimpl(lambda: gate.wait() and [FakePlayer(duration=0.01)]))
    host = RecordingHost(plugin, timeout=0.5)
    with host.open(clip_pdf()) as document:
        assert not plays(document) and host.plugins.set_aside
        gate.set()
        eventually(lambda: plays(document))
        assert not host.plugins.set_aside
