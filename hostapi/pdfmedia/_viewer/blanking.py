"""The black screen with which a speaker turns the audience's eyes from the slide."""

from PySide6.QtCore import QObject, Signal

from .. import Session, State, events
from .page import PageView
from .reading import ClipKey, Reading, key_of
from .stage import Stage


class Blanking(QObject):
    """While it is on, the slide and the clips' windows are hidden, and every clip waits."""

    changed = Signal()

    def __init__(self, parent: QObject, reading: Reading, pages: PageView, stage: Stage) -> None:
        super().__init__(parent)
        self._reading, self._pages, self._stage = reading, pages, stage
        self.is_on = False
        self._paused: set[ClipKey] = set()
        """A reload gives these clips new sessions."""
        reading.happened.connect(self._on_event)

    def set(self, on: bool) -> None:
        if on == self.is_on:
            return
        self.is_on = on
        self._pages.set_blank(on)
        self._stage.conceal_clips(on)
        paused, self._paused = self._paused, set()
        for session in self._reading.sessions:
            if on:
                self._pause(session)
            elif key_of(session.media) in paused:
                session.resume()
        self.changed.emit()

    def _pause(self, session: Session) -> None:
        if session.state is State.PLAYING:
            self._paused.add(key_of(session.media))
            session.pause()

    def _on_event(self, event: events.Event) -> None:
        """A clip may have been opening when the screen went black, or be started by a script."""
        if self.is_on and isinstance(event, events.Started):
            self._stage.conceal_clips(True)
            self._pause(event.session)
