"""A clock that moves only when told to."""

from collections.abc import Callable

from .._base.clock import Agenda, Lane, Task


class ManualClock:
    """All lanes run on the caller's thread. Work that is due is done before the call that caused it returns."""

    def __init__(self) -> None:
        self._now, self._internals, self._busy = 0.0, Agenda(), False

    def now(self) -> float:
        """Seconds, which pass only when the test says so."""
        return self._now

    def lane(self) -> Lane:
        """One whose work runs on the caller's thread."""
        return _ManualLane(self._post)

    def advance(self, seconds: float) -> None:
        """Move time on, and run each task at its own moment."""
        if seconds < 0:
            raise ValueError("Time cannot go back.")
        if self._busy:
            raise RuntimeError("The clock cannot be advanced from inside one of its tasks.")
        self._busy, end = True, self._now + seconds
        try:
            while (due := self._internals.next_due()) is not None and due <= end + 1e-9:
                self._now = max(self._now, due)
                self._internals.pop()()
            self._now = max(self._now, end)
        finally:
            self._busy = False

    def _post(self, task: Task, delay: float) -> Callable[[], None]:
        cancel = self._internals.add(self._now + delay, task)
        if not self._busy and delay <= 0:  # Work for later may come from any thread, and must not run there.
            self.advance(0)
        return cancel


class _ManualLane:
    def __init__(self, post: Callable[[Task, float], Callable[[], None]]) -> None:
        self._post, self._closed = post, False

    def post(self, task: Task, delay: float = 0) -> Callable[[], None]:
        return self._post(lambda: None if self._closed else task(), delay)

    def close(self) -> None:
        self._closed = True

    def join(self, timeout: float) -> None:
        """No other thread is at work, so there is nothing to wait for."""
