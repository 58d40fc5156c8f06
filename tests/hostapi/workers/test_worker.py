"""A worker's calls, its frames, and what happens when it goes wrong."""

import contextlib
import gc
import logging
import os
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from pdfmedia import Fit, Frame, Rect, Window
from pdfmedia._workers import wire
from pdfmedia._workers.shared_memory import SharedMemory
from pdfmedia.errors import LimitError, PdfMediaError, SourceError, UnavailableError
from pdfmedia.plugin import Grants, Worker, WorkerError
from pdfmedia_core.sources.base import BytesSource

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux confines a worker.")


class Service:
    def echo(self, value):
        print("noise on the standard output", flush=True)
        return value

    def describe(self, value):
        return repr(value)

    def pid(self):
        return os.getpid()

    def read(self, source, offset, count):
        return source.size(), source.read_at(offset, count)

    def ask(self, function):
        return function(2, 3)

    def frame(self, shade, side=64):
        return Frame(bytes([shade]) * (4 * side * side), side, side, 4 * side, (side, side))

    def exchange(self, first, second):
        first.view[:], second.view[:] = bytes(second.view), bytes(first.view)

    def fail(self, ours):
        raise LimitError("Too \x1b much.") if ours else KeyError("x")

    def crash(self):
        os.kill(os.getpid(), signal.SIGSEGV)

    def hang(self, started=lambda: None):
        started()
        time.sleep(1000)

    def swell(self):
        return len([bytearray(32 << 20) for _ in range(64)])

    def forge(self, text):
        host = next(each for each in gc.get_objects() if type(each).__name__ == "RemoteHost")
        wire.write(host._out, [wire._HEAD.pack(len(text), 0) + text])
        time.sleep(1000)

    def zeros(self, count):
        return bytes(count)

    def shorten_a_frame(self, show):
        """Its descriptors are kept open, as those of a worker that has been taken over could be."""
        kept, receive = [], socket.recv_fds

        def keep(*arguments):
            received = receive(*arguments)
            kept.extend(map(os.dup, received[1]))
            return received

        socket.recv_fds = keep
        show(self.frame(7))
        os.ftruncate(kept[0], 0)

    def chatter(self, lines):
        print("to the \x1b[2J output")
        for _ in range(lines):
            os.write(2, b"x" * 1000 + b"\n")


class Missing:
    def __init__(self):
        raise UnavailableError("It is not installed.", "Install it.")


@pytest.fixture(scope="module")
def shared():
    with contextlib.closing(Worker(Service)) as worker:
        yield worker


@pytest.fixture
def worker():
    with contextlib.closing(Worker(Service, grants=Grants(memory=400 << 20))) as worker:
        yield worker


def test_plain_values_pass_both_ways(shared):
    value = {"a": [1, 2.5, None, True, float("inf")], 3: (b"one", b"", b"two", "\udc80"), "list": ["frame"]}
    assert shared.call("echo", value) == value
    assert shared.call("pid") != os.getpid()


def test_records_pass_only_to_the_worker(shared):
    window = Window(fit=Fit.MEET, rect=Rect(1, 2, 3, 4))
    assert shared.call("describe", window) == repr(window)
    with pytest.raises(PdfMediaError, match="cannot leave a worker"):
        shared.call("echo", window)


def test_sources_and_functions_are_used_on_demand(shared):
    data = os.urandom(9 << 20)
    assert shared.call("read", BytesSource(data), 5, 20 << 20) == (len(data), data[5:])
    assert shared.call("ask", pow) == 8
    with pytest.raises(SourceError, match="cannot exist"):
        shared.call("read", BytesSource(data), -1, 1)


def test_shared_memory_is_the_same_bytes_on_both_sides(shared):
    first, second = SharedMemory(3), SharedMemory(3)
    first.view[:] = b"one"
    shared.call("exchange", first, second)
    assert (first.view, second.view) == (bytes(3), b"one")


def test_waiting_for_data_is_no_silence(shared):
    assert shared.call("ask", lambda *_: time.sleep(1.2), timeout=0.75) is None


def test_a_frame_that_is_held_is_never_overwritten(shared):
    held = [shared.call("frame", shade, 64 + shade % 3).data for shade in range(20)]
    for _ in range(20):
        shared.call("frame", 255)
    assert [set(bytes(each)) for each in held] == [{shade} for shade in range(20)]


def test_a_frame_is_not_copied_and_outlasts_its_worker(worker):
    for _ in range(20):
        frame = worker.call("frame", 7)
    worker.close()
    assert isinstance(frame.data, memoryview) and frame.data.readonly and set(bytes(frame.data)) == {7}


