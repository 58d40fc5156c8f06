"""A confined worker tries each forbidden thing, on files, processes and servers that the test has set up."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from kit import clip_pdf, words
from pdfmedia import Policy
from pdfmedia.plugin import ChildProcess, Grants, Player, PlayerError, UnavailableError, Worker
from pdfmedia.testing import RecordingHost

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux confines a worker.")


def _connect(family, address):
    with socket.socket(family) as connection:
        connection.connect(address)
        connection.sendall(b"hello")


def _fork(_):
    if pid := os.fork():
        os.waitpid(pid, 0)
    else:
        os._exit(0)


def _send_datagram(own):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(b"x", ("127.0.0.1", own.udp))


FORBIDDEN = {
    "read": lambda own: Path(own.secret).read_bytes(),
    "list": lambda own: os.listdir(own.folder),
    "create": lambda own: Path(own.folder, "new").touch(),
    "append": lambda own: Path(own.granted).open("a").close(),
    "truncate": lambda own: os.close(os.open(own.granted, os.O_RDONLY | os.O_TRUNC)),
    "chmod": lambda own: os.chmod(own.secret, 0o777),
    "remove": lambda own: os.remove(own.secret),
    "tcp": lambda own: _connect(socket.AF_INET, ("127.0.0.1", own.tcp)),
    "udp": _send_datagram,
    "named socket": lambda own: _connect(socket.AF_UNIX, own.socket),
    "abstract socket": lambda own: _connect(socket.AF_UNIX, f"\0{own.socket}"),
    "program": lambda own: subprocess.run([sys.executable, "-c", ""]),
    "fork": _fork,
    "signal": lambda own: os.kill(own.pid, 0),
    "another's environment": lambda own: Path(f"/proc/{own.pid}/environ").read_bytes(),
    "set a limit": lambda own: resource.prlimit(own.pid, resource.RLIMIT_CORE, (0, 0)),
}


class Intruder:
    """With `threaded`, it has a thread from before the confinement, and works there."""

    def __init__(self, threaded=False):
        from concurrent.futures import ThreadPoolExecutor

        self._pool = ThreadPoolExecutor(1)
        if threaded:
            self._pool.submit(threading.get_ident).result()

    def succeeds(self, name, own):
        return self._pool.submit(FORBIDDEN[name], SimpleNamespace(**own)).exception() is None

    def inherited(self):
        return dict(os.environ), [os.path.realpath(f"/proc/self/fd/{fd}") for fd in os.listdir("/proc/self/fd")]


class IntrudingPlayer(Player):
    """Its clip says what the test has set up, and its refusal what it managed to do."""

    id = name = "intruder"
    content_types = frozenset({"video/mp4"})
    isolated = True

    def probe(self):
        self._intruder = Intruder()
        return "1"

    def open(self, request):
        own = json.loads(request.source.open().read())
        raise PlayerError(f"It managed {[name for name in FORBIDDEN if self._intruder.succeeds(name, own)]}.")


@pytest.fixture
def own(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("own")
    for name in ("secret", "granted"):
        (folder / name).write_text(name)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PULSE_SERVER", f"unix:{folder}/sound")
    with contextlib.ExitStack() as stack:
        tcp = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        udp = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.bind(("127.0.0.1", 0))
        for path in (f"{folder}/socket", f"\0{folder}/socket"):
            stack.enter_context(socket.create_server(path, family=socket.AF_UNIX))
        other = stack.enter_context(subprocess.Popen(["cat"], stdin=subprocess.PIPE))
        paths = {name: str(folder / name) for name in ("secret", "granted", "socket", "sound")}
        yield paths | {
            "folder": str(folder),
            "tcp": tcp.getsockname()[1],
            "udp": udp.getsockname()[1],
            "pid": other.pid,
        }


def _successes(own, *arguments, isolation="require"):
    grants = Grants(read=(own["granted"],), fonts=True)
    with contextlib.closing(Worker(Intruder, *arguments, isolation=isolation, grants=grants)) as worker:
        return [name for name in FORBIDDEN if worker.call("succeeds", name, own, timeout=60)]


def test_each_attempt_succeeds_without_confinement(own):
    assert _successes(own, isolation="none") == list(FORBIDDEN)


@pytest.mark.parametrize("headless", [True, False], ids=["bare", "with sound"])
def test_no_attempt_of_a_players_succeeds(own, headless):
    host = RecordingHost(IntrudingPlayer())
    host.headless = headless
    with host.open(clip_pdf(json.dumps(own).encode()), policy=Policy(isolation="require")) as document:
        session = document.play(document.media()[0])
        assert session.wait(60)
    assert "It managed []." in words(session.reasons)


def test_a_thread_that_a_library_starts_as_it_loads_is_confined_too(own):
    assert _successes(own, True) == []


def test_what_is_granted_can_be_used(own):
    grants = Grants(sound=True, read=(own["granted"],))
    with (
        socket.create_server(own["sound"], family=socket.AF_UNIX) as server,
        contextlib.closing(Worker(Intruder, grants=grants)) as worker,
    ):
        assert worker.call("succeeds", "read", own | {"secret": own["granted"]})
        assert worker.call("succeeds", "named socket", own | {"socket": own["sound"]})
        with server.accept()[0] as connection:
            assert connection.recv(5) == b"hello"


def test_the_hosts_environment_and_descriptors_are_kept_from_it(own, monkeypatch):
    monkeypatch.setenv("API_TOKEN", "secret")
    with open(own["secret"]) as file:
        os.set_inheritable(file.fileno(), True)
        with contextlib.closing(Worker(Intruder)) as worker:
            variables, files = worker.call("inherited")
    assert not {"API_TOKEN", "PULSE_SERVER"} & set(variables)
    assert own["secret"] not in files and os.devnull in files


def _output(command, **options):
    with contextlib.closing(ChildProcess(command, stdout=subprocess.PIPE, **options)) as child:
        return child.process.communicate(timeout=60)[0].decode()


def test_a_program_is_confined_to_its_grants(own, monkeypatch):
    monkeypatch.setenv("API_TOKEN", "secret")
    command, grants = ["cat", own["secret"], own["granted"]], Grants(read=(own["granted"],))
    assert _output(command, grants=grants, isolation="none") == "secretgranted"
    assert _output(command, grants=grants, isolation="require") == "granted"
    variables = _output(["env"], grants=grants, env=os.environ | {"OWN": "1"})
    assert "OWN=1" in variables and "API_TOKEN" not in variables


def test_a_script_runs_unconfined_unless_isolation_is_required(tmp_path):
    (script := tmp_path / "wrapper").write_text("#!/bin/sh\necho ran\n")
    script.chmod(0o700)
    assert _output([str(script)], grants=Grants()) == "ran\n"
    with pytest.raises(UnavailableError, match="not a plain executable"):
        ChildProcess([str(script)], grants=Grants(), isolation="require")
