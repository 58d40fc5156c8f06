"""The host's side of a worker: calls go out, and answers and requests come in. All that comes in is checked."""

import contextlib
import itertools
import math
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from .._base.log import log
from .._base.signal import Signal
from . import shared_frames, wire
from .channel import CallChannel, Deadline, Outcome, Overdue
from .grants import Grants
from .process import WorkerProcess
from .shared_memory import SharedMemory
from .wire import WorkerError

_TICK = 0.25
_START_SECONDS = 30.0
_PING_SECONDS = 1.0
_CLOSE_SECONDS = 2.0
_MOST_REQUESTS = 256
"""That the host works on at once: four for each of the clips that a document may play."""
_OUT_OF_MEMORY = "The worker process ran out of memory."
_NO_CHANNEL = CallChannel(-1)
"""Stands for any that has been closed. What a worker still says on one is dropped."""
_NO_CHANNEL.close()


class NotStarted(WorkerError):
    """No worker came to be, so none of the service's code has run."""


class Connection:
    """The pipes to one worker, which starts in the background. One that stops reading blocks no caller."""

    def __init__(self, service: tuple[str, str | None], arguments: tuple[object, ...], grants: Grants) -> None:
        self._numbers = itertools.count()
        self._channels: dict[int, CallChannel] = {}
        self.main = self.open_channel()
        """The worker's main thread. If a call on it passes its deadline, the process is killed."""
        self._outbox: queue.SimpleQueue[tuple[wire.Packed, list[SharedMemory], bool] | None]
        self._outbox = queue.SimpleQueue()
        self._room = threading.Semaphore(_MOST_REQUESTS)
        self.process: WorkerProcess | None = None
        self._measures: tuple[str, ...] | None = None
        self._heard = self._calling_back = 0
        self.end: tuple[type[WorkerError], str] | None = None
        self.ended: Signal[[str]] = Signal()
        """Emitted with the cause, once a process that had started has ended."""
        start = partial(WorkerProcess, service, arguments, grants)
        self._thread = threading.Thread(target=self._run, args=(start,), name="pdfmedia-worker", daemon=True)
        self._thread.start()

    @property
    def is_ready(self) -> bool:
        return self._measures is not None

    def open_channel(self) -> CallChannel:
        channel = CallChannel(next(self._numbers))
        self._channels[channel.number] = channel
        return channel

    def close_channel(self, channel: CallChannel) -> None:
        """Its thread ends once it has done the calls that it was given. This does not wait for that."""
        channel.close()
        self._send(channel, "close")

    def has_stuck_channel(self, seconds: float) -> bool:
        """Whether a channel that was closed this long ago is still busy with a call."""
        closed = [each.closed_at for each in list(self._channels.values()) if each.unanswered]
        return any(at is not None and time.monotonic() - at >= seconds for at in closed)

    def measures(self, channel: CallChannel) -> tuple[str, ...]:
        """Wait until the worker is ready, and name what confines it."""
        if self._measures is None:
            self._ask(channel, Deadline(frozen=_START_SECONDS), "ping")
        return self._measures or ()

    def call(self, channel: CallChannel, method: str, arguments: tuple[object, ...], deadline: Deadline) -> Any:
        return self._ask(channel, deadline, "call", method, arguments)

    def kill(self, why: str, kind: type[WorkerError] = WorkerError) -> None:
        """End the process, and each call with it. The first reason stands."""
        self.end = self.end or (kind, why)
        for channel in list(self._channels.values()):
            channel.fail(*self.end)
        if process := self.process:
            process.kill()

    def close(self) -> None:
        self.kill("The worker process was closed.")
        if threading.current_thread() is not self._thread:
            self._thread.join(_CLOSE_SECONDS)

    # Calling

    def _ask(self, channel: CallChannel, deadline: Deadline, kind: str, *details: object) -> Any:
        number, outcome = channel.expect()
        try:
            if self.end:
                raise self.end[0](self.end[1])
            if channel.interrupted:
                raise WorkerError("The call was interrupted.")
            self._send(channel, kind, number, *details)
        except BaseException:
            channel.unanswered.pop(number, None)
            raise
        if threading.current_thread() is self._thread:  # A manual clock runs commands where news arrives.
            self._receive(lambda: not outcome.empty())
        value, error = self._wait(channel, outcome, deadline)
        if error:
            raise error
        return value

    def _wait(self, channel: CallChannel, outcome: Outcome, deadline: Deadline) -> tuple[Any, Exception | None]:
        """Time is counted in ticks, so that a machine that was asleep does not blame the worker."""
        total = silence = frozen = 0.0
        while True:
            from_channel, from_any = channel.heard, self._heard
            with contextlib.suppress(queue.Empty):
                return outcome.get(timeout=_TICK)
            total += _TICK
            is_our_turn = self._calling_back or channel.serving
            silence = 0 if is_our_turn or from_channel != channel.heard else silence + _TICK
            frozen = 0 if self._calling_back or from_any != self._heard else frozen + _TICK
            # A channel is blamed for its silence only once the rest of the process is known to live.
            is_alone_silent = not frozen or deadline.frozen == math.inf
            if frozen >= deadline.frozen:
                self.kill(f"The worker process was silent for {frozen:g} seconds.")
            elif silence >= deadline.silence and is_alone_silent:
                self._give_up(channel, f"The worker process was silent for {deadline.silence:g} seconds.")
            elif total >= deadline.total:
                self._give_up(channel, f"The worker process took more than {deadline.total:g} seconds.")
            elif frozen == _PING_SECONDS or silence >= deadline.silence:
                self._send(_NO_CHANNEL, "ping", 0)

    def _give_up(self, channel: CallChannel, why: str) -> None:
        if channel is self.main:
            self.kill(why, Overdue)
        channel.fail(Overdue, why)

    def _send(self, channel: CallChannel, kind: str, *details: object, is_answer: bool = False) -> None:
        if not self.end:
            shared: list[SharedMemory] = []
            packed = wire.pack((kind, channel.number, *details), partial(channel.encode, shared))
            self._outbox.put((packed, shared, is_answer))

    def _write(self, process: WorkerProcess) -> None:
        with contextlib.suppress(OSError), process.input:
            while item := self._outbox.get():
                process.hand_over(item[1])
                wire.write(process.input, item[0])
                if item[2]:
                    self._room.release()
                del item

    # Receiving

    def _run(self, start: Callable[[], WorkerProcess]) -> None:
        try:
            self.process = process = start()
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
        for channel in list(self._channels.values()):
            channel.close()
        writer.join()
        self.ended.emit(self.end[1] if self.end else "")

    def _receive(self, done: Callable[[], bool]) -> None:
        process = self.process
        assert process
        try:
            while not (done() or self.end):
                self._take(process, *wire.read(process.output, self._decode, wire.MOST_FROM_WORKER))
                self._heard += 1
        except EOFError:
            self._note_end(process, greeted=True)
        except MemoryError:
            self.kill(_OUT_OF_MEMORY)
        except Exception:
            log.debug("A worker's message was refused", exc_info=True)
            self.kill("The worker process sent a message that makes no sense.")

    def _note_end(self, process: WorkerProcess, greeted: bool) -> None:
        status = process.wait()
        if status == wire.OUT_OF_MEMORY:
            cap = f" Its confinement allows it {process.memory_cap >> 20} MB." if process.memory_cap else ""
            self.kill(_OUT_OF_MEMORY + cap)
        elif status < 0:
            self.kill(f"The worker process crashed ({signal.strsignal(-status)}).")
        elif greeted:
            self.kill(f"The worker process crashed (status {status}).")
        else:
            self.kill(f"Python cannot be started: it ended with status {status}.", NotStarted)

    def _decode(self, tag: str, parts: list[Any]) -> object:
        if tag != "frame":
            raise ValueError("The value is of no known kind.")
        channel = self._channels.get(parts[0], _NO_CHANNEL)
        try:
            return channel.slots.frame(parts[1:])
        except KeyError:
            if channel.closed_at is None:
                raise
            return None

    def _take(self, process: WorkerProcess, kind: str, on: int, *details: Any) -> None:
        channel = self._channels.get(on, _NO_CHANNEL)
        channel.heard += 1
        match kind, *details:
            case "tell", int(function), tuple(arguments):
                if tell := channel.functions.get(function):
                    self._calling_back += 1  # Time that the host takes is no silence of the worker's.
                    tell(*arguments)
                    self._calling_back -= 1
            case "return", int(number), value:
                if outcome := channel.unanswered.pop(number, None):
                    outcome.put((value, None))
            case "raise", int(number), (str(name), str(text), str(cure)):
                if outcome := channel.unanswered.pop(number, None):
                    outcome.put((None, wire.rebuild_error(name, text, cure)))
            case "function", int(number), int(function), tuple(arguments) if self._room.acquire(False):
                channel.requests += 1
                channel.serving.add(call := partial(channel.functions.get(function, _refuse), *arguments))
                threading.Thread(
                    target=self._serve, args=(channel, number, call), name="pdfmedia-read", daemon=True
                ).start()
            case "allocate", int(number), int(slot), int(size), list(unwanted) if self._room.acquire(False):
                self._allocate(channel, number, slot, size, unwanted)
            case "ping", int(number) if self._room.acquire(False):
                self._send(channel, "return", number, None, is_answer=True)
            case "drop", int(function):
                channel.functions.pop(function, None)
            case ("closed",) if channel.closed_at is not None:
                self._channels.pop(on, None)
            case "ready", list(measures), bool(has_listener) if self._measures is None:
                if has_listener:
                    process.connect_to_sound()
                self._measures = tuple(measures)
            case _:
                raise ValueError("The message is of no known kind.")

    def _allocate(self, channel: CallChannel, number: int, slot: int, size: int, unwanted: list[int]) -> None:
        if channel.closed_at is not None:
            return self._serve(channel, number, _refuse)
        memory = channel.slots.allocate(slot, size, unwanted)
        if sum(each.slots.size for each in list(self._channels.values())) > shared_frames.MOST_BYTES:
            raise MemoryError
        return self._send(channel, "return", number, memory, is_answer=True)

    def _serve(self, channel: CallChannel, number: int, call: Callable[[], object]) -> None:
        try:
            self._send(channel, "return", number, call(), is_answer=True)
        except Exception as error:
            self._send(channel, "raise", number, wire.describe_error(error), is_answer=True)
        finally:
            channel.heard += 1
            channel.serving.discard(call)


def _refuse(*arguments: object) -> None:
    raise WorkerError("The host has no more use for this.")
