"""Qt's screens, and where they lie in the desktop's physical pixels."""

from .. import Host, Monitor, Rect
from ..scene import MonitorLayout
from ._binding import QtCore, QtGui, QtWidgets


class Screens:
    """The screens as they are now. Keep it for one call only, since a screen can be unplugged."""

    def __init__(self, host: Host) -> None:
        self.all = QtGui.QGuiApplication.screens()
        self._on_wayland = QtGui.QGuiApplication.platformName().startswith("wayland")
        screens = [(from_qt(each.geometry()), each.devicePixelRatio()) for each in self.all]
        rounded = self._on_wayland and any(scale > 1 for _, scale in screens)
        self.layout = MonitorLayout(screens, host.plugins.monitors() if rounded else ())

    def monitors(self) -> list[Monitor]:
        primary, found = QtGui.QGuiApplication.primaryScreen(), []
        for screen, rect in zip(self.all, self.layout.rects, strict=True):
            x, y, width, height = map(round, rect)
            found.append(Monitor(x, y, width, height, screen.depth(), screen is primary))
        return found

    def index_of(self, widget: QtWidgets.QWidget) -> int:
        """The screen that a widget is on."""
        return self.all.index(widget.screen()) if widget.screen() in self.all else 0

    def place_of(self, widget: QtWidgets.QWidget, *, framed: bool) -> Rect:
        """Wayland tells only which screen a window is on, so there the window is taken to be in its corner."""
        corner = widget.mapToGlobal(QtCore.QPoint())
        rect = widget.frameGeometry() if framed else QtCore.QRect(corner, widget.size())
        if self._on_wayland:
            rect.translate(widget.screen().geometry().topLeft() - widget.window().frameGeometry().topLeft())
        return self.layout.physical(from_qt(rect), self.index_of(widget))


def from_qt(rect: QtCore.QRect) -> Rect:
    return Rect(rect.x(), rect.y(), rect.width(), rect.height())
