"""The open document and its current page, which all the viewer's windows follow."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, Signal

from .. import Document, Host, HostAction, Media, PdfMediaError, Policy, Rect, Session, events
from .notices import notice_for, notice_for_error
from .origin import Origin

_MOST_JUMPS = 16
"""Pages may send the reader to one another as they open."""

ClipKey = tuple[int | None, Rect | None, str]


def key_of(media: Media) -> ClipKey:
    """What a clip keeps when its file is loaded again: its page, its place and its name."""
    return media.page, media.rect, media.name


class Reading(QObject):
    """The document that is being read. It has no widget, and tells of each change by a signal."""

    replaced = Signal()
    """`document` is another, or None. The one before is closed straight after, and `turned` follows."""
    turned = Signal(int)
    """This page is now current. Its triggers fire straight after."""
    happened = Signal(object)
    """An event of the document's."""
    requested = Signal(object)
    """A HostAction to perform."""
    said = Signal(str)
    """A sentence for the user."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self.policy = Policy()
        """For the documents that are loaded from now on."""
        self.origin: Origin | None = None
        self.document: Document | None = None
        self.page = self.page_count = self._jumps = 0

    @property
    def sessions(self) -> tuple[Session, ...]:
        return self.document.sessions if self.document else ()

    def load(self, origin: Origin, page: int = 1) -> None:
        """Show this document in place of the other, which stays if it raises. Call `begin` next."""
        document = origin.open(self._host, self.policy)
        document.subscribe(partial(self._on_event, document))
        self._replace(origin, document)
        self.page = min(page, self.page_count)
        self.turned.emit(self.page)

    def begin(self, *, keep_page: bool) -> None:
        """Fire the triggers of the document's opening. Unless `keep_page`, they may choose the page."""
        if keep_page:
            self._report(None)
        self._report(self.page)

    def close(self) -> None:
        self._replace(None, None)

    def go_to(self, page: int) -> None:
        if page != self.page and 1 <= page <= self.page_count and self._jumps < _MOST_JUMPS:
            self.page = page
            self.turned.emit(page)
            self._report(page)

    def step(self, pages: int) -> None:
        self.go_to(self.page + pages)

    def stop_clips(self) -> None:
        for session in self.sessions:
            session.stop()

    def _replace(self, origin: Origin | None, document: Document | None) -> None:
        before, self.origin, self.document = self.document, origin, document
        self.page, self.page_count = 0, document.page_count if document else 0
        self.replaced.emit()
        if before:
            before.close()

    def _report(self, page: int | None) -> None:
        """Tell the document what is in view. With no page, the actions that come of it are dropped."""
        self._jumps += 1
        try:
            actions: Iterable[HostAction] = self.document.view(page) if self.document else ()
            for action in actions if page else ():
                self.requested.emit(action)
        except PdfMediaError as error:
            self.said.emit(notice_for_error(error))
        finally:
            self._jumps -= 1

    def _on_event(self, document: Document, event: events.Event) -> None:
        if document is not self.document:
            return
        if notice := notice_for(event):
            self.said.emit(notice)
        self.happened.emit(event)
