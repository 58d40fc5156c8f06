"""Moving windows between monitors. On Wayland a window can choose its monitor only by filling it."""

from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from .. import Host

FULL_SCREEN, NORMAL = Qt.WindowState.WindowFullScreen, Qt.WindowState.WindowNoState
_POLL_MILLISECONDS = 30
_USUAL_WAIT, _LONGEST_WAIT = 0.4, 5


def on_wayland() -> bool:
    return QGuiApplication.platformName().startswith("wayland")


def wait_for_monitor(window: QWidget, host: Host) -> None:
    """Run the loop until a new window knows its monitor. On Wayland, Qt guesses until it is shown."""
    if on_wayland() and len(QGuiApplication.screens()) > 1 and not window.windowHandle().isExposed():
        guess = window.screen()
        host.run_until(window.windowHandle().isExposed, _LONGEST_WAIT)
        host.run_until(lambda: window.screen() is not guess, _USUAL_WAIT)


def take_down(window: QWidget) -> None:
    """Hide a window, so that it can be put up elsewhere."""
    window.hide()
    if on_wayland() and (handle := window.windowHandle()):
        followers = [each for each in QGuiApplication.topLevelWindows() if each.transientParent() is handle]
        for each in followers:
            each.setTransientParent(None)  # type: ignore[arg-type]  # Or Qt would close it.
        handle.destroy()  # Or Qt would take its surface to be on this monitor for good.
        for each in followers:
            each.setTransientParent(handle)


def put_up(window: QWidget, monitor: QScreen, state: Qt.WindowState) -> None:
    """Show a window anew, which also brings it to the front."""
    take_down(window)
    if window.screen() is not monitor:
        window.setWindowState(NORMAL)
        window.setScreen(monitor)
        window.move(monitor.geometry().center() - window.rect().center())
    window.setWindowState(state)
    window.setVisible(True)


def send_with_keyboard(window: QWidget, monitor: QScreen, owner: QObject) -> None:
    """Make a window fill the monitor and keep the keyboard, unless `owner` is deleted first.

    Sway gives no keyboard to a window that appears away from the focus, so it appears first and then moves.
    """
    if not on_wayland():
        put_up(window, monitor, FULL_SCREEN)
        return
    if window.isFullScreen():
        put_up(window, window.screen(), NORMAL)
    _fill_once_shown(window, monitor, owner)


def _fill_once_shown(window: QWidget, monitor: QScreen, owner: QObject) -> None:
    if monitor not in QGuiApplication.screens():
        return
    if (handle := window.windowHandle()).isExposed():
        before = handle.screen()
        handle.setScreen(monitor)
        window.setWindowState(FULL_SCREEN)
        handle.setScreen(before)  # Qt takes the new monitor's scale only if the move is news to it.
    else:
        QTimer.singleShot(_POLL_MILLISECONDS, owner, partial(_fill_once_shown, window, monitor, owner))
