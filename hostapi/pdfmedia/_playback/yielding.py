"""Reading in the background, without taking the processor from a clip that plays."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from pdfmedia_core.sources.base import Source

T = TypeVar("T")

_NICENESS = 10
"""At the lowest priority, a thread that holds Python's lock could keep the host's waiting."""


class YieldingSource(Source):
    """While `yields()`, it is read at a low priority. One read may have to inflate hundreds of megabytes."""

    def __init__(self, source: Source, yields: Callable[[], bool]) -> None:
        self._source, self._yields = source, yields

    def read_at(self, offset: int, count: int) -> bytes:
        return self._call(partial(self._source.read_at, offset, count))

    def size(self) -> int | None:
        return self._call(self._source.size)

    def _call(self, call: Callable[[], T]) -> T:
        if not self._yields():
            return call()
        # A thread cannot take its priority back, so each call has its own.
        with ThreadPoolExecutor(1, "pdfmedia-read", _lower_priority) as thread:
            return thread.submit(call).result()


def _lower_priority() -> None:
    if sys.platform == "linux":  # Elsewhere this would lower the whole process.
        with contextlib.suppress(OSError):
            thread = threading.get_native_id()
            os.setpriority(os.PRIO_PROCESS, thread, os.getpriority(os.PRIO_PROCESS, thread) + _NICENESS)
