"""One thread of a worker as the host sees it, and how long a call on it may take."""

import itertools
import math
import queue
import time
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

from pdfmedia_core.errors import PdfMediaError, SourceError
from pdfmedia_core.sources.base import Source

from . import wire
from .service import locate
from .shared_frames import CANVAS, HostSlots
from .shared_memory import SharedMemory
from .wire import WorkerError

Outcome = queue.SimpleQueue[tuple[Any, PdfMediaError | None]]
"""Where a call's value or error arrives."""


class Overdue(WorkerError):
    """A call has passed its deadline."""


class Deadline(NamedTuple):
    """The seconds after which a call is given up."""

    silence: float = math.inf
    """With no word from the call's own channel. Time that it spends waiting for the host does not count."""
    total: float = math.inf
    """From the start of the call."""
    frozen: float = math.inf
    """With no word from the whole process, though we ask it for one. The process is then killed."""


@dataclass(frozen=True, slots=True)
class OneWay:
    """A function for the worker to call without waiting. Calls keep their order, and must return at once."""

    function: Callable[..., object]

    def __call__(self, *arguments: object) -> None:
        self.function(*arguments)


class CallChannel:
    """A thread in a worker, which takes its calls in turn.

    The sources and functions that are passed in its calls belong to it, and so do the frames that come back.
    Only their use counts as a sign of its life.
    """

    def __init__(self, number: int) -> None:
        self.number, self.slots = number, HostSlots()
        self.functions: dict[int, Callable[..., object]] = {}
        self.unanswered: dict[int, Outcome] = {}
        self.serving: set[object] = set()
        """A token for each of its requests that the host is working on."""
        self.heard = self.requests = 0
        self.closed_at: float | None = None
        self.interrupted = False
        self._numbers = itertools.count()

    def expect(self) -> tuple[int, Outcome]:
        """A number for a new call, and where its outcome will arrive."""
        number = next(self._numbers)
        outcome = self.unanswered[number] = Outcome()
        return number, outcome

    def fail(self, kind: type[WorkerError], why: str) -> None:
        """Have each call that is waiting raise."""
        for outcome in list(self.unanswered.values()):
            outcome.put((None, kind(why)))

    def interrupt(self) -> None:
        """Have each call raise until `interrupted` is cleared. The worker's thread goes on with them."""
        self.interrupted = True
        self.fail(WorkerError, "The call was interrupted.")

    def close(self) -> None:
        """Let go of its functions and its slots."""
        self.closed_at = self.closed_at or time.monotonic()
        self.functions.clear()
        self.slots.close()

    def encode(self, shared: list[SharedMemory], value: Any) -> list[Any]:
        """What is not plain data, as `wire.pack` wants it. Blocks of memory are added to `shared`."""
        if isinstance(value, SharedMemory):
            shared.append(value)
            return ["memory", len(value.view), value.handle]
        if value is CANVAS:
            return ["canvas", self.number]
        if isinstance(value, Source):
            return ["source", partial(_read, value), value.size]
        if isinstance(value, PurePath):
            return ["record", "pathlib:Path", [str(value)], {}]
        if isinstance(value, Enum):
            return ["record", locate(type(value))[0], [value.value], {}]
        if callable(value):
            self.functions[number := next(self._numbers)] = value
            return ["tell" if isinstance(value, OneWay) else "function", self.number, number]
        if is_dataclass(value):
            entries = {each.name: getattr(value, each.name) for each in fields(value)}
            return ["record", locate(type(value))[0], [], entries]
        if isinstance(value, tuple):
            return ["record", locate(type(value))[0], list(value), {}]
        raise TypeError(f"A {type(value).__name__} cannot be sent to a worker.")


def _read(source: Source, offset: object, count: object) -> bytes:
    match offset, count:
        case int(at), int(length) if at >= 0 and 0 <= length <= wire.MOST_IN_A_READ:
            return source.read_at(at, length)
    raise SourceError("The decoder asked for bytes that cannot exist.")
