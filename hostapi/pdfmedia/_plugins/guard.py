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


class PluginLate(PluginFault):
    """A plugin has not answered in time. It may still do so."""


class GuardedCall(Generic[T]):
    """A call that starts at once, on a thread of its own."""

    def __init__(self, call: Callable[[], T], timeout: float) -> None:
        self._timeout, self._deadline = timeout, time.monotonic() + timeout
        self._values: list[T] = []
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=(call,), name="pdfmedia-plugin", daemon=True)
        self._thread.start()

    @property
    def is_late(self) -> bool:
        """Whether it is still running after its time."""
        return not (self._values or self._error) and time.monotonic() >= self._deadline

    def _run(self, call: Callable[[], T]) -> None:
        try:
            self._values.append(call())
        except BaseException as error:
            self._error = error

    def result(self) -> T:
        """Raises a PdfMediaError: the plugin's own, or one that stands for what it did."""
        while self._thread.is_alive() and (left := self._deadline - time.monotonic()) > 0:
            self._thread.join(left)
        if self._values:
            return self._values[0]
        if isinstance(self._error, PdfMediaError):
            raise self._error
        if self._error:
            raise PluginFault(explain(self._error))
        raise PluginLate(f"It did not answer within {self._timeout:g} seconds.")
