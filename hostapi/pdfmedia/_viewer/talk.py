"""One talk, from the question at its start to Esc."""

import time
from collections import deque
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QWidget

from .blanking import Blanking
from .clicker import Clicker
from .notes import NotesLayout
from .page import PageView
from .questions import Questions
from .reading import Reading
from .speaker import SpeakerWindow
from .stage import Stage, choose_monitors
from .timed_pages import TimedPages

ONE_MONITOR = "There is one monitor, so the speaker's window is not shown. Connect another, unmirrored."
_HINT_MILLISECONDS = 4000
_MOST_NOTICES = 3


@dataclass(frozen=True)
class TalkOptions:
    """How the user wants to present."""

    monitor: int | None = None
    """The audience's, counted from 1."""
    speaker: bool = False
    """Whether to show the speaker's window."""
    notes: str | None = None
    """The side of a page on which its notes stand, as in NotesLayout."""


class Talk(QObject):
    """The state of presenting. It lasts whatever the desktop does to the window, and through a reload."""

    left = Signal()
    """The speaker wants to end it."""

    def __init__(
        self, window: QWidget, reading: Reading, pages: PageView, questions: Questions, options: TalkOptions
    ) -> None:
        """Take the clicker's keys. `take_stage` does the rest, once the consents have been asked."""
        super().__init__(window)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        self._window, self._reading, self._pages, self._questions = window, reading, pages, questions
        self._options, self._layout = options, NotesLayout(options.notes, options.speaker)
        self._home, self._began = "", 0.0
        self.speaker: SpeakerWindow | None = None
        self.notices: deque[str] = deque(maxlen=_MOST_NOTICES)
        """The latest, which the audience has not seen."""
        self._stage = Stage(window, application)
        self._blanking = Blanking(self, reading, pages, self._stage)
        self._clicker = clicker = Clicker(self, application)
        clicker.stepped.connect(self.step)
        clicker.jumped.connect(self._jump)
        clicker.escaped.connect(self._escape)
        clicker.blanked.connect(lambda: self._blanking.set(not self._blanking.is_on))
        clicker.typed.connect(self._tell_speaker)
        self._blanking.changed.connect(self._tell_speaker)
        reading.said.connect(self._note)

    def take_stage(self) -> None:
        self._home, self._began = self._window.screen().name(), time.monotonic()
        self._place()
        self._stage.monitors_changed.connect(self._place)
        self._reading.turned.connect(self._stage.restore)
        self._reading.replaced.connect(self._keep_awake)
        self._keep_awake()
        self._timed = TimedPages(self, self._reading, self._pages, self._blanking)

    def end(self, *, closing: bool) -> None:
        self._blanking.set(False)
        self._keep_awake(False)
        self._clicker.close()
        self._drop_speaker()
        self._stage.leave(closing=closing)
        self._questions.window = self._window
        self._pages.set_presenting(False)
        self.deleteLater()

    def step(self, pages: int) -> None:
        """From a black screen, the first step only brings the slide back."""
        if self._blanking.is_on:
            self._blanking.set(False)
        else:
            self._reading.step(pages)

    def _keep_awake(self, always: bool = True) -> None:
        if document := self._reading.document:
            document.keep_awake(always)

    def _jump(self, page: int) -> None:
        count = self._reading.page_count
        if page == 0 or page > count:
            self._note(f"There is no slide {page}. The last is {count}.")
        else:
            self._reading.go_to(count if page < 0 else page)
            self._blanking.set(False)

    def _escape(self) -> None:
        if self._blanking.is_on:
            self._blanking.set(False)
        elif windows := self._stage.clip_windows():
            windows[-1].close()
        else:
            self.left.emit()

    def _place(self) -> None:
        """Share the monitors out, at the start and whenever one comes, goes or moves."""
        audience, own = choose_monitors(self._options.monitor, self._options.speaker, self._home)
        if own is None:
            self._drop_speaker()
        elif self.speaker is None:
            self.speaker = self._make_speaker()
        self._pages.set_presenting(True, self._layout.slide, controller=False if self.speaker else None)
        self._stage.arrange(audience, {self.speaker: own} if self.speaker and own else {})
        if self._options.speaker and not own:
            self._hint(ONE_MONITOR)
        self._questions.window = self.speaker
        self._clicker.listen()
        self._tell_speaker()

    def _make_speaker(self) -> SpeakerWindow:
        speaker = SpeakerWindow(self._reading, self._layout, self._began)
        speaker.addActions(self._window.actions())
        speaker.stepped.connect(self.step)
        speaker.closed.connect(self.left)
        speaker.clock_reset.connect(self._reset_clock)
        return speaker

    def _drop_speaker(self) -> None:
        if speaker := self.speaker:
            self.speaker = None
            speaker.release()

    def _reset_clock(self) -> None:
        self._began = time.monotonic()
        if self.speaker:
            self.speaker.began = self._began

    def _hint(self, text: str) -> None:
        label = QLabel(text, self._pages)
        label.setStyleSheet("color: white; background: #202124; padding: 8px")
        label.show()
        QTimer.singleShot(_HINT_MILLISECONDS, label, label.deleteLater)

    def _note(self, notice: str) -> None:
        line = f"Slide {self._reading.page}: {notice}"
        if line not in self.notices:
            self.notices.appendleft(line)
            self._tell_speaker()

    def _tell_speaker(self) -> None:
        if self.speaker:
            digits = self._clicker.digits
            state = f"Enter goes to {digits}" if digits else "The screen is black" * self._blanking.is_on
            self.speaker.show_state(state, self.notices)
