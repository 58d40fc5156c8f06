"""The scrolling view of one page."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from .. import Document, PdfMediaError, Rect
from ..qt import MediaOverlay
from ..scene import SceneOptions
from .drawings import Drawings
from .notices import notice_for_error
from .reading import Reading
from .sheet import PageSheet

Crop = Callable[[float, float], Rect]
"""Given a page's width and height, the part of it to show."""

_MARGIN = 16
_LARGEST_SIDE, _LARGEST_SHEET = 6000, 30000
_PIXELS_AHEAD = 9_000_000
"""Pages that are zoomed to more than this are not drawn ahead."""
_PATIENCE_MILLISECONDS = 400
_DESK, _STAGE = QColor("#3c4043"), QColor("black")
_CLICK_STEPS = {Qt.MouseButton.LeftButton: 1, Qt.MouseButton.RightButton: -1}


def whole_page(width: float, height: float) -> Rect:
    return Rect(0, 0, width, height)


class _Measures(NamedTuple):
    zoom: float
    seen: QSize
    sheet: QRect
    """Where the whole page lies, from the top left of what is seen."""
    scale: float
    """To draw it at."""


class PageView(QScrollArea):
    """A view that follows a Reading. It shows the page that is `offset` after the current one.

    One that is not `live` shows no clips and takes no clicks on annotations.
    """

    zoomed = Signal(float)
    drawn = Signal()
    """The page's picture is on show."""
    stepped = Signal(int)
    """The wheel, or a click during a talk, asks for the page before or after."""

    def __init__(self, *, offset: int = 0, live: bool = True) -> None:
        super().__init__()
        self._seen = QWidget()
        self.sheet = PageSheet(self._seen)
        self.zoom, self._fits = 1.0, True
        self._offset, self._live = offset, live
        self._crop: Crop = whole_page
        self._options = SceneOptions(draw_posters=False)
        self._document: Document | None = None
        self._drawings: Drawings | None = None
        self._overlay: MediaOverlay | None = None
        self._page = self._wheel = 0
        self._reloaded = False
        self._too_slow = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._too_slow.timeout.connect(self._show_drawing)
        self.setWidget(self._seen)
        self._seen.setAutoFillBackground(False)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Page")
        self._set_background(_DESK)

    def follow(self, reading: Reading) -> None:
        self._reading, self._origin = reading, reading.origin
        reading.replaced.connect(self._take_document)
        reading.turned.connect(self._take_page)
        self._take_document()
        self._take_page(reading.page)

    @property
    def is_drawn(self) -> bool:
        return bool(self._drawings and self._drawings.get(self._page))

    def scroll_to(self, x: float, y: float) -> None:
        """Bring this point of the page to the top left."""
        self.horizontalScrollBar().setValue(round(x * self.zoom))
        self.verticalScrollBar().setValue(round(y * self.zoom))

    def set_zoom(self, zoom: float | None) -> None:
        """None fits the page to the window."""
        self._fits, self.zoom = zoom is None, min(max(zoom or 1, 0.1), 8)
        self._rescale()

    def _set_background(self, colour: QColor) -> None:
        palette = self.viewport().palette()
        palette.setColor(QPalette.ColorRole.Window, colour)
        self.viewport().setPalette(palette)

    def set_presenting(self, presenting: bool, crop: Crop = whole_page, controller: bool | None = None) -> None:
        """Fit the page, with no margin during a talk. `controller` is as in SceneOptions."""
        self._options.presenting, self._crop = presenting, crop
        self._set_background(_STAGE if presenting else _DESK)
        self.set_zoom(None)
        if controller is not self._options.controller:
            self._options = replace(self._options, controller=controller)
            self._make_overlay()

    def set_blank(self, blank: bool) -> None:
        self._seen.setVisible(not blank)

    def release(self) -> None:
        """Stop following, and let go of the document."""
        self._reading.replaced.disconnect(self._take_document)
        self._reading.turned.disconnect(self._take_page)
        self._attach(None)

    def _take_document(self) -> None:
        """A file that is loaded again keeps its zoom, its place, and its old picture until there is a new."""
        before, self._origin = self._origin, self._reading.origin
        self._reloaded = self._document is not None and self._origin is before
        self._attach(self._reading.document)
        if not self._reloaded:
            self._fits = True
            self.sheet.show_image(None)

    def _attach(self, document: Document | None) -> None:
        if self._drawings:
            self._drawings.close()
        self._too_slow.stop()
        self._document, self._page = document, 0
        self._drawings = Drawings(document, self._show_drawing) if document else None
        self._make_overlay()

    def _make_overlay(self) -> None:
        if self._overlay:
            self._overlay.set_page(None)
            self._overlay.hide()
            self._overlay.deleteLater()
        self._overlay = None
        if self._document and self._live:
            self._overlay = MediaOverlay(self.sheet, self._document, options=self._options)
            self._overlay.action.connect(self._reading.requested)
            self._rescale()

    def _take_page(self, current: int) -> None:
        """Until it is drawn the page before stays, for a moment, so that nothing flashes."""
        page, reloaded, self._reloaded = current + self._offset, self._reloaded, False
        self._page = page if current and page <= self._reading.page_count else 0
        self.sheet.setAccessibleName(f"Page {page}")
        self.sheet.setVisible(bool(self._page))
        if self._overlay:
            self._overlay.set_page(None)
        self._rescale()
        if reloaded:
            return
        self.verticalScrollBar().setValue(0)
        self._show_drawing() if self.is_drawn else self._too_slow.start()

    def _show_drawing(self) -> None:
        self._too_slow.stop()
        drawing = self._drawings.get(self._page) if self._drawings else None
        if not (drawing and drawing.image) and self._origin and self._origin.has_changed:
            return  # The picture that is there stays until the file has been loaded again.
        if drawing is None:
            self.sheet.show_image(None)
            return
        if drawing.problem and self._options.presenting:  # It is not for the audience to read.
            self._reading.said.emit(drawing.problem)
        self.sheet.show_image(drawing.image, "" if self._options.presenting else drawing.problem)
        self.drawn.emit()

    def _measure(self, document: Document, page: int) -> _Measures:
        width, height = document.page_size(page)
        part, margin = self._crop(width, height), 0 if self._options.presenting else 2 * _MARGIN
        room = self.maximumViewportSize() - QSize(margin, margin)
        fitting = max(min(room.width() / part.width, room.height() / part.height), 1e-9)
        zoom = min(fitting if self._fits else self.zoom, _LARGEST_SHEET / max(width, height))

        def size(width: float, height: float) -> QSize:
            return QSize(max(round(width * zoom), 1), max(round(height * zoom), 1))

        sheet = QRect(-round(part.x * zoom), -round(part.y * zoom), 0, 0)
        sheet.setSize(size(width, height))
        scale = min(zoom * self.devicePixelRatioF(), _LARGEST_SIDE / max(width, height))
        return _Measures(zoom, size(part.width, part.height), sheet, scale)

    def _rescale(self) -> None:
        document, page = self._document, self._page
        if not (document and self._drawings and page):
            return
        try:
            self.zoom, seen, sheet, scale = self._measure(document, page)
            self._seen.resize(seen)
            self.sheet.setGeometry(sheet)
            self.zoomed.emit(self.zoom)
            scales = {page: scale}
            pixels = sheet.width() * sheet.height() * self.devicePixelRatioF() ** 2
            for neighbour in (page + 1, page - 1) if self._fits or pixels < _PIXELS_AHEAD else ():
                if 1 <= neighbour <= document.page_count:
                    scales[neighbour] = self._measure(document, neighbour).scale
            self._drawings.want(scales)
            if self._overlay:
                self._overlay.set_page(page)
        except PdfMediaError as error:
            self._reading.said.emit(notice_for_error(error))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._rescale()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fits:
            self._rescale()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Only a press that no clip or link has taken comes here."""
        if self._options.presenting and (step := _CLICK_STEPS.get(event.button())):
            self.stepped.emit(step)

    mouseDoubleClickEvent = mousePressEvent

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().y()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * 1.25 ** (turn / 120))
        elif self.verticalScrollBar().maximum():
            super().wheelEvent(event)
        else:
            self._wheel += turn
            if abs(self._wheel) >= 120:
                self.stepped.emit(-1 if self._wheel > 0 else 1)
                self._wheel = 0
