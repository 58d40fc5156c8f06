"""Where the windows of a talk stand."""

from PySide6.QtCore import QChildEvent, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

_BUILT_IN = ("edp", "lvds", "dsi", "built-in", "color lcd")
"""How the names of a laptop's own panels start."""
_SETTLE_MILLISECONDS = 400
"""The time that a desktop is given to finish moving windows by itself."""


def choose_monitors(number: int | None, speaker: bool, home: str) -> tuple[QScreen, QScreen | None]:
    """The audience's monitor and the speaker's. `number` counts from 1, and `home` is where the talk began."""
    monitors = QGuiApplication.screens()
    laptop_first = sorted(monitors, key=lambda each: not each.name().lower().startswith(_BUILT_IN))
    if number and number <= len(monitors):
        audience = monitors[number - 1]
    else:
        audience = next((each for each in monitors if each.name() == home and not speaker), laptop_first[-1])
    return audience, next((each for each in laptop_first if speaker and each is not audience), None)


def fill(window: QWidget, monitor: QScreen) -> None:
    """Make the window fill the monitor."""
    if window.isVisible() and window.screen() is monitor:
        window.setWindowState(window.windowState() | Qt.WindowState.WindowFullScreen)
        return
    window.hide()  # Wayland takes a wish for a monitor only from a window that is being shown.
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.setScreen(monitor)
    window.move(monitor.geometry().topLeft())
    window.showFullScreen()


class Stage(QObject):
    """The audience's window for the length of a talk, with the windows that its clips open."""

    monitors_changed = Signal()

    def __init__(self, window: QWidget, application: QGuiApplication) -> None:
        super().__init__(window)
        self._window, self._state = window, window.windowState() & ~Qt.WindowState.WindowFullScreen
        self._on_stage = True
        self._concealed: list[QWidget] = []
        self._plugged = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._plugged.timeout.connect(self.monitors_changed)
        self._again = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._again.timeout.connect(self.restore)
        application.screenAdded.connect(self._on_plug)
        application.screenRemoved.connect(self._on_plug)
        for each in (window, *self.clip_windows()):
            each.installEventFilter(self)

    def clip_windows(self) -> list[QWidget]:
        """Those on show, the newest last."""
        children = self._window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        return [each for each in children if each.windowType() == Qt.WindowType.Window and each.isVisible()]

    def move_to(self, monitor: QScreen) -> None:
        """Fill this monitor, and bring the clips' windows along."""
        before = self._window.screen()
        fill(self._window, monitor)
        for each in self.clip_windows() if before is not monitor else ():
            if each.isFullScreen():
                fill(each, monitor)
            else:
                each.hide()
                each.move(monitor.geometry().center() - each.rect().center())
                each.show()

    def conceal_clip_windows(self) -> None:
        for each in self.clip_windows():
            self._concealed.append(each)
            each.hide()

    def reveal_clip_windows(self) -> None:
        concealed, self._concealed = self._concealed, []
        for each in filter(isValid, concealed):
            each.show()

    def restore(self) -> None:
        """Take the full screen back. Where only one window can have it, as on sway, a clip's takes it away."""
        if self._on_stage and not any(each.isFullScreen() for each in (self._window, *self.clip_windows())):
            fill(self._window, self._window.screen())

    def leave(self) -> None:
        """Give the window the state that it had before the talk."""
        self._on_stage = False
        self._window.setWindowState(self._state)
        self.deleteLater()

    def _on_plug(self) -> None:
        self._plugged.start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is not self._window:
            if event.type() == QEvent.Type.Hide:
                QTimer.singleShot(0, self, self.restore)
                self._again.start()
        elif isinstance(event, QChildEvent) and event.polished():
            child = event.child()
            if isinstance(child, QWidget) and child.windowType() == Qt.WindowType.Window:
                child.installEventFilter(self)
        return False
