"""The widget that shows one session. Fit, scrolling, background and controller serve every player."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QEnterEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QScrollBar, QWidget
from shiboken6 import isValid

from pdfmedia_core import content_types
from pdfmedia_core.geometry import Fit
from pdfmedia_core.internals import internals
from pdfmedia_core.text import printable

from .._base.frames import Frame, Surface
from .._playback.session import Session
from ._controller import Controller
from ._picture import borrowed_image

_SEEK_SECONDS = 5
_VOLUME_STEP = 10


class _ViewSurface(Surface):
    """Keeps only the newest frame, so a busy GUI drops frames instead of falling behind."""

    def __init__(self, view: "MediaView") -> None:
        self.view = view
        self.frame: Frame | None = None

    def show(self, frame: Frame) -> None:
        self.frame = frame
        if isValid(self.view):
            self.view.arrived.emit()

    def close(self) -> None:
        if isValid(self.view):
            self.view.over = True
            self.view.finished.emit()
            self.view.hide()
            self.view.deleteLater()


class MediaView(QWidget):
    """An `embedded` view lies over a page, and leaves the poster to show until it has a picture."""

    arrived = Signal()
    sized = Signal(float, float)
    """The picture's natural size, when it is first known or changes."""
    finished = Signal()

    def __init__(
        self, session: Session, native: bool, *, embedded: bool, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        assert session.plan
        self.session, self.surface, self._window, self._embedded = (
            session,
            _ViewSurface(self),
            session.plan.window,
            embedded,
        )
        self.over = False
        self.is_sound = content_types.is_sound(session.plan.content_type)
        self._natural: tuple[float, float] | None = None
        self._canvas = QWidget(self) if native else None
        if self._canvas:
            self._canvas.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
            self._canvas.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
        self._bars = (
            [QScrollBar(way, self) for way in (Qt.Orientation.Horizontal, Qt.Orientation.Vertical)]
            if self._window.fit is Fit.SCROLL
            else []
        )
        for bar in self._bars:
            bar.hide()
            bar.valueChanged.connect(self.update)
        self._controller = Controller(session, self) if self._window.controller else None
        self.arrived.connect(self._on_frame, Qt.ConnectionType.QueuedConnection)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAccessibleName(printable(session.media.alternate_text, 300) or session.title)
        self.setAccessibleDescription("Space pauses, the arrow keys seek and set the volume, and S stops.")

    def placed(self) -> None:
        """Call once it has its parent and size."""
        self._lay_out()
        if self._canvas:
            self.surface.handle = int(self._canvas.winId())

    def _on_frame(self) -> None:
        frame = self.surface.frame
        assert frame
        natural = frame.natural_size[::-1] if self._window.rotation % 180 else frame.natural_size
        if natural != self._natural:
            self._natural = natural
            self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent, self._window.opacity == 1)
            self._lay_out()
            self.sized.emit(*natural)
            if self._controller:
                self._controller.hide_when_idle()
        self.update()

    def _lay_out(self) -> None:
        ratio = self.devicePixelRatioF()
        self.surface.size = round(self.width() * ratio), round(self.height() * ratio)
        bottom = self.height()
        if self._bars and self._natural:
            across, down = self._bars
            thickness = across.sizeHint().height()
            needed = self._natural[0] > self.width(), self._natural[1] > self.height()
            room = self.width() - thickness * needed[1], self.height() - thickness * needed[0]
            for bar, extent, space, is_needed in zip(self._bars, self._natural, room, needed, strict=True):
                bar.setRange(0, max(round(extent - space), 0) if is_needed else 0)
                bar.setPageStep(space)
                bar.setSingleStep(20)
                bar.setVisible(is_needed)
            across.setGeometry(0, room[1], room[0], thickness)
            down.setGeometry(room[0], 0, thickness, room[1])
            bottom = room[1]
        if self._controller:
            height = min(self._controller.sizeHint().height(), bottom)
            right = self._bars[1].x() if self._bars and not self._bars[1].isHidden() else self.width()
            self._controller.setGeometry(0, bottom - height, right, height)
            bottom -= height  # A native window would cover the controller.
        if self._canvas:
            self._canvas.setGeometry(0, 0, self.width(), max(bottom, 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()
        self.session.redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = self.surface.frame
        if frame is None and self._embedded:
            return
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor.fromRgbF(*self._window.background, self._window.opacity))
            if frame is None and self.is_sound:
                painter.setPen(QColor("#e8eaed"))
                name = printable(self.session.media.name, 80) or "Sound"
                above = self.rect().adjusted(8, 0, -8, -self._controller.height() if self._controller else 0)
                painter.drawText(above, Qt.AlignmentFlag.AlignCenter, f"♪  {name}")
            if frame is None or self._natural is None:
                return
            x, y, width, height = self._window.fit.place(self._natural, (self.width(), self.height()))
            scroll_x, scroll_y = [bar.value() for bar in self._bars] or (0, 0)
            target = QRectF(round(x) - scroll_x, round(y) - scroll_y, round(width), round(height))
            if self._window.rotation:
                painter.translate(target.center())
                painter.rotate(self._window.rotation)
                width, height = (height, width) if self._window.rotation % 180 else (width, height)
                target = QRectF(-width / 2, -height / 2, width, height)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(target, borrowed_image(frame))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._toggle()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._wake()

    def enterEvent(self, event: QEnterEvent) -> None:
        self._wake()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._bars and self._bars[1].maximum():
            QApplication.sendEvent(self._bars[1], event)
        else:
            event.ignore()

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self._command(event)
        ):
            event.accept()  # With the focus here, these keys are ours and not the reader's.
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := self._command(event):
            command()
            self._wake()
        else:
            event.ignore()

    def _command(self, event: QKeyEvent) -> Callable[[], None] | None:
        session = self.session
        commands: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Space: self._toggle,
            Qt.Key.Key_Left: lambda: session.seek(session.position - _SEEK_SECONDS),
            Qt.Key.Key_Right: lambda: session.seek(session.position + _SEEK_SECONDS),
            Qt.Key.Key_Up: lambda: session.set_volume(
                min(session.volume + _VOLUME_STEP, max(session.volume, 100))
            ),
            Qt.Key.Key_Down: lambda: session.set_volume(max(session.volume - _VOLUME_STEP, 0)),
            Qt.Key.Key_S: session.stop,
        }
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return commands.get(event.key()) if plain else None

    def _toggle(self) -> None:
        if internals(self.session).is_at_rest:
            self.session.seek(self.session.span[0])
        else:
            self.session.toggle()

    def _wake(self) -> None:
        if self._controller:
            self._controller.wake()
