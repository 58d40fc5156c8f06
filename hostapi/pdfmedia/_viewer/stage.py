"""Where the windows of a talk stand."""

from functools import partial

from PySide6.QtCore import QChildEvent, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QApplication, QDialog, QWidget
from shiboken6 import isValid

from .moving import FULL_SCREEN, NORMAL, on_wayland, put_up, send_with_keyboard, take_down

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
    unmirrored = [each for each in laptop_first if not each.geometry().intersects(audience.geometry())]
    return audience, unmirrored[0] if speaker and unmirrored else None


class Stage(QObject):
    """Keeps the audience's window and the speaker's on their monitors, among those that clips open."""

    monitors_changed = Signal()

    def __init__(self, audience: QWidget, application: QGuiApplication) -> None:
        super().__init__(audience)
        self._audience, self._state = audience, audience.windowState() & ~FULL_SCREEN
        self._home, self._size = audience.screen(), audience.normalGeometry().size()
        self._places: dict[QWidget, QScreen] = {}
        self._down: list[QWidget] = []
        self._concealing = False
        self._plugged = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._plugged.timeout.connect(self._on_settled)
        application.screenAdded.connect(self._on_plug)
        application.screenRemoved.connect(self._on_plug)
        self._watch_monitors()
        for each in (audience, *self.clip_windows()):
            each.installEventFilter(self)

    def clip_windows(self) -> list[QWidget]:
        """Those on show, the newest last."""
        children = self._audience.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        return [each for each in children if _is_clip_window(each) and each.isVisible()]

    def arrange(self, audience: QScreen, others: dict[QWidget, QScreen]) -> None:
        """Make each window fill its monitor. The clips' windows go along with the audience's."""
        if not self._places:
            self._home = self._audience.screen()
        before = self._places or {self._audience: self._home}
        self._places = {self._audience: audience, **others}
        for window, monitor in others.items():
            if before.get(window) is not monitor:
                put_up(window, monitor, FULL_SCREEN)
        if before[self._audience] is audience:
            self.restore()
            return
        self._take_clips_down()
        send_with_keyboard(self._audience, audience, self)
        QTimer.singleShot(_SETTLE_MILLISECONDS, self, self._put_clips_up)  # They must come last.

    def restore(self) -> None:
        """Take the full screen back. Where only one window can have it, as on sway, a clip's takes it away."""
        taken = [each.screen() for each in self.clip_windows() if each.isFullScreen()]
        for window, monitor in self._places.items():
            if window.screen() is monitor and monitor not in taken and not window.isFullScreen():
                window.setWindowState(window.windowState() | FULL_SCREEN)

    def conceal_clips(self, concealing: bool) -> None:
        """Hide the clips' windows that there are now, or bring back all that were hidden."""
        self._concealing = concealing
        self._take_clips_down() if concealing else self._put_clips_up()

    def leave(self, *, closing: bool) -> None:
        """Give the audience's window its old state, and take it off a projector that it was sent to."""
        was_sent = self._places.get(self._audience, self._home) is not self._home
        self._places = {}
        if was_sent and not closing and self._home in QGuiApplication.screens():
            self._take_clips_down()
            take_down(self._audience)
            self._audience.setWindowState(NORMAL)
            self._audience.resize(self._size)
            put_up(self._audience, self._home, self._state)
        else:
            self._audience.setWindowState(self._state)
        self.conceal_clips(False)
        self.deleteLater()

    def _take_clips_down(self) -> None:
        for each in self.clip_windows():
            self._down.append(each)
            take_down(each)

    def _put_clips_up(self) -> None:
        while self._down and not self._concealing:
            if isValid(each := self._down.pop(0)):  # Its clip may have ended.
                put_up(each, self._places.get(self._audience, each.screen()), each.windowState())

    def _watch_monitors(self) -> None:
        """A monitor moves when the user turns mirroring on or off."""
        for monitor in QGuiApplication.screens():
            monitor.geometryChanged.connect(self._on_plug, Qt.ConnectionType.UniqueConnection)

    def _on_plug(self) -> None:
        self._watch_monitors()
        if self._places:
            self._plugged.start()

    def _on_settled(self) -> None:
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
            dialog.reject()  # Its window may be about to go.
            self._plugged.start()
        else:
            self.monitors_changed.emit()

    def _fetch(self, window: QWidget) -> None:
        """Bring a floating window out from behind the speaker's. Sway opens it wherever the focus is."""
        wanted, found = self._places.get(self._audience), window.screen()
        astray = found is not wanted and found in self._places.values() and not window.isFullScreen()
        if wanted and astray and window.isVisible() and on_wayland():
            put_up(window, wanted, FULL_SCREEN)
            QTimer.singleShot(_SETTLE_MILLISECONDS, window, window.showNormal)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._audience:
            if isinstance(event, QChildEvent) and event.polished() and _is_clip_window(event.child()):
                event.child().installEventFilter(self)
        elif event.type() in (QEvent.Type.Hide, QEvent.Type.WindowStateChange):
            for delay in 0, _SETTLE_MILLISECONDS:
                QTimer.singleShot(delay, self, self.restore)
        elif event.type() == QEvent.Type.Show and not event.spontaneous() and isinstance(watched, QWidget):
            QTimer.singleShot(_SETTLE_MILLISECONDS, watched, partial(self._fetch, watched))
        return False


def _is_clip_window(child: QObject) -> bool:
    return isinstance(child, QWidget) and child.windowType() == Qt.WindowType.Window
