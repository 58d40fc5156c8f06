"""The clock of one run, which sound and picture both wait on."""

import threading
import time


class Pace:
    """Real seconds since the run began, pauses left out. The loudspeaker corrects it."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._elapsed = 0.0
        self._since: float | None = None
        self.cancelled = False

    @property
    def running(self) -> bool:
        return self._since is not None

    def now(self) -> float:
        with self._changed:
            return self._elapsed + (0 if self._since is None else time.monotonic() - self._since)

    def set_running(self, running: bool) -> None:
        with self._changed:
            self._elapsed, self._since = self.now(), time.monotonic() if running else None
            self._changed.notify_all()

    def shift(self, seconds: float) -> None:
        with self._changed:
            self._elapsed += seconds
            self._changed.notify_all()

    def cancel(self) -> None:
        with self._changed:
            self.cancelled = True
            self._changed.notify_all()

    def wait_until(self, due: float, *, even_if_paused: bool = False) -> bool:
        """False if the run was cancelled meanwhile."""
        with self._changed:
            while not self.cancelled:
                left = due - self.now()
                if left <= 0 and (self.running or even_if_paused):
                    return True
                self._changed.wait(min(left, 3600) if self.running else None)
        return False
