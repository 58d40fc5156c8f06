"""Calling back on the host's thread: soon, or after a while."""

from collections.abc import Callable
from functools import partial

from .._base.clock import Lane
from .._playback.host_protocol import SessionHost


class Timer:
    """Calls one function. Requests that come before the call has been made count as one."""

    def __init__(self, host: SessionHost, call: Callable[[], None]) -> None:
        self._host, self._call = host, call
        self._lane: Lane | None = None
        self._cancel: Callable[[], None] | None = None
        self._waiting = self._closed = False

    def soon(self) -> None:
        """Any thread may call it."""
        if not self._waiting:
            self._waiting = True
            self._host.dispatch(self._run)

    def within(self, seconds: float) -> None:
        if self._cancel is None and not self._closed:
            self._lane = self._lane or self._host.clock.lane()
            self._cancel = self._lane.post(partial(self._host.dispatch, self._due), seconds)

    def close(self) -> None:
        self._closed = True
        if self._lane:
            self._lane.close()

    def _due(self) -> None:
        self._cancel = None
        self._run()

    def _run(self) -> None:
        self._waiting = False
        if not self._closed:
            self._call()
