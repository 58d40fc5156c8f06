"""The worker's end of its pipes: the host's calls come in, and answers, requests and frames go out."""

import itertools
import os
import queue
import socket
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import IO, Any, NoReturn

from pdfmedia_core.sources.base import Source

from .._base.frames import Frame
from . import wire
from .service import find
from .shared_frames import PlacedFrame, WorkerSlots
from .shared_memory import SharedMemory

MAIN = 0
"""The channel that the main thread serves."""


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


class RemoteHost:
    """The host, as the worker sees it. Any thread may use it."""

    def __init__(self, pipes: tuple[IO[bytes], IO[bytes]], descriptors: int | None, service: object) -> None:
        self._in, self._out = pipes
        self._descriptors = None if descriptors is None else socket.socket(fileno=descriptors)
        self._service = service
        self._writing, self._numbers = threading.Lock(), itertools.count()
        self._answers: dict[int, queue.SimpleQueue[Any]] = {}
        self._dropped: deque[tuple[int, int]] = deque()
        self._calls: dict[int, queue.SimpleQueue[Any]] = {MAIN: queue.SimpleQueue()}
        self._slots: dict[int, WorkerSlots] = {}

    def send(self, kind: str, channel: int, *details: object) -> None:
        frames: list[PlacedFrame] = []
        encode = partial(self._encode, channel, frames)
        packed = wire.pack((kind, channel, *details), encode)
        with self._writing:
            for frame in frames:
                frame.slot.sent += 1
            while self._dropped:
                packed += wire.pack(("drop", *self._dropped.pop()), encode)
            wire.write(self._out, packed)

    def hand_over(self, descriptor: int) -> None:
        if sys.platform != "win32" and self._descriptors:
            socket.send_fds(self._descriptors, [b"."], [descriptor])

    def listen(self) -> NoReturn:
        """Read the host's messages, and end the process after the last."""
        try:
            while True:
                self._take(*wire.read(self._in, self._decode))
        except MemoryError:
            os._exit(wire.OUT_OF_MEMORY)
        finally:
            os._exit(0)

    def serve(self, channel: int) -> None:
        """Answer a channel's calls on this thread, until the host closes it."""
        while call := self._calls[channel].get():
            self._answer(channel, *call)
            del call
        del self._calls[channel]
        if slots := self._slots.pop(channel, None):
            slots.close()
        self.send("closed", channel)

    def _answer(self, channel: int, number: int, method: str, arguments: tuple[Any, ...]) -> None:
        try:
            self.send("return", channel, number, getattr(self._service, method)(*arguments))
        except MemoryError:
            os._exit(wire.OUT_OF_MEMORY)
        except BaseException as error:
            self.send("raise", channel, number, wire.describe_error(error))

    def _take(self, kind: str, channel: int, *details: Any) -> None:
        if kind == "ping":
            self.send("return", channel, details[0], None)
        elif kind in ("return", "raise"):
            self._answers.pop(details[0]).put((kind, details[1]))
        else:
            if channel not in self._calls:
                self._calls[channel] = queue.SimpleQueue()
                try:
                    threading.Thread(target=self.serve, args=(channel,), daemon=True).start()
                except RuntimeError:
                    raise MemoryError("There is no room for a thread's stack.") from None
            self._calls[channel].put(details)  # To close it, the host sends none.

    def _request(self, channel: int, kind: str, *details: object) -> Any:
        number = next(self._numbers)
        answer = self._answers[number] = queue.SimpleQueue()
        self.send(kind, channel, number, *details)
        outcome, value = answer.get()
        if outcome == "raise":
            raise wire.rebuild_error(*value)
        return value

    def _slots_of(self, channel: int) -> WorkerSlots:
        return self._slots.get(channel) or self._slots.setdefault(
            channel, WorkerSlots(partial(self._request, channel))
        )

    def _encode(self, channel: int, frames: list[PlacedFrame], value: object) -> list[Any]:
        if isinstance(value, Frame):
            frames.append(placed := self._slots_of(channel).place(value))
            return ["frame", channel, *placed.parts]
        raise TypeError(f"A {type(value).__name__} cannot leave a worker.")

    def _decode(self, tag: str, parts: list[Any]) -> object:
        if tag == "source":
            return _RemoteSource(*parts)
        if tag == "record":
            return find(parts[0])(*parts[1], **parts[2])
        if tag == "canvas":
            return self._slots_of(parts[0]).canvas
        if tag == "memory":
            size, handle = parts
            if sys.platform != "win32" and self._descriptors:
                handle = socket.recv_fds(self._descriptors, 1, 1)[1][0]
            return SharedMemory(size, handle)
        return self._function(tag, *parts)

    def _function(self, kind: str, channel: int, number: int) -> Callable[..., Any]:
        def call(*arguments: object) -> Any:
            if kind == "function":
                return self._request(channel, kind, number, arguments)
            return self.send(kind, channel, number, arguments) if channel in self._calls else None

        weakref.finalize(call, self._dropped.append, (channel, number))
        return call
