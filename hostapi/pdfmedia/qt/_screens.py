"""Between Qt's logical pixels and the desktop's physical ones. A screen's top left is the same in both."""

from .. import Rect
from ._binding import QtCore, QtGui


def physical(rect: QtCore.QRect, screen: QtGui.QScreen) -> Rect:
    corner, ratio = screen.geometry().topLeft(), screen.devicePixelRatio()
    x, y = corner.x() + (rect.x() - corner.x()) * ratio, corner.y() + (rect.y() - corner.y()) * ratio
    return Rect(round(x), round(y), round(rect.width() * ratio), round(rect.height() * ratio))


def logical(rect: Rect, screen: QtGui.QScreen) -> QtCore.QRect:
    corner, ratio = screen.geometry().topLeft(), screen.devicePixelRatio()
    x, y = corner.x() + (rect.x - corner.x()) / ratio, corner.y() + (rect.y - corner.y()) / ratio
    return QtCore.QRect(
        round(x), round(y), max(round(rect.width / ratio), 1), max(round(rect.height / ratio), 1)
    )


def screen_of(rect: Rect | None) -> QtGui.QScreen | None:
    """The one that holds the middle of a physical rectangle."""
    middle = rect and (rect.x + rect.width / 2, rect.y + rect.height / 2)
    screens = QtGui.QGuiApplication.screens()
    return next(
        (each for each in screens if middle and physical(each.geometry(), each).contains(*middle)), None
    )
