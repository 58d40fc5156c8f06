"""The button that stands over an annotation: its play badge, its refusal, and its keyboard focus."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QImage, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QWidget

from pdfmedia_core.model.pages import Annotation, Media
from pdfmedia_core.text import printable

from ._icons import draw_symbol

_BADGE = 56
_ROOM_FOR_WORDS = (150, 64)
_BY_TAB = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)


class Hotspot(QAbstractButton):
    """The overlay takes the mouse, so that the document decides what a click hits."""

    tabbed = Signal(object)
    """The annotation when Tab leads here, and None when it leads away. A change of window is neither."""

    def __init__(self, annotation: Annotation, media: Media | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.annotation, self.media = annotation, media
        self.poster: QImage | None = None
        self.refusal = ""
        self._playing = False
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        name = (
            f"Play {media.alternate_text or media.name or media.kind}"
            if media
            else annotation.contents or annotation.subtype
        )
        self.setAccessibleName(printable(name, 300))

    def set_refusal(self, refusal: str) -> None:
        self.refusal = refusal
        self.setAccessibleDescription(refusal)
        self.update()

    def set_playing(self, playing: bool) -> None:
        self._playing = playing
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.click()
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() in _BY_TAB:
            self.tabbed.emit(self.annotation)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() in _BY_TAB:
            self.tabbed.emit(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        box = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            if self.poster:
                painter.drawImage(box, self.poster)
            if self.refusal and box.width() >= _ROOM_FOR_WORDS[0] and box.height() >= _ROOM_FOR_WORDS[1]:
                self._explain(painter, box)
            elif self.refusal or (self.media and not self._playing):
                self._badge(painter, box)
            if self.hasFocus():
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.setPen(QPen(QColor("#1a73e8"), 2))
                painter.drawRect(box.adjusted(1, 1, -1, -1))

    def _badge(self, painter: QPainter, box: QRectF) -> None:
        side = min(_BADGE, 0.7 * box.width(), 0.7 * box.height())
        if side < 14 and not self.refusal:  # A link in a line of text needs none.
            return
        disc = QRectF(0, 0, max(side, 10), max(side, 10))
        disc.moveCenter(box.center())
        painter.setPen(QPen(QColor(255, 255, 255, 220), 1.5))
        painter.setBrush(QColor(179, 38, 30, 230) if self.refusal else QColor(18, 20, 24, 190))
        painter.drawEllipse(disc)
        inset = disc.width() / 6
        draw_symbol(
            painter,
            "refused" if self.refusal else "play",
            disc.adjusted(inset, inset, -inset, -inset),
            QColor("white"),
        )

    def _explain(self, painter: QPainter, box: QRectF) -> None:
        painter.fillRect(box, QColor(32, 33, 36, 235))
        painter.setPen(QColor("#e8eaed"))
        flags = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        inner, font = box.adjusted(12, 6, -12, -6), painter.font()
        for size in range(14, 8, -1):
            font.setPixelSize(size)
            painter.setFont(font)
            height = painter.boundingRect(inner, flags, self.refusal).height()
            if height <= inner.height():
                break
        painter.drawText(inner.adjusted(0, max(inner.height() - height, 0) / 2, 0, 0), flags, self.refusal)
