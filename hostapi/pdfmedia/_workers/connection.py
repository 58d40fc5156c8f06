"""The host's side of a worker: calls go out, and answers and requests come in. All that comes in is checked."""

import contextlib
import itertools
import queue
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import partial
from pathlib import PurePath
from typing import Any

from pdfmedia_core.errors import PdfMediaError, SourceError
from pdfmedia_core.sources.base import Source

from .._base.log import log
from . import wire
from .grants import Grants
from .process import WorkerProcess
from .service import locate
from .shared_frames import HostSlots
from .shared_memory import SharedMemory
from .wire import WorkerError

_TICK = 0.25
_START_SECONDS = 30.0
_MOST_REQUESTS = 32
_CLOSE_SECONDS = 2.0


class NotStarted(WorkerError):
    """No worker came to be, so none of the service's code has run."""


@dataclass(frozen=True, slots=True)
class OneWay:
    """A function for the worker to call without waiting. Calls keep their order, and must return at once."""

    function: Callable[..., object]

    def __call__(self, *arguments: object) -> None:
        self.function(*arguments)


class Connection:
    """Starts the worker in the background. A worker that stops reading its pipe blocks no caller."""

    def __init__(self, service: tuple[str, str | None], arguments: tuple[object, ...], grants: Grants) -> None:
        self._changed, self._numbers = threading.Condition(), itertools.count()
        self._outbox: queue.SimpleQueue[tuple[wire.Packed, list[SharedMemory], bool] | None] = (
            queue.SimpleQueue()
        )
        self._outcomes: dict[int, tuple[Any, PdfMediaError | None] | None] = {}
        self._functions: dict[int, Callable[..., object]] = {}
        self._slots = HostSlots(partial(self._send, "free"))
        self._room = threading.Semaphore(_MOST_REQUESTS)
        self._process: WorkerProcess | None = None
        self._measures: tuple[str, ...] | None = None
        self._heard = self._serving = self.requests = 0
        self.end: tuple[type[WorkerError], str] | None = None
        start = partial(WorkerProcess, service, arguments, grants)
        self._thread = threading.Thread(target=self._run, args=(start,), name="pdfmedia-worker", daemon=True)
        self._thread.start()

    @property
    def is_waiting_for_us(self) -> bool:
        return self._serving > 0

    def measures(self) -> tuple[str, ...]:
        """Wait until it is ready, and name what confines it."""
        self._wait(lambda: self._measures is not None, _START_SECONDS)
        return self._measures or ()

    def call(self, method: str, arguments: tuple[object, ...], timeout: float | None) -> Any:
        number = next(self._numbers)
        self._outcomes[number] = None
        try:
            self._send("call", number, method, arguments)
            if threading.current_thread() is self._thread:  # A manual clock runs commands where news arrives.
                self._receive(lambda: self._outcomes[number] is not None)
            self._wait(lambda: self._outcomes[number] is not None, timeout)
        finally:
            outcome = self._outcomes.pop(number)
        value, error = outcome or (None, None)
        if error:
            raise error
        return value

    def kill(self, why: str, kind: type[WorkerError] = WorkerError) -> None:
        """The first reason stands."""
        with self._changed:
            self.end = self.end or (kind, why)
            self._changed.notify_all()
        if process := self._process:
            process.kill()

    def close(self) -> None:
        self.kill("The worker process was closed.")
        if threading.current_thread() is not self._thread:
            self._thread.join(_CLOSE_SECONDS)

    def _wait(self, done: Callable[[], bool], timeout: float | None) -> None:
        """Silence is counted in ticks, so that a machine that was asleep does not blame the worker."""
        with self._changed:
            silence, heard = 0.0, self._heard
            while not self._changed.wait_for(lambda: done() or self.end, _TICK):
                silence = silence + _TICK if heard == self._heard and not self._serving else 0
                heard = self._heard
                if timeout is not None and silence >= timeout:
                    self.kill(f"The worker process was silent for {timeout:g} seconds.")
            if self.end and not done():
                raise self.end[0](self.end[1])

    # Sending

    def _send(self, *message: object, is_answer: bool = False) -> None:
        if not self.end:
            shared: list[SharedMemory] = []
            self._outbox.put((wire.pack(message, partial(self._encode, shared)), shared, is_answer))

    def _write(self, process: WorkerProcess) -> None:
        with contextlib.suppress(OSError), process.input:
            while item := self._outbox.get():
                process.hand_over(item[1])
                wire.write(process.input, item[0])
                if item[2]:
                    self._room.release()
                del item

    def _encode(self, shared: list[SharedMemory], value: Any) -> list[Any]:
        if isinstance(value, SharedMemory):
            shared.append(value)
            return ["memory", len(value.view), value.handle]
        if isinstance(value, Source):
            return ["source", partial(_read, value), value.size]
        if isinstance(value, PurePath):
            return ["record", "pathlib:Path", [str(value)], {}]
        if isinstance(value, Enum):
            return ["record", locate(type(value))[0], [value.value], {}]
        if callable(value):
            self._functions[number := next(self._numbers)] = value
            return ["tell" if isinstance(value, OneWay) else "function", number]
        if is_dataclass(value):
            entries = {each.name: getattr(value, each.name) for each in fields(value)}
            return ["record", locate(type(value))[0], [], entries]
        if isinstance(value, tuple):
            return ["record", locate(type(value))[0], list(value), {}]
        raise TypeError(f"A {type(value).__name__} cannot be sent to a worker.")

    # Receiving

    def _run(self, start: Callable[[], WorkerProcess]) -> None:
        try:
            self._process = process = start()
        except OSError as error:
            self.kill(f"Python cannot be started: {error.strerror}.", NotStarted)
            return
        if sys.platform != "win32":  # A host may have let this signal end it, and a worker may die at any time.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        writer = threading.Thread(target=self._write, args=(process,), name="pdfmedia-worker", daemon=True)
        writer.start()
        greeted = not self.end and any(line.endswith(wire.GREETING) for line in process.output)
        self._receive(lambda: not greeted)
        self._note_end(process, greeted)
        self._outbox.put(None)
        self._functions.clear()
        self._slots.close()
        writer.join()

    def _receive(self, done: Callable[[], bool]) -> None:
        process = self._process
        assert process
        try:
            while not (done() or self.end):
                self._take(process, wire.read(process.output, self._decode, wire.MOST_FROM_WORKER))
                self._heard += 1
        except EOFError:
            self._note_end(process, greeted=True)
        except Exception:
            log.debug("A worker's message was refused", exc_info=True)
            self.kill("The worker process sent a message that makes no sense.")

    def _note_end(self, process: WorkerProcess, greeted: bool) -> None:
        status = process.wait()
        if status == wire.OUT_OF_MEMORY:
            self.kill("The worker process ran out of memory.")
        elif status < 0:
            self.kill(f"The worker process crashed ({signal.strsignal(-status)}).")
        elif greeted:
            self.kill(f"The worker process crashed (status {status}).")
        else:
            self.kill(f"Python cannot be started: it ended with status {status}.", NotStarted)

    def _decode(self, tag: str, parts: list[Any]) -> object:
        if tag != "frame":
            raise ValueError("The value is of no known kind.")
        return self._slots.frame(parts)

    def _take(self, process: WorkerProcess, message: object) -> None:
        match message:
            case "tell", int(function), tuple(arguments):
                with self._its_turn_to_wait():
                    self._functions[function](*arguments)
            case "return", int(number), value if number in self._outcomes:
                self._settle(number, value, None)
            case "raise", int(number), (str(name), str(text), str(cure)) if number in self._outcomes:
                self._settle(number, None, wire.rebuild_error(name, text, cure))
            case "function", int(number), int(function), tuple(arguments) if self._room.acquire(False):
                self.requests += 1
                call = partial(self._functions[function], *arguments)
                threading.Thread(
                    target=self._serve, args=(number, call), name="pdfmedia-read", daemon=True
                ).start()
            case "allocate", int(number), int(slot), int(size):
                self._send("return", number, self._slots.allocate(slot, size))
            case "drop", int(function):
                del self._functions[function]
            case "ready", list(measures), bool(has_listener) if self._measures is None:
                if has_listener:
                    process.connect_to_sound()
                with self._changed:
                    self._measures = tuple(measures)
                    self._changed.notify_all()
            case _:
                raise ValueError("The message is of no known kind.")

    def _settle(self, number: int, value: object, error: PdfMediaError | None) -> None:
        with self._changed:
            self._outcomes[number] = value, error
            self._changed.notify_all()

    def _serve(self, number: int, call: Callable[[], object]) -> None:
        """On a thread of its own, since a read may take long."""
        with self._its_turn_to_wait():
            try:
                self._send("return", number, call(), is_answer=True)
            except Exception as error:
                self._send("raise", number, wire.describe_error(error), is_answer=True)

    @contextlib.contextmanager
    def _its_turn_to_wait(self) -> Iterator[None]:
        """Time that the host takes is no silence of the worker's."""
        with self._changed:
            self._serving += 1
        try:
            yield
        finally:
            with self._changed:
                self._serving -= 1
                self._heard += 1


def _read(source: Source, offset: object, count: object) -> bytes:
    match offset, count:
        case int(at), int(length) if at >= 0 and 0 <= length <= wire.MOST_IN_A_READ:
            return source.read_at(at, length)
    raise SourceError("The decoder asked for bytes that cannot exist.")
