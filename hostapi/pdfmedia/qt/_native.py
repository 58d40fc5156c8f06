"""Native windows, for players that draw by themselves."""

import weakref
from collections.abc import Callable, Iterator, Mapping

from .. import Host, Rect, Session, Surface
from ..scene import View
from ._binding import QtCore, QtGui, QtWidgets, is_alive

_Type, _Flag = QtCore.QEvent.Type, QtCore.Qt.WindowType


class _Watcher(QtCore.QObject):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed = changed

    def eventFilter(self, watched: QtCore.QObject, event: QtCore.QEvent) -> bool:
        if event.type() in (_Type.Move, _Type.Resize, _Type.Show, _Type.Hide):
            self._changed()
        return False


class NativeSurface(Surface):
    """A native window can lie in one place only, so the first of `views` that shows its clip keeps it.

    It is no widget, for Qt would then make every widget around it native too, and destroy it with them. So it
    follows the widgets by itself, inside a second window that cuts it off where they do.
    """

    def __init__(
        self,
        session: Session,
        views: Mapping[View, QtWidgets.QWidget],
        closed: Callable[["NativeSurface"], None],
    ) -> None:
        self._session, self._views, self._closed = session, views, closed
        self._frame = QtGui.QWindow()
        self._frame.setFlags(
            _Flag.FramelessWindowHint | _Flag.WindowTransparentForInput | _Flag.WindowDoesNotAcceptFocus
        )
        self._canvas = QtGui.QWindow(self._frame)
        self.handle = int(self._canvas.winId())
        self._canvas.setVisible(True)
        self._shown_in: View | None = None
        self._open = True
        self._watcher = _Watcher(self.place)

    def place(self) -> None:
        if not self._open or not is_alive(self._frame):
            return
        for owner in self._views.values():
            for widget in _outwards(owner):
                widget.installEventFilter(self._watcher)
        if found := self._find():
            self._show(*found)
        elif self._shown_in and _is_shown(self._views.get(self._shown_in)):
            # A clip that carries on to the next page is back before this, and does not blink.
            QtCore.QTimer.singleShot(0, lambda: None if self._find() else self._withdraw())
        else:
            self._withdraw()

    def close(self) -> None:
        self._open = False
        self._closed(self)
        self._withdraw()
        for each in filter(is_alive, (self._frame, self._watcher)):
            each.deleteLater()

    def _find(self) -> tuple[View, Rect] | None:
        for view in sorted(self._views, key=lambda view: view is not self._shown_in):
            if _is_shown(self._views[view]) and (place := view.place_of(self._session)):
                return view, place
        return None

    def _show(self, view: View, place: Rect) -> None:
        self._shown_in, owner = view, self._views[view]
        top, ratio = owner.window(), owner.devicePixelRatioF()
        seen = whole = QtCore.QRectF(*place).toRect().translated(owner.mapTo(top, QtCore.QPoint()))
        for widget in _outwards(owner):
            seen = seen.intersected(widget.rect().translated(widget.mapTo(top, QtCore.QPoint())))
        self.size = round(place.width * ratio), round(place.height * ratio)
        self._frame.setParent(top.windowHandle())
        if not seen.isEmpty():
            self._frame.setGeometry(seen)
            self._canvas.setGeometry(whole.translated(-seen.topLeft()))
        self._frame.setVisible(not seen.isEmpty())
        self._frame.raise_()

    def _withdraw(self) -> None:
        self._shown_in = None
        if is_alive(self._frame):
            self._frame.setVisible(False)
            self._frame.setParent(None)


def _is_shown(widget: QtWidgets.QWidget | None) -> bool:
    return widget is not None and is_alive(widget) and widget.isVisible()


def _outwards(widget: QtWidgets.QWidget | None) -> Iterator[QtWidgets.QWidget]:
    """The widget and those around it, up to its window."""
    while widget is not None and is_alive(widget):
        yield widget
        widget = None if widget.isWindow() else widget.parentWidget()


class NativeSurfaces:
    """Those of one host's annotations, and the overlays that may show them."""

    def __init__(self) -> None:
        self._surfaces: list[NativeSurface] = []
        self._views: dict[View, QtWidgets.QWidget] = {}

    def open(self, session: Session) -> Surface:
        self._surfaces.append(surface := NativeSurface(session, self._views, self._surfaces.remove))
        surface.place()
        return surface

    def add_view(self, owner: QtWidgets.QWidget, view: View) -> None:
        self._views[view] = owner
        owner.destroyed.connect(lambda: self._remove_view(view))

    def place(self) -> None:
        for surface in self._surfaces:
            surface.place()

    def _remove_view(self, view: View) -> None:
        del self._views[view]
        self.place()


_of_hosts: "weakref.WeakKeyDictionary[Host, NativeSurfaces]" = weakref.WeakKeyDictionary()


def native_surfaces(host: Host) -> NativeSurfaces:
    return _of_hosts.setdefault(host, NativeSurfaces())
