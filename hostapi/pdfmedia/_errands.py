"""Waiting for a plugin's hook on the host's thread, and making for it the calls that belong there."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import TypeVar

from ._guard import Guarded

T = TypeVar("T")

_hook_thread = threading.local()


def attend(hook: Callable[[], T], timeout: float) -> T:
    """The result of a guarded call, whose errands run on this thread in the meantime."""
    errands: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()

    def run() -> T:
        _hook_thread.errands = errands
        try:
            return hook()
        finally:
            errands.put(None)

    deadline, guarded = time.monotonic() + timeout, Guarded(run, timeout)
    with contextlib.suppress(queue.Empty):
        while (left := deadline - time.monotonic()) > 0 and (waiting := errands.get(timeout=left)):
            waiting()
    return guarded.result()


def errand(call: Callable[[], T]) -> T:
    """Make the call. Inside an attended hook, the thread that waits for the hook makes it.

    A hook that is past its time is no longer attended, so it never gets further than this.
    """
    if (errands := getattr(_hook_thread, "errands", None)) is None:
        return call()
    answer: Future[T] = Future()
    errands.put(partial(_answer, call, answer))
    return answer.result()


def _answer(call: Callable[[], T], answer: Future[T]) -> None:
    try:
        answer.set_result(call())
    except Exception as error:
        answer.set_exception(error)
