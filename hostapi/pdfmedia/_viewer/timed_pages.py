"""Pages that turn by themselves during a talk (12.4.4.1)."""

import contextlib

from PySide6.QtCore import QObject, Qt, QTimer

from .. import PdfMediaError
from .blanking import Blanking
from .page import PageView
from .reading import Reading

_AFTER_GOING_BACK = 2.0
"""The fewest seconds for a page that the speaker has gone back to, who could not pass a quick one otherwise."""
_LONGEST = 2_000_000
"""Seconds that a QTimer can hold."""


class TimedPages(QObject):
    """A page's time runs from when it is on show, and starts again after a black screen."""

    def __init__(self, parent: QObject, reading: Reading, pages: PageView, blanking: Blanking) -> None:
        super().__init__(parent)
        self._reading, self._pages, self._blanking = reading, pages, blanking
        self._page, self._went_back = reading.page, False
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: reading.step(1))
        reading.turned.connect(self._on_turn)
        pages.drawn.connect(self._on_drawn)
        blanking.changed.connect(self._restart)
        self._restart()

    def _on_turn(self, page: int) -> None:
        self._page, self._went_back = page, page == self._page - 1
        self._restart()

    def _on_drawn(self) -> None:
        if not self._timer.isActive():
            self._restart()

    def _restart(self) -> None:
        self._timer.stop()
        document = self._reading.document
        if document and self._pages.is_drawn and not self._blanking.is_on:
            with contextlib.suppress(PdfMediaError):  # The view has told of it.
                if (seconds := document.page_duration(self._reading.page)) is not None:
                    seconds = max(seconds, _AFTER_GOING_BACK * self._went_back)
                    self._timer.start(round(1000 * min(seconds, _LONGEST)))
