"""Drawing pages on threads of our own, for a host that must not wait."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from functools import partial

from .._base.clock import Lane, RealClock
from .._base.frames import Frame
from .job import DrawingJob

_CLOSE_SECONDS = 0.5


class BackgroundDrawings:
    """Drawings are made in order, on one thread for those that are wanted now and another for those ahead."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._lanes: dict[bool, Lane] = {}
        self._unfinished: set[Future[Frame]] = set()
        self._closed = False

    def start(self, draw: Callable[[DrawingJob], Frame], ahead: bool) -> Future[Frame]:
        """The future is never marked as running, so that it can be cancelled until it is done."""
        future, job = Future[Frame](), DrawingJob()
        future.add_done_callback(partial(self._finished, job))
        with self._lock:
            if self._closed:
                future.cancel()
                return future
            self._unfinished.add(future)
            if ahead not in self._lanes:
                self._lanes[ahead] = RealClock().lane()
            self._lanes[ahead].post(partial(_run, draw, job, future))
        return future

    def close(self) -> None:
        """Cancel what is unfinished."""
        with self._lock:
            self._closed = True
        for future in list(self._unfinished):
            future.cancel()
        for lane in self._lanes.values():
            lane.close()

    def join(self) -> None:
        for lane in self._lanes.values():
            lane.join(_CLOSE_SECONDS)

    def _finished(self, job: DrawingJob, future: Future[Frame]) -> None:
        self._unfinished.discard(future)
        if future.cancelled():
            future.set_running_or_notify_cancel()  # Wakes `concurrent.futures.wait`.
            job.cancel()


def _run(draw: Callable[[DrawingJob], Frame], job: DrawingJob, future: Future[Frame]) -> None:
    with contextlib.suppress(InvalidStateError):  # It was cancelled.
        try:
            job.check()
            frame = draw(job)
        except Exception as error:
            future.set_exception(error)
        else:
            future.set_result(frame)
