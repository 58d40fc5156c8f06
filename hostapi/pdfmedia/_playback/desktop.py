"""What a host says of its monitors and windows, which it may be asked only on its own thread."""

import contextlib
import threading
import time
from concurrent.futures import Future
from typing import NamedTuple

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.system import Monitor

from .._plugins.host_thread import answer_with
from .host_protocol import SessionHost

_PATIENCE_SECONDS = 0.5


class Desktop(NamedTuple):
    """The host's answers at one moment."""

    monitors: tuple[Monitor, ...] | None = None
    """None leaves them to the plugins."""
    document_window: Rect | None = None
    application_window: Rect | None = None


class DesktopWatch:
    """Asks a host about its desktop, for its own thread and for others.

    Until the host has first been asked, its thread is taken to be the main one, where toolkits live.
    """

    def __init__(self, host: SessionHost) -> None:
        self._host, self._thread, self._last = host, threading.main_thread(), Desktop()
        self._lock = threading.Lock()
        self._asked: tuple[Future[Desktop], float] | None = None
        """The question that was last sent to the host's thread, and until when it is waited for."""

    def look(self) -> Desktop:
        """Call it on the host's thread."""
        host, self._thread = self._host, threading.current_thread()
        monitors = None if (told := host.monitors()) is None else tuple(told)
        self._last = Desktop(monitors, host.document_window(), host.application_window())
        return self._last

    def look_from_any_thread(self) -> Desktop:
        """The host's thread may be waiting for this one, so after a moment its last answers must do."""
        if self._host.headless or threading.current_thread() is self._thread:  # Headless, it has no toolkit.
            return self.look()
        with self._lock:
            if self._asked is None or self._asked[0].done():
                self._asked = self._ask(), time.monotonic() + _PATIENCE_SECONDS
            answer, deadline = self._asked
        with contextlib.suppress(TimeoutError):
            return answer.result(deadline - time.monotonic())
        return self._last

    def _ask(self) -> Future[Desktop]:
        answer: Future[Desktop] = Future()
        self._host.dispatch(lambda: answer_with(self.look, answer))
        return answer
