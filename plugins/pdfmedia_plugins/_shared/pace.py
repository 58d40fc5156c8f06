"""The time of one run, which its picture and its sound both follow."""

import threading
from time import perf_counter


class Pace:
    """Real seconds since a run began, with its pauses left out. Any thread may use it."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._stood = 0.0
        self.zero: float | None = None
        """The time on the system's clock at which the pace was, or will be, at 0. None while it stands."""
        self.cancelled = False

    def now(self) -> float:
        with self._changed:
            return self._stood if self.zero is None else max(perf_counter() - self.zero, self._stood)

    def start(self, when: float) -> None:
        """Go on from where it stands, as of this time on the system's clock, which may be past."""
        with self._changed:
            if self.zero is None:
                self.zero = when - self._stood
                self._changed.notify_all()

    def halt(self) -> None:
        with self._changed:
            self._stood, self.zero = self.now(), None
            self._changed.notify_all()

    def set_back(self, to: float, wait: float = 0) -> None:
        """Return to an earlier moment, for media that has come late, and go on from it after `wait` seconds."""
        with self._changed:
            self._stood = to
            self.zero = None if self.zero is None else perf_counter() + wait - to
            self._changed.notify_all()

    def cancel(self) -> None:
        with self._changed:
            self._stood, self.zero, self.cancelled = self.now(), None, True
            self._changed.notify_all()

    def wait_until(self, due: float) -> bool:
        """Wait until it runs and has reached `due`. False if the run was cancelled meanwhile."""
        with self._changed:
            while not self.cancelled:
                left = 3600 if self.zero is None else self.zero + due - perf_counter()
                if left <= 0:
                    return True
                self._changed.wait(min(left, 3600))
        return False
