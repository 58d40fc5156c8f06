"""The scrolling view of one page, drawn off the GUI thread."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget
from shiboken6 import isValid

from .. import Document, Frame, PdfMediaError
from ..qt import MediaOverlay, to_qimage
from ..scene import SceneOptions

_MARGIN = 16
_LARGEST_SIDE = 6000
_DESK, _STAGE = QColor("#3c4043"), QColor("black")


class _Sheet(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image: QImage | None = None
        self.problem = ""
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(self.rect(), self.image)
            else:
                painter.fillRect(self.rect(), QColor("white"))
                painter.setPen(QColor("black"))
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.problem
                )


class PageView(QScrollArea):
    zoomed = Signal(float)
    turned = Signal(int)
    """The wheel asks for the page before or after."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = _Sheet()
        self.zoom, self._fits, self._margin = 1.0, True, _MARGIN
        self._document: Document | None = None
        self._page, self._wheel = 1, 0
        self._options = SceneOptions(draw_posters=False)
        self._cancel: Callable[[], None] = lambda: None
        self.setWidget(self.sheet)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Page")
        self.set_presenting(False)

    def attach(self, document: Document) -> MediaOverlay:
        self._document, self._lane = document, document.host.clock.lane()
        self._overlay = MediaOverlay(self.sheet, document, options=self._options)
        return self._overlay

    def detach(self) -> None:
        self._document = None
        self._lane.close()
        self._lane.join(5)
        self._overlay.set_page(None)

    def show_page(self, page: int) -> None:
        self._page, self.sheet.image, self.sheet.problem = page, None, ""
        self.sheet.setAccessibleName(f"Page {page}")
        self.verticalScrollBar().setValue(0)
        self._rescale()
        self._overlay.set_page(page)
        self.sheet.update()

    def scroll_to(self, x: float, y: float) -> None:
        """Bring this point of the page to the top left."""
        self.horizontalScrollBar().setValue(round(x * self.zoom))
        self.verticalScrollBar().setValue(round(y * self.zoom))

    def set_zoom(self, zoom: float | None) -> None:
        """None fits the page to the window."""
        self._fits, self.zoom = zoom is None, min(max(zoom or 1, 0.1), 8)
        self._rescale()

    def set_presenting(self, presenting: bool) -> None:
        palette = self.viewport().palette()
        palette.setColor(QPalette.ColorRole.Window, _STAGE if presenting else _DESK)
        self.viewport().setPalette(palette)
        self._margin, self._options.presenting = 0 if presenting else _MARGIN, presenting
        self.set_zoom(None)

    def redraw(self) -> None:
        if document := self._document:
            size = document.page_size(self._page)
            scale = min(self.sheet.width() * self.devicePixelRatioF() / size[0], _LARGEST_SIDE / max(size))
            self._cancel()
            self._cancel = self._lane.post(partial(self._render, document, self._page, scale))

    def _render(self, document: Document, page: int, scale: float) -> None:
        try:
            document.host.dispatch(partial(self._rendered, page, document.render_page(page, scale), ""))
        except PdfMediaError as error:
            document.host.dispatch(partial(self._rendered, page, None, str(error)))

    def _rendered(self, page: int, frame: Frame | None, problem: str) -> None:
        if isValid(self) and page == self._page:
            self.sheet.image, self.sheet.problem = to_qimage(frame) if frame else None, problem
            self.sheet.update()

    def _rescale(self) -> None:
        if self._document is None:
            return
        width, height = self._document.page_size(self._page)
        if self._fits:
            room = self.maximumViewportSize() - QSize(2 * self._margin, 2 * self._margin)
            self.zoom = max(min(room.width() / width, room.height() / height), 1e-9)
        self.zoom = min(self.zoom, 30000 / max(width, height))
        self.sheet.resize(max(int(width * self.zoom), 1), max(int(height * self.zoom), 1))
        self._document.set_zoom(self.zoom)
        self.zoomed.emit(self.zoom)
        self.redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fits:
            self._rescale()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().y()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * 1.25 ** (turn / 120))
        elif self.verticalScrollBar().maximum():
            super().wheelEvent(event)
        else:
            self._wheel += turn
            if abs(self._wheel) >= 120:
                self.turned.emit(-1 if self._wheel > 0 else 1)
                self._wheel = 0
