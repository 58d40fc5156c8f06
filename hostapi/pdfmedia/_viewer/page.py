"""The scrolling view of one page."""

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from .. import Document
from ..qt import MediaOverlay
from ..scene import SceneOptions
from .drawings import Drawing, Drawings

_MARGIN = 16
_LARGEST_SIDE, _LARGEST_SHEET = 6000, 30000
_PIXELS_AHEAD = 9_000_000
"""Pages that are zoomed to more than this are not drawn ahead."""
_PATIENCE_MILLISECONDS = 400
_DESK, _STAGE, _BLANK = QColor("#3c4043"), QColor("black"), QColor("#202124")


class _Sheet(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._drawing: Drawing | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_drawing(self, drawing: Drawing | None) -> None:
        self._drawing = drawing
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        drawing = self._drawing
        with QPainter(self) as painter:
            if drawing and drawing.image:
                self._paint_image(painter, drawing.image)
                return
            painter.fillRect(self.rect(), _BLANK)
            painter.setPen(QColor("white"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect(), flags, drawing.problem if drawing else "")

    def _paint_image(self, painter: QPainter, image: QImage) -> None:
        """One that is a pixel off is stretched without smoothing, which would blur it and cost much more."""
        off = abs(image.width() - self.width() * self.devicePixelRatioF())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, off > 1)
        painter.drawImage(self.rect(), image)


class PageView(QScrollArea):
    zoomed = Signal(float)
    turned = Signal(int)
    """The wheel asks for the page before or after."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = _Sheet()
        self.zoom, self._fits, self._margin = 1.0, True, _MARGIN
        self._document: Document | None = None
        self._page = self._wheel = 0
        self._options = SceneOptions(draw_posters=False)
        self._too_slow = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._too_slow.timeout.connect(self._show_drawing)
        self.setWidget(self.sheet)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Page")
        self.set_presenting(False)

    def attach(self, document: Document) -> MediaOverlay:
        self._document, self._drawings = document, Drawings(document, self._show_drawing)
        self._overlay = MediaOverlay(self.sheet, document, options=self._options)
        return self._overlay

    def detach(self) -> None:
        self._document = None
        self._drawings.want({})
        self._overlay.set_page(None)

    def show_page(self, page: int) -> None:
        """Until it is drawn the page before stays, for a moment, so that nothing flashes."""
        self._page = page
        self.sheet.setAccessibleName(f"Page {page}")
        self.verticalScrollBar().setValue(0)
        self._overlay.set_page(None)
        self._rescale()
        self._overlay.set_page(page)
        self._show_drawing() if self._drawings.get(page) else self._too_slow.start()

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

    def _show_drawing(self) -> None:
        self._too_slow.stop()
        self.sheet.show_drawing(self._drawings.get(self._page))

    def _measure(self, document: Document, page: int) -> tuple[float, QSize, float]:
        """The page's zoom, its sheet's size, and the scale to draw it at."""
        width, height = document.page_size(page)
        room = self.maximumViewportSize() - QSize(2 * self._margin, 2 * self._margin)
        zoom = max(min(room.width() / width, room.height() / height), 1e-9) if self._fits else self.zoom
        zoom = min(zoom, _LARGEST_SHEET / max(width, height))
        size = QSize(max(round(width * zoom), 1), max(round(height * zoom), 1))
        return zoom, size, min(zoom * self.devicePixelRatioF(), _LARGEST_SIDE / max(width, height))

    def _rescale(self) -> None:
        if (document := self._document) is None or not self._page:
            return
        self.zoom, size, scale = self._measure(document, self._page)
        self.sheet.resize(size)
        document.set_zoom(self.zoom)
        self.zoomed.emit(self.zoom)
        scales = {self._page: scale}
        modest = self._fits or size.width() * size.height() * self.devicePixelRatioF() ** 2 < _PIXELS_AHEAD
        for page in (self._page + 1, self._page - 1) if modest else ():
            if 1 <= page <= document.page_count:
                scales[page] = self._measure(document, page)[2]
        self._drawings.want(scales)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._rescale()
        return super().event(event)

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
