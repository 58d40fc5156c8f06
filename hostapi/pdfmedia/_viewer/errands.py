"""Slow work for a window, on a thread of its own."""

import contextlib
import threading
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from .. import PdfMediaError, printable

T = TypeVar("T")


class Errands(QObject):
    """Does work in the background, and hands over its result or its error's message on Qt's thread."""

    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._finished.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def run(self, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[str], object]) -> None:
        """Closing the document makes the work fail, which ends the thread."""

        def run() -> None:
            try:
                outcome = partial(done, work())
            except PdfMediaError as error:
                outcome = partial(failed, printable(str(error)))
            with contextlib.suppress(RuntimeError):  # The parent is gone.
                self._finished.emit(outcome)

        threading.Thread(target=run, name="pdfmedia files").start()

    def _call(self, outcome: Callable[[], object]) -> None:
        outcome()
