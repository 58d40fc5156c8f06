"""Waiting for a plugin's hook on the host's thread, and making for it the calls that belong there."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import TypeVar

from .guard import GuardedCall

T = TypeVar("T")

_hook_thread = threading.local()


def wait_for_hook(hook: Callable[[], T], timeout: float) -> T:
    """The result of a guarded call, for which this thread makes calls in the meantime."""
    calls: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()

    def run() -> T:
        _hook_thread.calls = calls
        try:
            return hook()
        finally:
            calls.put(None)

    deadline, guarded = time.monotonic() + timeout, GuardedCall(run, timeout)
    with contextlib.suppress(queue.Empty):
        while (left := deadline - time.monotonic()) > 0 and (waiting := calls.get(timeout=left)):
            waiting()
    return guarded.result()


def on_host_thread(call: Callable[[], T]) -> T:
    """Make the call. Inside `wait_for_hook`, the thread that waits makes it.

    A hook that is past its time is no longer waited for, so it never gets further than this.
    """
    if (calls := getattr(_hook_thread, "calls", None)) is None:
        return call()
    answer: Future[T] = Future()
    calls.put(partial(answer_with, call, answer))
    return answer.result()


def answer_with(call: Callable[[], T], answer: Future[T]) -> None:
    """Make the call, and give its result or its exception to the thread that waits for `answer`."""
    try:
        answer.set_result(call())
    except Exception as error:
        answer.set_exception(error)
