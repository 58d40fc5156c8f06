"""Loading the file again when it has been compiled again."""

import contextlib
import os
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from .. import PdfMediaError, Session, State, events
from .origin import Origin, stamp_of
from .reading import ClipKey, Reading, key_of

_POLL_MILLISECONDS = 250
_TAIL = 1024
"""The end-of-file marker stands within this many bytes of the end."""


def is_whole(path: Path) -> bool:
    """Whether the file ends as a PDF does. One that is cut short would open too, by repair, and lack pages."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - _TAIL, 0))
        _, marker, rest = file.read(_TAIL).rpartition(b"%%EOF")
        return bool(marker) and b"obj" not in rest and b"stream" not in rest
    return False


class _Progress(NamedTuple):
    position: float
    paused: bool


class Reloader(QObject):
    """Watches the file, and loads it once it has changed, is whole, and has stood still for a moment.

    It polls. A watcher of the system's loses a file that is replaced, linked, or on another machine.
    """

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading)
        self._reading = reading
        self._seen: object = None
        self._broken: object = None
        """The stamp of a version that could not be loaded."""
        self._resuming: dict[Session, _Progress] = {}
        reading.happened.connect(self._on_event)
        timer = QTimer(self, interval=_POLL_MILLISECONDS)
        timer.timeout.connect(self._poll)
        timer.start()

    def _poll(self) -> None:
        origin = self._reading.origin
        if origin is None or not isinstance(origin.source, Path):
            return
        before, self._seen = self._seen, stamp_of(origin.source)
        changed = self._seen == before and self._seen not in (None, origin.stamp, self._broken)
        # A dialog may have been opened by the document, which must outlast it.
        if changed and not QApplication.activeModalWidget() and is_whole(origin.source):
            self._reload(origin)

    def _reload(self, origin: Origin) -> None:
        reading = self._reading
        running = {
            key_of(each.media): _Progress(each.position, each.state is State.PAUSED)
            for each in reading.sessions
            if each.state is not State.OPENING
        }
        try:
            reading.load(origin, reading.page)
            reading.begin(keep_page=True)
            self._carry_on(running)
        except PdfMediaError as error:
            self._broken = self._seen
            reading.said.emit(f"The file has changed, and cannot be loaded again. {error}")

    def _carry_on(self, running: dict[ClipKey, _Progress]) -> None:
        """A clip that the page still has in the same place goes on from where it was."""
        document = self._reading.document
        assert document
        started = {key_of(each.media): each for each in document.sessions}
        self._resuming = {}
        for media in document.media(self._reading.page):
            if progress := running.pop(key := key_of(media), None):
                self._resuming[started.get(key) or document.play(media, paused=True)] = progress

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Started) and (progress := self._resuming.pop(event.session, None)):
            event.session.seek(progress.position)
            event.session.pause() if progress.paused else event.session.resume()
