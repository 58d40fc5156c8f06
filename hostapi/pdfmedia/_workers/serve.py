"""The worker's side: load the service, confine this process, and answer the host's calls in turn."""

import contextlib
import itertools
import os
import queue
import socket
import sys
import threading
import weakref
from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any, NoReturn

from pdfmedia_core.sources.base import Source

from .._base.frames import Frame
from . import wire
from .grants import Grants
from .service import find
from .shared_frames import WorkerSlots
from .shared_memory import SharedMemory

_CONFINE_FIRST = "--confine-first"


class _RemoteSource(Source):
    def __init__(self, read_at: Any, size: Any) -> None:
        self._read_at, self._ask_size = read_at, size
        self._size: int | None = None

    def read_at(self, offset: int, count: int) -> bytes:
        pieces = []
        while count > 0:
            wanted = min(count, wire.MOST_IN_A_READ)
            pieces.append(piece := self._read_at(int(offset), int(wanted)))
            offset, count = offset + wanted, count - wanted if len(piece) == wanted else 0
        return b"".join(pieces)

    def size(self) -> int | None:
        if self._size is None:
            self._size = self._ask_size()
        return self._size


class _Host:
    """The host, as the worker sees it. Any thread may use it."""

    def __init__(self, descriptors: int | None) -> None:
        self._in, self._out = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nothing = os.open(os.devnull, os.O_RDWR)
        for standard in (0, 1):  # What a library prints must not pass for a message.
            os.dup2(nothing, standard)
        self._descriptors = None if descriptors is None else socket.socket(fileno=descriptors)
        self._writing, self._numbers = threading.Lock(), itertools.count()
        self._answers: dict[int, queue.SimpleQueue[Any]] = {}
        self._dropped: deque[int] = deque()
        self._slots = WorkerSlots(partial(self._request, "allocate"))
        self.calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def send(self, *message: object) -> None:
        packed = wire.pack(message, self._encode)
        with self._writing:
            while self._dropped:
                packed += wire.pack(("drop", self._dropped.pop()), self._encode)
            wire.write(self._out, packed)

    def hand_over(self, descriptor: int) -> None:
        if sys.platform != "win32" and self._descriptors:
            socket.send_fds(self._descriptors, [b"."], [descriptor])

    def listen(self) -> NoReturn:
        try:
            while True:
                self._take(*wire.read(self._in, self._decode))
        except MemoryError:
            os._exit(wire.OUT_OF_MEMORY)
        finally:
            os._exit(0)

    def _take(self, kind: str, number: int, *rest: Any) -> None:
        if kind == "call":
            self.calls.put((number, *rest))
        elif kind == "free":
            self._slots.release(number, *rest)
        else:
            self._answers.pop(number).put((kind, *rest))

    def _request(self, kind: str, *details: object) -> Any:
        number = next(self._numbers)
        answer = self._answers[number] = queue.SimpleQueue()
        self.send(kind, number, *details)
        outcome, value = answer.get()
        if outcome == "raise":
            raise wire.rebuild_error(*value)
        return value

    def _encode(self, value: object) -> list[Any]:
        if isinstance(value, Frame):
            return ["frame", *self._slots.put(value)]
        raise TypeError(f"A {type(value).__name__} cannot leave a worker.")

    def _decode(self, tag: str, parts: list[Any]) -> object:
        if tag == "source":
            return _RemoteSource(*parts)
        if tag == "memory":
            size, handle = parts
            if sys.platform != "win32" and self._descriptors:
                handle = socket.recv_fds(self._descriptors, 1, 1)[1][0]
            return SharedMemory(size, handle)
        if tag == "record":
            return find(parts[0])(*parts[1], **parts[2])
        send = self._request if tag == "function" else self.send

        def call(*arguments: object) -> Any:
            return send(tag, parts[0], arguments)

        weakref.finalize(call, self._dropped.append, parts[0])
        return call


def _build(name: str, file: str | None, arguments: list[Any]) -> Any:
    try:
        return find(name, file)(*arguments)
    except BaseException as error:
        return _Unusable(error)


class _Unusable:
    """Stands for a service that did not load, so that each call tells why."""

    def __init__(self, error: BaseException) -> None:
        self._error = error

    def __getattr__(self, name: str) -> NoReturn:
        raise self._error


def main(
    service: list[Any], arguments: list[Any], grants: dict[str, Any], parent: int, descriptors: int | None
) -> NoReturn:
    """The service loads before it is confined, so that it can find its libraries and cache its bytecode."""
    restrict: Any = None
    if sys.platform == "linux":
        from .confine import Confinement, end_with

        end_with(parent)
        restrict = Confinement(Grants(**grants))
    if _CONFINE_FIRST in sys.argv:
        restrict.files(sys.argv[sys.argv.index(_CONFINE_FIRST) + 1 :])
    else:
        os.write(1, wire.GREETING)
    with _output_discarded():
        instance = _build(service[0], service[1], arguments)
    if restrict and _CONFINE_FIRST not in sys.argv:
        if len(os.listdir("/proc/self/task")) > 1:  # Landlock would leave the threads that now exist free.
            os.execv(sys.executable, [*sys.orig_argv, _CONFINE_FIRST, *restrict.code()])
        restrict.files(restrict.code())
    host = _Host(descriptors)
    listener = restrict.system_calls() if restrict else None
    if listener is not None:
        host.hand_over(listener)
        os.close(listener)
    host.send("ready", restrict.applied if restrict else [], listener is not None)
    threading.excepthook = lambda failure: failure.exc_type is MemoryError and os._exit(wire.OUT_OF_MEMORY)
    threading.Thread(target=host.listen, daemon=True).start()
    while True:
        _answer(host, instance, *host.calls.get())


@contextlib.contextmanager
def _output_discarded() -> Iterator[None]:
    kept = os.dup(1)
    os.dup2(2, 1)
    yield
    sys.stdout.flush()
    os.dup2(kept, 1)
    os.close(kept)


def _answer(host: _Host, instance: object, number: int, method: str, arguments: tuple[Any, ...]) -> None:
    try:
        host.send("return", number, getattr(instance, method)(*arguments))
    except MemoryError:
        os._exit(wire.OUT_OF_MEMORY)
    except BaseException as error:
        host.send("raise", number, wire.describe_error(error))
