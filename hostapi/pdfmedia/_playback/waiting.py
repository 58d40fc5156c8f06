"""Waiting on the host's thread, with a host whose `run_until` may not run what it dispatches."""

import threading
import time
from collections.abc import Callable

from pdfmedia_core.errors import HostError

from .host_protocol import SessionHost

_PROBE_SECONDS = 0.25


def wait_on_host(
    host: SessionHost, host_thread: threading.Thread, done: Callable[[], bool], timeout: float | None
) -> bool:
    """Another thread can always wait. The host's own can only if dispatched calls run meanwhile."""
    if (
        threading.current_thread() is host_thread
        and not done()
        and (timeout is None or timeout > _PROBE_SECONDS)
    ):
        began, ran = time.monotonic(), threading.Event()
        host.dispatch(ran.set)
        host.run_until(ran.is_set, _PROBE_SECONDS)
        if not (ran.is_set() or host.run_until(ran.is_set, 0)):
            raise HostError(
                f"`wait` would never return: {type(host).__name__} overrides `dispatch`, and its `run_until` "
                "does not run those calls. Override `run_until` too, or subscribe to the Ended event."
            )
        timeout = timeout and max(timeout - (time.monotonic() - began), 0)
    return host.run_until(done, timeout)
