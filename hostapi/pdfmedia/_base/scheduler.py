"""Work that is put off: until a time on the host's clock, and to the host's thread or the background."""

import math
import threading
from collections.abc import Callable
from functools import partial

from .clock import Clock, Lane, Task
from .log import log


class Scheduler:
    """The timers of one document. With a manual clock, all their calls are made on the caller's thread."""

    def __init__(self, clock: Clock, dispatch: Callable[[Callable[[], None]], None]) -> None:
        self.now = clock.now
        self.closed = False
        self._clock, self._dispatch = clock, dispatch
        self._lock = threading.Lock()
        self._alarms: Lane | None = None
        self._working: set[Lane] = set()

    def on_host(self, call: Task) -> "Timer":
        """A timer that makes its call on the host's thread."""
        return Timer(self, self._dispatch, call)

    def in_background(self, call: Task) -> "Timer":
        """A timer for slow work. It makes one call at a time, and has a thread only while that lasts."""
        return Timer(self, self._on_a_lane, call, exclusive=True)

    def post(self, task: Task, delay: float) -> Callable[[], None]:
        """Run a task that returns at once, on any thread. The function that comes back cancels it."""
        with self._lock:
            if self.closed:
                return lambda: None
            self._alarms = self._alarms or self._clock.lane()
        return self._alarms.post(task, delay)

    def close(self) -> None:
        """No call begins from now on."""
        with self._lock:
            self.closed = True
        if self._alarms:
            self._alarms.close()

    def join(self, timeout: float) -> None:
        """After `close`, wait for each call that is under way in the background."""
        for lane in self._working.copy():
            lane.join(timeout)

    def _on_a_lane(self, task: Callable[[], None]) -> None:
        def work() -> None:
            try:
                task()
            except Exception:
                log.exception("Background work failed unexpectedly")
            finally:
                lane.close()
                self._working.discard(lane)

        self._working.add(lane := self._clock.lane())
        lane.post(work)


class Timer:
    """One function, of which at most one call is waiting. Any thread may set it."""

    def __init__(
        self,
        scheduler: Scheduler,
        start: Callable[[Callable[[], None]], None],
        call: Task,
        *,
        exclusive: bool = False,
    ) -> None:
        self._scheduler, self._start, self._exclusive = scheduler, start, exclusive
        self._call: Task | None = call
        self._lock = threading.Lock()
        self._due, self._turn = math.inf, 0
        """When the waiting call is due, and a number that tells it from those that it replaced."""
        self._cancel_alarm: Callable[[], None] = lambda: None
        self._running = self._again = False

    def soon(self) -> None:
        """Make the call as soon as can be. Requests that come before it begins count as one."""
        self.within(0)

    def within(self, seconds: float) -> None:
        """Make the call after `seconds`, unless it is due sooner already."""
        self._set(seconds, replace=False)

    def after(self, seconds: float) -> None:
        """Make the call after `seconds`, in place of the one that is waiting."""
        self._set(seconds, replace=True)

    def cancel(self) -> None:
        """Drop the call that is waiting."""
        self._set(math.inf, replace=True)

    def close(self) -> None:
        """Make no more calls, and let go of the function."""
        self._call = None
        self.cancel()

    def _set(self, seconds: float, *, replace: bool) -> None:
        due = self._scheduler.now() + seconds if self._call else math.inf
        with self._lock:
            if self._due <= due and not replace:
                return
            self._cancel_alarm()
            self._due, self._turn, self._again = due, self._turn + 1, False
            turn = self._turn
        begin = partial(self._start, partial(self._run, turn))
        if due < math.inf and seconds <= 0:
            begin()
        elif due < math.inf:
            cancel_alarm = self._scheduler.post(begin, seconds)
            with self._lock:
                if turn == self._turn:
                    self._cancel_alarm = cancel_alarm

    def _run(self, turn: int) -> None:
        with self._lock:
            if turn != self._turn or self._scheduler.closed or not (call := self._call):
                return
            self._due = math.inf
            if self._running and self._exclusive:
                self._again = True
                return
            self._running = True
        try:
            call()
        finally:
            with self._lock:
                self._running, again, self._again = False, self._again, False
            if again:
                self.soon()
