"""Cancelling drawings, even those that have begun."""

import contextlib
import threading
from collections.abc import Callable, Iterator

from pdfmedia_core.errors import PdfMediaError

_GRACE_SECONDS = 0.1
"""A cancelled drawing may run this long, which is about what it costs to replace the worker."""


class Cancelled(PdfMediaError):
    """Nobody waits for the drawing any more."""


class DrawingJob:
    """Drawings that are cancelled together, from any thread."""

    def __init__(self) -> None:
        self._cancelled = False
        self._timers: set[threading.Timer] = set()
        self._lock = threading.Lock()

    def cancel(self) -> None:
        with self._lock:
            if not self._cancelled:
                self._cancelled = True
                for timer in self._timers:
                    timer.start()

    def check(self) -> None:
        if self._cancelled:
            raise Cancelled("The drawing was cancelled.")

    @contextlib.contextmanager
    def interruptible(self, interrupt: Callable[[], None]) -> Iterator[None]:
        """`interrupt` is called, on another thread, if the block outlasts a cancellation."""
        timer = threading.Timer(_GRACE_SECONDS, interrupt)
        timer.daemon = True
        with self._lock:
            self.check()
            self._timers.add(timer)
        try:
            yield
        finally:
            timer.cancel()
            with self._lock:
                self._timers.remove(timer)
