"""Invisible widgets that stand for a scene's controls, for Tab and for screen readers."""

from collections.abc import Hashable, Sequence

from ..scene import Control
from ._binding import QtCore, QtGui, QtWidgets

_Reason = QtCore.Qt.FocusReason
_WINDOW_CHANGED = (_Reason.ActiveWindowFocusReason, _Reason.PopupFocusReason, _Reason.MenuBarFocusReason)
_REACH = QtCore.QRectF(-1e4, -1e4, 6e4, 6e4)
"""A widget's geometry is limited, and an annotation's is not."""


def _tell_focus(control: Control, event: QtGui.QFocusEvent) -> None:
    if event.reason() not in _WINDOW_CHANGED:
        control.set_focus(event.gotFocus())


class _Button(QtWidgets.QAbstractButton):
    control: Control

    def __init__(self, parent: QtWidgets.QWidget) -> None:
        super().__init__(parent)
        self.clicked.connect(self._activate)

    def _activate(self) -> None:
        self.control.activate()

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        """The scene draws it."""

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        event.ignore()

    def focusInEvent(self, event: QtGui.QFocusEvent) -> None:
        _tell_focus(self.control, event)

    focusOutEvent = focusInEvent


class _Slider(QtWidgets.QSlider):
    control: Control

    def __init__(self, parent: QtWidgets.QWidget) -> None:
        super().__init__(QtCore.Qt.Orientation.Horizontal, parent)
        self.setRange(0, 100)
        self.valueChanged.connect(self._move)

    def _move(self, value: int) -> None:
        if value != round(100 * (self.control.value or 0)):
            self.control.set_value(value / 100)

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        """The scene draws it."""

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        event.ignore()

    def focusInEvent(self, event: QtGui.QFocusEvent) -> None:
        _tell_focus(self.control, event)

    focusOutEvent = focusInEvent


class ControlWidgets(QtCore.QObject):
    """An invisible child of `owner` for each control. The owner takes the pointer and the keys for them."""

    def __init__(self, owner: QtWidgets.QWidget, *, tabbed: bool) -> None:
        super().__init__(owner)
        self._owner, self._tabbed = owner, tabbed
        self._widgets: dict[Hashable, _Button | _Slider] = {}

    @property
    def count(self) -> int:
        return len(self._widgets)

    def show(self, controls: Sequence[Control]) -> None:
        before = self._widgets
        self._widgets = {each.key: before.get(each.key) or self._make(each) for each in controls}
        for control in controls:
            widget = self._widgets[control.key]
            shown, widget.control = widget.control, control
            if (shown is control or shown == control) and control.key in before:
                continue
            widget.setGeometry(QtCore.QRectF(*control.rect).intersected(_REACH).toRect())
            if (widget.accessibleName(), widget.accessibleDescription()) != (control.name, control.description):
                widget.setAccessibleName(control.name)
                widget.setAccessibleDescription(control.description)
            if isinstance(widget, _Slider):
                widget.setValue(round(100 * (control.value or 0)))
        if self._tabbed and list(before) != list(self._widgets):
            self._order_tabs()
        # Last, since a move of the focus changes the scene, which leads here again.
        for key in before.keys() - self._widgets.keys():
            self._remove(before[key])

    def _make(self, control: Control) -> _Button | _Slider:
        widget = _Button(self._owner) if control.value is None else _Slider(self._owner)
        widget.control = control
        widget.setAttribute(QtCore.Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        widget.setFocusPolicy(QtCore.Qt.FocusPolicy.TabFocus if self._tabbed else QtCore.Qt.FocusPolicy.NoFocus)
        widget.setUpdatesEnabled(False)
        widget.show()
        return widget

    def _remove(self, widget: _Button | _Slider) -> None:
        if widget.hasFocus():  # Left to itself, Qt would pass the focus to another annotation.
            (self._reader() or self._owner).setFocus()
        widget.hide()
        widget.deleteLater()

    def _reader(self) -> QtWidgets.QWidget | None:
        """The nearest widget around us that Tab reaches."""
        widget: QtWidgets.QWidget | None = self._owner
        while widget and not widget.focusPolicy().value & QtCore.Qt.FocusPolicy.TabFocus.value:
            widget = widget.parentWidget()
        return widget

    def _order_tabs(self) -> None:
        """Tab leads from the page to its annotations, before the reader's other controls."""
        previous = self._reader()
        for widget in self._widgets.values():
            if previous:
                QtWidgets.QWidget.setTabOrder(previous, widget)
            previous = widget
