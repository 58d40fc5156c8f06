"""The widget that paints a scene and gives it input."""

import html
from collections.abc import Callable
from functools import partial

from .. import Rect
from ..scene import View
from ._binding import QtCore, QtGui, QtWidgets, is_alive
from ._controls import ControlWidgets
from ._painting import items_in, paint

_Qt, _Type = QtCore.Qt, QtCore.QEvent.Type
_PIXELS_A_NOTCH = 60


class SceneWidget(QtWidgets.QWidget):
    """A widget that paints a scene. Input that the scene does not use goes on to the parent."""

    def __init__(
        self,
        view: View,
        parent: QtWidgets.QWidget | None,
        *,
        tabbed: bool,
        flags: QtCore.Qt.WindowType = _Qt.WindowType.Widget,
    ) -> None:
        super().__init__(parent, flags)
        self._view, self._controls, self._keys = view, ControlWidgets(self, tabbed=tabbed), _Keys(view, self)
        view.on_change, view.on_controls = self._on_change, self._on_controls
        self.destroyed.connect(lambda: view.close())
        self.installEventFilter(self._keys)
        self.setMouseTracking(True)

    def _place(self) -> None:
        """Tell the scene where it lies."""

    def _on_change(self, region: Rect) -> None:
        if is_alive(self):
            self.update(QtCore.QRectF(*region).toAlignedRect())

    def _on_controls(self) -> None:
        if is_alive(self) and is_alive(self._controls):
            self._controls.show(self._view.controls())

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        with QtGui.QPainter(self) as painter:
            paint(painter, items_in(self._view, event.rect()))

    def event(self, event: QtCore.QEvent) -> bool:
        if event.type() in (_Type.Resize, _Type.DevicePixelRatioChange):
            self._place()
        return super().event(event)

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        self._point(event, self._view.pointer_moved)
        text = self._view.tooltip
        self.setToolTip(text and f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>")
        self.setCursor(_Qt.CursorShape.PointingHandCursor) if self._view.clickable else self.unsetCursor()

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        self._keys.listen_around()
        shift = bool(event.modifiers() & _Qt.KeyboardModifier.ShiftModifier)
        self._point(event, partial(self._view.pointer_pressed, shift=shift))

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent) -> None:
        self._point(event, self._view.pointer_released)

    def leaveEvent(self, event: QtCore.QEvent) -> None:
        self._view.pointer_left()

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        at, turn, step = event.position(), event.angleDelta(), -_PIXELS_A_NOTCH / 120
        plain = event.modifiers() == _Qt.KeyboardModifier.NoModifier
        event.setAccepted(plain and self._view.scrolled(at.x(), at.y(), turn.x() * step, turn.y() * step))

    def _point(self, event: QtGui.QMouseEvent, tell: Callable[[float, float], bool]) -> None:
        ours = event.button() in (_Qt.MouseButton.LeftButton, _Qt.MouseButton.NoButton)
        event.setAccepted(ours and tell(event.position().x(), event.position().y()))


class _Keys(QtCore.QObject):
    """Gives the scene the keys that it wants, ahead of the reader's shortcuts and without taking the focus."""

    def __init__(self, view: View, owner: QtWidgets.QWidget) -> None:
        super().__init__(owner)
        self._view, self._owner = view, owner

    def listen_around(self) -> None:
        """After a click, the focus lies with one of the widgets around the scene."""
        widget = self._owner
        while not widget.isWindow() and (parent := widget.parentWidget()):
            widget = parent
            widget.installEventFilter(self)

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        if not isinstance(event, QtGui.QKeyEvent) or event.type() == _Type.KeyRelease:
            return False
        elsewhere = watched is not self._owner and QtWidgets.QApplication.focusWidget() not in (None, watched)
        if elsewhere or event.modifiers() not in (
            _Qt.KeyboardModifier.NoModifier,
            _Qt.KeyboardModifier.KeypadModifier,
        ):
            return False
        command = self._view.key_command(QtGui.QKeySequence(event.key()).toString())
        if command is None or not self._owner.isVisible():
            return False
        event.accept()
        if event.type() == _Type.KeyPress:
            command()
        return True
