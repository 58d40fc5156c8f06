"""The widget that paints a page's picture."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

_BLANK = QColor("#202124")


class PageSheet(QWidget):
    """A whole page: its picture, or else a blank with the reason why there is none."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._image: QImage | None = None
        self._problem = ""
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_image(self, image: QImage | None, problem: str = "") -> None:
        self._image, self._problem = image, problem
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._image:
                self._paint_image(painter, self._image)
                return
            painter.fillRect(self.rect(), _BLANK)
            painter.setPen(QColor("white"))
            painter.drawText(
                self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._problem
            )

    def _paint_image(self, painter: QPainter, image: QImage) -> None:
        """One that is a pixel off is stretched without smoothing, which would blur it and cost much more."""
        off = abs(image.width() - self.width() * self.devicePixelRatioF())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, off > 1)
        painter.drawImage(self.rect(), image)