@linux_only
def test_a_frame_holds_no_descriptor_and_its_memory_goes_with_it(worker):
    def mapped():
        return Path("/proc/self/maps").read_text().count("memfd:pdfmedia")

    frame = worker.call("frame", 7)
    worker.close()
    gc.collect()
    assert not [each for each in Path("/proc/self/fd").iterdir() if "memfd:pdfmedia" in os.path.realpath(each)]
    before = mapped()
    del frame
    assert mapped() == before - 1


def test_exceptions_come_back_as_ours(shared):
    with pytest.raises(LimitError) as caught:
        shared.call("fail", True)
    assert "\x1b" not in str(caught.value)
    with pytest.raises(PdfMediaError, match="KeyError"):
        shared.call("fail", False)
    assert shared.alive


def test_a_service_that_does_not_load_says_why():
    with contextlib.closing(Worker(Missing)) as worker, pytest.raises(UnavailableError) as caught:
        worker.call("anything")
    assert caught.value.cure == "Install it."


@pytest.mark.parametrize(
    ("method", "words"),
    [("crash", "crashed"), ("hang", "silent"), pytest.param("swell", "out of memory", marks=linux_only)],
)
def test_a_fault_ends_only_the_worker(worker, method, words):
    with pytest.raises(WorkerError, match=words):
        worker.call(method, timeout=0.5 if method == "hang" else 60)
    assert not worker.alive


@pytest.mark.parametrize(
    "text",
    [
        b'["tuple","return",0,0,["record","os:getpid",["list"],["dict"]]]',
        b'["tuple","return",0,0,["frame",0,0,64,9,9,36,9.0,9.0,true]]',
        b'["tuple","allocate",0,0,0,99999999999,["list"]]',
    ],
    ids=["code", "frame", "memory"],
)
def test_a_malformed_message_ends_the_worker(worker, text):
    with pytest.raises(WorkerError, match="makes no sense"):
        worker.call("forge", text, timeout=60)


def test_a_message_that_is_too_long_ends_the_worker(worker):
    assert len(worker.call("zeros", 60 << 20, timeout=60)) == 60 << 20
    with pytest.raises(WorkerError, match="makes no sense"):
        worker.call("zeros", 65 << 20, timeout=60)


@linux_only
def test_a_worker_cannot_take_away_the_memory_of_a_frame():
    """Reading it would then kill the host. Only a worker with sound may call `ftruncate` at all."""
    frames = []
    with contextlib.closing(Worker(Service, grants=Grants(sound=True))) as worker:
        with pytest.raises(PdfMediaError, match="PermissionError"):
            worker.call("shorten_a_frame", lambda frame: frames.append(frame.data))
        assert set(bytes(frames[0])) == {7}


def test_what_a_worker_prints_goes_to_the_debug_log_within_bounds(worker, caplog):
    with caplog.at_level(logging.DEBUG, "pdfmedia"):
        worker.call("chatter", 5000, timeout=60)
        worker.close()
    assert "to the" in caplog.messages[0] and "\x1b" not in caplog.messages[0]
    assert "dropped" in caplog.messages[-1] and sum(map(len, caplog.messages)) < 200_000


def test_closing_cancels_a_call(worker):
    started = threading.Event()
    with ThreadPoolExecutor() as pool:
        call = pool.submit(worker.call, "hang", started.set, timeout=None)
        assert started.wait(60)
        worker.close()
        assert isinstance(call.exception(60), WorkerError)


def test_a_frozen_application_goes_on_with_a_notice_or_refuses(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    notices = []
    worker = Worker(Service, notice=notices.append)
    assert worker.call("pid") == worker.call("pid") == os.getpid()
    assert len(notices) == 1 and "frozen" in notices[0]
    with pytest.raises(UnavailableError, match=r"requires isolation.*frozen"):
        Worker(Service, isolation="require").call("pid")


def test_a_python_that_does_not_start_is_no_isolation(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    worker = Worker(Service)
    assert worker.call("pid") == os.getpid()
    assert "cannot be started" in worker.protection().shortfall


def test_no_isolation_starts_no_process():
    notices = []
    assert Worker(Service, isolation="none", notice=notices.append).call("pid") == os.getpid()
    assert not notices


@linux_only
def test_even_a_stopped_worker_ends_with_its_host(tmp_path):
    (tmp_path / "own.py").write_text("import os\nclass Service:\n    pid = staticmethod(os.getpid)\n")
    host = (
        f"import sys; sys.path.append({str(tmp_path)!r}); import own; sys.path.pop()\n"
        "from pdfmedia._workers.worker import Worker\n"
        "worker = Worker(own.Service); print(worker.call('pid'), flush=True); input()"
    )
    with (
        subprocess.Popen(
            [sys.executable, "-c", host], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        ) as process,
        open(os.pidfd_open(pid := int(process.stdout.readline()))) as ended,
    ):
        os.kill(pid, signal.SIGSTOP)
        process.kill()
        assert select.select([ended], [], [], 60)[0]
