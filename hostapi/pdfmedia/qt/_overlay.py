"""The transparent widget that gives a page widget working media."""

import contextlib
import html
import threading
from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from pdfmedia_core.errors import DocumentError, PdfMediaError
from pdfmedia_core.geometry import Rect
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, HostAction, Media
from pdfmedia_core.model.system import System
from pdfmedia_core.reasons import Reason
from pdfmedia_core.text import printable

from .. import events
from .._base.frames import Frame
from .._base.log import log
from .._document.document import Document
from .._playback.summary import summarise
from ._host import QtHost
from ._hotspot import Hotspot
from ._picture import to_qimage
from ._view import MediaView


class MediaOverlay(QWidget):
    """Covers `page_widget`, which shows one whole page, and follows its size.

    It draws posters, play badges and refusals, plays clips in place, and reports the pointer to the document.
    Mouse events that hit no annotation go on to the page widget.
    """

    action = Signal(object)
    """A HostAction that a click or a key has led to, such as GoTo."""

    def __init__(self, page_widget: QWidget, document: Document, page: int | None = None) -> None:
        if not isinstance(document.host, QtHost) or document.host.detached:
            raise ValueError("Open the document with host=QtHost(widget).")
        super().__init__(page_widget)
        self._document, self._host = document, document.host
        self._page: int | None = None
        self._hotspots: list[Hotspot] = []
        self._views: list[MediaView] = []
        offers, offer = internals(document.host).offers, self._offer
        offers.add(offer)
        self.destroyed.connect(lambda: offers.discard(offer))
        unsubscribe = document.subscribe(self._on_event)
        self.destroyed.connect(lambda: unsubscribe())
        page_widget.installEventFilter(self)
        self.setMouseTracking(True)
        self.setGeometry(page_widget.rect())
        self.set_page(page)
        self.show()

    def set_page(self, page: int | None) -> None:
        """Say which page the widget now shows. The reader still tells the document, with `Document.view`."""
        self._page = page
        self._rebuild()

    def _rebuild(self) -> None:
        for hotspot in self._hotspots:
            hotspot.blockSignals(True)  # Hiding one that has the focus tabs to the next.
        for hotspot in self._hotspots:
            hotspot.hide()
            hotspot.deleteLater()
        self._hotspots = []
        if self._page is not None:
            document, self._size = self._document, self._document.page_size(self._page)
            media = {each.annotation: each for each in reversed(document.media(self._page))}
            shown = [each for each in media if each and each.page == self._page and document.layers.shows(each)]
            for annotation in dict.fromkeys([*document.annotations(self._page), *shown]):
                hotspot = Hotspot(annotation, media.get(annotation), self)
                hotspot.clicked.connect(partial(self._perform, partial(document.activate, annotation)))
                hotspot.tabbed.connect(self._on_tab)
                hotspot.lower()
                hotspot.show()
                self._hotspots.append(hotspot)
            self._order_tabs()
            for host_view in list(internals(self._host).views):
                self._offer(host_view)
            if work := [(each, each.media) for each in self._hotspots if each.media]:
                arguments = work, internals(document).snapshot()
                threading.Thread(
                    target=self._study, args=arguments, name="pdfmedia-overlay", daemon=True
                ).start()
        self._lay_out()

    def _order_tabs(self) -> None:
        """Tab leads from the page to its annotations, before the reader's other controls."""
        previous = self.parentWidget()
        while previous and not previous.focusPolicy() & Qt.FocusPolicy.TabFocus:
            previous = previous.parentWidget()
        for hotspot in self._hotspots:
            if previous:
                QWidget.setTabOrder(previous, hotspot)
            previous = hotspot

    def _study(self, work: list[tuple[Hotspot, Media]], snapshot: Callable[[], System]) -> None:
        """Off the GUI thread, since it loads players and reads media."""
        document = self._document
        try:
            system = snapshot()
            for hotspot, media in work:
                decision = document.decide(media, system)
                refusal = "" if decision.viable else _refusal(media, decision.reasons)
                document.host.dispatch(partial(self._dress, hotspot, refusal, None))
                # Every other poster is an appearance, which the page's renderer has drawn.
                if media.kind == "movie" and (poster := document.poster(media, 2)):
                    document.host.dispatch(partial(self._dress, hotspot, refusal, poster))
        except PdfMediaError as error:
            log.debug("The overlay stopped studying its page: %s", error)

    def _dress(self, hotspot: Hotspot, refusal: str, poster: Frame | None) -> None:
        if isValid(hotspot):
            hotspot.poster = to_qimage(poster) if poster else None
            hotspot.set_refusal(refusal or hotspot.refusal)

    def _offer(self, view: MediaView) -> None:
        """Take the view of a session if it plays on this page."""
        session = view.session
        if (
            session.media.page == self._page
            and session.media.rect
            and session in self._document.sessions
            and isValid(view)
        ):
            if view.parent() is not self:
                view.setParent(self)
                self._views.append(view)
            self._lay_out()
            view.placed()
            if any(each.hasFocus() and each.annotation is session.media.annotation for each in self._hotspots):
                view.setFocus()

    def _lay_out(self) -> None:
        self._views = [view for view in self._views if isValid(view) and view.parent() is self]
        playing = {session.media.annotation for session in self._document.sessions}
        for hotspot in self._hotspots:
            hotspot.setGeometry(self._place(hotspot.annotation.rect))
            hotspot.set_playing(hotspot.annotation in playing)
        for view in self._views:
            media = view.session.media
            here = media.page == self._page and not view.over
            if here and media.rect:
                view.setGeometry(self._place(media.rect))
            view.setVisible(here)

    def _place(self, rect: Rect) -> QRect:
        across, down = self.width() / self._size[0], self.height() / self._size[1]
        reach = QRectF(-1e4, -1e4, self.width() + 2e4, self.height() + 2e4)
        return (
            QRectF(rect.x * across, rect.y * down, rect.width * across, rect.height * down)
            .intersected(reach)
            .toRect()
        )

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.LayersChanged):
            focused = next((each.annotation for each in self._hotspots if each.hasFocus()), None)
            self._rebuild()
            for hotspot in self._hotspots:
                if hotspot.annotation is focused:
                    hotspot.setFocus()
        elif isinstance(event, events.Started | events.Ended | events.Failed):
            media = event.session.media
            for hotspot in self._hotspots:
                if hotspot.annotation is media.annotation and not isinstance(event, events.Ended):
                    hotspot.set_refusal(
                        _refusal(media, event.reasons) if isinstance(event, events.Failed) else ""
                    )
            self._lay_out()

    def _on_tab(self, annotation: Annotation | None) -> None:
        with contextlib.suppress(DocumentError):  # The focus also moves when the reader closes.
            self._perform(partial(self._document.set_focus, annotation))

    def _perform(self, report: Callable[[], Iterable[HostAction]]) -> None:
        for action in report():
            self.action.emit(action)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
            self._lay_out()
        return False

    def _point(self, event: QMouseEvent, report: Callable[[int, float, float], list[HostAction]]) -> None:
        if self._page is None:
            event.ignore()
            return
        at: QPointF = event.position()
        point = self._page, at.x() * self._size[0] / self.width(), at.y() * self._size[1] / self.height()
        hit = self._document.hit_test(*point)
        hotspot = next(
            (each for each in self._hotspots if each.geometry().contains(at.toPoint()) and each.refusal), None
        )
        self.setToolTip(
            f"<p style='white-space:pre-wrap'>{html.escape(hotspot.refusal)}</p>" if hotspot else ""
        )
        self.setCursor(Qt.CursorShape.PointingHandCursor) if hit else self.unsetCursor()
        event.setAccepted(hit is not None)
        self._perform(partial(report, *point))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point(event, self._document.pointer_moved)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._point(event, self._document.pointer_pressed)
        else:
            event.ignore()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._point(event, self._document.pointer_released)
        else:
            event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        with contextlib.suppress(DocumentError):  # The pointer also leaves when the reader closes.
            self._perform(self._document.pointer_left)


def _refusal(media: Media, reasons: tuple[Reason, ...]) -> str:
    return "\n\n".join(
        filter(None, ("This cannot play. " + summarise(reasons), printable(media.alternate_text, 300)))
    )
