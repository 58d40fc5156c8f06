"""Native windows, for players that draw by themselves."""

import weakref
from collections.abc import Callable

from .. import Host, Session, Surface
from ..scene import View
from ._binding import QtCore, QtWidgets, is_alive


class NativeSurface(Surface):
    """A native window can lie in one place only, so the first view that shows its clip keeps it."""

    def __init__(self, session: Session, closed: Callable[["NativeSurface"], None]) -> None:
        self._session, self._closed = session, closed
        self._canvas = canvas = QtWidgets.QWidget()
        canvas.setAttribute(QtCore.Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
        canvas.setAttribute(QtCore.Qt.WidgetAttribute.WA_NativeWindow)
        self._owner: QtWidgets.QWidget | None = None
        self.handle = int(canvas.winId())

    def offer(self, owner: QtWidgets.QWidget, view: View) -> None:
        if not is_alive(self._canvas) or (self._owner not in (None, owner) and is_alive(self._owner)):
            return
        if place := view.place_of(self._session):
            if self._canvas.parentWidget() is not owner:
                self._canvas.setParent(owner)
                self.handle = int(self._canvas.winId())
            self._canvas.setGeometry(QtCore.QRectF(*place).toRect())
            ratio = owner.devicePixelRatioF()
            self.size = round(place.width * ratio), round(place.height * ratio)
        self._owner = owner if place else None
        self._canvas.setVisible(place is not None)

    def close(self) -> None:
        self._closed(self)
        if is_alive(self._canvas):
            self._canvas.hide()
            self._canvas.deleteLater()


class NativeSurfaces:
    """Those of one host's annotations, and the overlays that may show them."""

    def __init__(self) -> None:
        self._surfaces: list[NativeSurface] = []
        self._views: dict[QtWidgets.QWidget, View] = {}

    def open(self, session: Session) -> Surface:
        self._surfaces.append(surface := NativeSurface(session, self._surfaces.remove))
        self.place()
        return surface

    def add_view(self, owner: QtWidgets.QWidget, view: View) -> None:
        self._views = {each: shown for each, shown in self._views.items() if is_alive(each)} | {owner: view}

    def place(self) -> None:
        for surface in self._surfaces:
            for owner, view in self._views.items():
                if is_alive(owner):
                    surface.offer(owner, view)


_of_hosts: "weakref.WeakKeyDictionary[Host, NativeSurfaces]" = weakref.WeakKeyDictionary()


def native_surfaces(host: Host) -> NativeSurfaces:
    return _of_hosts.setdefault(host, NativeSurfaces())
