"""Calling a plugin's code so that neither an exception nor a hang gets past."""

import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from pdfmedia_core.errors import PdfMediaError

from .._base.log import explain

T = TypeVar("T")


class PluginFault(PdfMediaError):
    """A plugin raised, hung or answered with nonsense."""


class GuardedCall(Generic[T]):
    """A call that starts at once, on a thread of its own."""

    def __init__(self, call: Callable[[], T], timeout: float) -> None:
        self._timeout, self._deadline = timeout, time.monotonic() + timeout
        self._values: list[T] = []
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=(call,), name="pdfmedia-plugin", daemon=True)
        self._thread.start()

    def _run(self, call: Callable[[], T]) -> None:
        try:
            self._values.append(call())
        except BaseException as error:
            self._error = error

    def result(self) -> T:
        """Raises a PdfMediaError: the plugin's own, or one that stands for what it did."""
        self._thread.join(max(self._deadline - time.monotonic(), 0))
        if self._values:
            return self._values[0]
        if isinstance(self._error, PdfMediaError):
            raise self._error
        raise PluginFault(explain(self._error or f"It did not answer within {self._timeout:g} seconds."))
