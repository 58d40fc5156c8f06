"""Time, and the lanes on which a session's work runs in order."""

import contextlib
import ctypes
import heapq
import itertools
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Protocol

Task = Callable[[], object]


class Lane(Protocol):
    """A queue of tasks that run one at a time."""

    def post(self, task: Task, delay: float = 0) -> Callable[[], None]:
        """Run `task` after `delay` seconds. The function that comes back cancels it."""

    def close(self) -> None:
        """Drop the tasks that have not begun, and take no more."""

    def join(self, timeout: float) -> None:
        """Wait until the lane is closed and idle."""


class Clock(Protocol):
    """The time as sessions see it. Tests give `pdfmedia.testing.ManualClock` in its place."""

    def now(self) -> float:
        """Seconds from any fixed moment."""

    def lane(self) -> Lane:
        """A new lane."""


class Agenda:
    """A list of tasks, in order of time and then of posting."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, list[Task]]] = []
        self._order = itertools.count()

    def add(self, due: float, task: Task) -> Callable[[], None]:
        holder = [task]
        heapq.heappush(self._heap, (due, next(self._order), holder))
        return holder.clear

    def next_due(self) -> float | None:
        while self._heap and not self._heap[0][2]:
            heapq.heappop(self._heap)
        return self._heap[0][0] if self._heap else None

    def pop(self) -> Task:
        return next(iter(heapq.heappop(self._heap)[2]), lambda: None)


class RealClock:
    """The system's time, the same in every process. On Windows, `time.monotonic` would tick every 15.6 ms."""

    def now(self) -> float:
        return time.perf_counter()

    def lane(self) -> Lane:
        return _ThreadLane()


@contextlib.contextmanager
def punctual_waits() -> Iterator[None]:
    """Makes this process's timed waits exact to a millisecond. Windows would round them up to 15.6 ms."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "win32":
            timers = ctypes.WinDLL("winmm")
            timers.timeBeginPeriod(1)
            stack.callback(timers.timeEndPeriod, 1)
        yield


class _ThreadLane:
    def __init__(self) -> None:
        self._agenda, self._changed = Agenda(), threading.Condition()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="pdfmedia-lane", daemon=True)
        self._thread.start()

    def post(self, task: Task, delay: float = 0) -> Callable[[], None]:
        with self._changed:
            self._changed.notify()
            return (Agenda() if self._closed else self._agenda).add(time.perf_counter() + delay, task)

    def close(self) -> None:
        with self._changed:
            self._closed, self._agenda = True, Agenda()
            self._changed.notify()

    def join(self, timeout: float) -> None:
        if threading.current_thread() is not self._thread:
            self._thread.join(timeout)

    def _run(self) -> None:
        with punctual_waits():
            while task := self._next():
                task()
                del task

    def _next(self) -> Task | None:
        with self._changed:
            while not self._closed:
                due = self._agenda.next_due()
                wait = None if due is None else due - time.perf_counter()
                if wait is not None and wait <= 0:
                    return self._agenda.pop()
                self._changed.wait(wait and min(wait, 3600))
        return None
