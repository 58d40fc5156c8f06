"""The speaker's window. Its slide is a second view of the audience's clips, which are decoded once."""

import contextlib
import time
from collections.abc import Sequence

from PySide6.QtCore import Qt, QTime, QTimer, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from .. import PdfMediaError
from .notes import NotesLayout
from .page import PageView, whole_page
from .reading import Reading

_STYLE = """
SpeakerWindow, PageView, PageView > QWidget { background: #17181b }
QLabel { color: #9aa0a6; font-size: 17px }
QLabel#used { color: white; font-size: 44px }
QLabel#clock { font-size: 26px }
QLabel#state { color: #8ab4f8; font-weight: bold }
QLabel#notices { color: #fdd663; font-size: 15px }
QPushButton { color: #9aa0a6; background: #2a2c30; border: none; border-radius: 4px; padding: 6px 12px }
QPushButton:hover { color: white }
"""


class SpeakerWindow(QWidget):
    """The slide with its clips' controllers, the next slide, the notes, the time used and the notices."""

    closed = Signal()
    stepped = Signal(int)
    clock_reset = Signal()

    def __init__(self, reading: Reading, layout: NotesLayout, began: float) -> None:
        super().__init__()
        self._reading, self._layout = reading, layout
        self.began = began
        """When the talk did, by `time.monotonic`."""
        self.slide, self.next, self.notes = PageView(), PageView(offset=1, live=False), PageView(live=False)
        self.slide.set_presenting(True, layout.slide, controller=True)
        self.next.set_presenting(True, layout.slide)
        self.notes.set_presenting(True, lambda *size: layout.notes(*size) or whole_page(*size))
        self._title, self._next_title, self._notes_title = _label(), _label(), _label(text="Notes")
        self._used, self._clock, self._state, self._notices = map(_label, ("used", "clock", "state", "notices"))
        self.setWindowTitle("Speaker — pdfmedia")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setStyleSheet(_STYLE)
        self._lay_out()
        for view, name in ((self.slide, "Slide"), (self.next, "Next slide"), (self.notes, "Notes")):
            view.setAccessibleName(name)
            view.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
            view.stepped.connect(self.stepped)
            view.follow(reading)
        self.slide.setFocus()
        reading.turned.connect(self._show_page)
        self._show_page(reading.page)
        ticker = QTimer(self, interval=250)
        ticker.timeout.connect(self._show_time)
        ticker.start()
        self._show_time()

    def show_state(self, state: str, notices: Sequence[str]) -> None:
        self._state.setText(state)
        self._notices.setText("\n".join(notices))

    def release(self) -> None:
        """Take the window away, without `closed`."""
        self.hide()
        for view in (self.slide, self.next, self.notes):
            view.release()
        self.deleteLater()

    def _lay_out(self) -> None:
        reset = QPushButton("Reset")
        reset.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        reset.clicked.connect(self.clock_reset)
        self._notices.setWordWrap(True)
        self._notices.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._notices.setMinimumWidth(1)  # A long word must not widen the window,
        self._notices.setFixedHeight(76)  # nor a long notice move the slide.
        heading, times, left, right = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(), QVBoxLayout()
        heading.addWidget(self._title, 1)
        heading.addWidget(self._state)
        times.addWidget(self._used)
        times.addWidget(reset)
        times.addStretch()
        times.addWidget(self._clock)
        left.addLayout(heading)
        left.addWidget(self.slide, 1)
        left.addWidget(self._notices)
        left.addLayout(times)
        for widget in (self._next_title, self.next, self._notes_title, self.notes):
            right.addWidget(widget, isinstance(widget, PageView))
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(24, 18, 24, 14)
        grid.setHorizontalSpacing(24)
        times.setSpacing(16)
        left.setSpacing(8)
        right.setSpacing(8)
        grid.addLayout(left, 0, 0)
        grid.addLayout(right, 0, 1)

    def _show_page(self, page: int) -> None:
        document, count = self._reading.document, self._reading.page_count
        self._title.setText(f"Slide {page} of {count}")
        self._next_title.setText("Next" if page < count else "This is the last slide")
        with contextlib.suppress(PdfMediaError):  # The views tell of it.
            has_notes = bool(document and self._layout.notes(*document.page_size(page)))
            self._notes_title.setVisible(has_notes)
            self.notes.setVisible(has_notes)
            self._grid.setColumnStretch(0, 4 if has_notes else 6)
            self._grid.setColumnStretch(1, 3)

    def _show_time(self) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self.began), 60)
        self._used.setText(f"{minutes}:{seconds:02}")
        self._clock.setText(QTime.currentTime().toString("HH:mm"))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()


def _label(name: str = "", text: str = "") -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    label.setObjectName(name)
    return label
