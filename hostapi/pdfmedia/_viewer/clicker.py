"""The keys and the pointer during a talk, in whichever of the viewer's windows has them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QApplication, QDialog

_Key, _Type = Qt.Key, QEvent.Type
_PAGE_KEYS: dict[int, int] = {_Key.Key_PageUp: -1, _Key.Key_PageDown: 1}
_ENTER = (_Key.Key_Return, _Key.Key_Enter)
_STEPS: dict[int, int] = {
    **_PAGE_KEYS,
    **dict.fromkeys((_Key.Key_Left, _Key.Key_Up, _Key.Key_Backspace), -1),
    **dict.fromkeys((_Key.Key_Right, _Key.Key_Down, _Key.Key_Space, *_ENTER), 1),
}
_HARMLESS = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.KeypadModifier
"""Some keyboards need Shift for a digit or a full stop."""
_POINTER_EVENTS = (_Type.MouseMove, _Type.MouseButtonPress)
_POINTER_MILLISECONDS, _NUMBER_MILLISECONDS = 2000, 5000
_MOST_DIGITS = 7


class Clicker(QObject):
    """Takes a talk's keys ahead of every clip and shortcut, and hides the pointer while it rests."""

    stepped = Signal(int)
    jumped = Signal(int)
    """To this page, or with -1 to the last."""
    blanked = Signal()
    escaped = Signal()
    typed = Signal()
    """`digits` has changed."""

    def __init__(self, parent: QObject, application: QGuiApplication) -> None:
        super().__init__(parent)
        self.digits = ""
        """The page number that is being typed."""
        self._pointer_hidden = False
        self._released = 0, 0
        self._resting = QTimer(self, singleShot=True, interval=_POINTER_MILLISECONDS)
        self._resting.timeout.connect(self._hide_pointer)
        self._resting.start()
        self._forgetting = QTimer(self, singleShot=True, interval=_NUMBER_MILLISECONDS)
        self._forgetting.timeout.connect(lambda: self._set_digits(""))
        application.focusWindowChanged.connect(self.listen)
        self.listen()

    def listen(self) -> None:
        """Listen to every window that there is now. A filter on the application would slow each frame."""
        for window in QGuiApplication.topLevelWindows():
            window.installEventFilter(self)

    def close(self) -> None:
        self._show_pointer()
        self._resting.stop()
        for window in QGuiApplication.topLevelWindows():
            window.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _POINTER_EVENTS:
            self._show_pointer()
        elif isinstance(event, QKeyEvent) and (command := self._command(event)):
            event.accept()
            if event.type() == _Type.KeyRelease:
                self._released = event.key(), event.timestamp()
            elif event.type() == _Type.KeyPress and (event.key() in _STEPS or not self._is_held(event)):
                command()
            return True
        return False

    def _is_held(self, press: QKeyEvent) -> bool:
        """Qt misses some of X11's repeats. Each comes as a release and a press with one time."""
        return press.isAutoRepeat() or (
            press.timestamp() > 0 and self._released == (press.key(), press.timestamp())
        )

    def _command(self, event: QKeyEvent) -> Callable[[], object] | None:
        key, digits = event.key(), self.digits
        if event.modifiers() & ~_HARMLESS:
            return None
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
            return partial(self._dismiss, dialog, _PAGE_KEYS[key]) if key in _PAGE_KEYS else None
        if _Key.Key_0 <= key <= _Key.Key_9:
            return partial(self._set_digits, (digits + chr(key))[:_MOST_DIGITS])
        if digits and key in (_Key.Key_Backspace, _Key.Key_Escape):
            return partial(self._set_digits, digits[:-1] if key == _Key.Key_Backspace else "")
        if command := self._move(key):
            return partial(self._perform, command)
        return None

    def _move(self, key: int) -> Callable[[], object] | None:
        if key in _ENTER and self.digits:
            return partial(self.jumped.emit, int(self.digits))
        if key in _ENTER and isinstance(QApplication.focusWidget(), QAbstractButton | QAbstractSlider):
            return None  # Tab has led to a clip or a link, and Enter activates it.
        if key in _STEPS:
            return partial(self.stepped.emit, _STEPS[key])
        others: dict[int, Callable[[], object]] = {
            _Key.Key_Home: partial(self.jumped.emit, 1),
            _Key.Key_End: partial(self.jumped.emit, -1),
            _Key.Key_B: self.blanked.emit,
            _Key.Key_Period: self.blanked.emit,
            _Key.Key_Escape: self.escaped.emit,
        }
        return others.get(key)

    def _perform(self, command: Callable[[], object]) -> None:
        self._set_digits("")
        command()

    def _dismiss(self, dialog: QDialog, step: int) -> None:
        """A question never holds the clicker up. It is declined, and the page then turns."""
        dialog.reject()
        QTimer.singleShot(0, self, lambda: self.stepped.emit(step))

    def _set_digits(self, digits: str) -> None:
        if digits != self.digits:
            self.digits = digits
            self._forgetting.start()
            self.typed.emit()

    def _hide_pointer(self) -> None:
        if QApplication.activeModalWidget():
            self._resting.start()
        else:
            self._pointer_hidden = True
            QGuiApplication.setOverrideCursor(Qt.CursorShape.BlankCursor)

    def _show_pointer(self) -> None:
        if self._pointer_hidden:
            self._pointer_hidden = False
            QGuiApplication.restoreOverrideCursor()
        self._resting.start()
