"""Top-level windows: floating, full screen, and an annotation's rectangle on its own."""

from collections.abc import Callable
from typing import ClassVar

from .. import Host, Resize, Session, Surface, Window, WindowKind
from ..scene import WindowScene
from ._binding import QtCore, QtGui, QtWidgets, is_alive
from ._native import NativeSurface
from ._screens import Screens, from_qt
from ._widget import SceneWidget

_Qt = QtCore.Qt
_FRAME_MILLISECONDS = (0, 60, 250)
"""When to look for the frame that the window manager adds, of which Qt gives no news."""


class _WindowSurface(Surface):
    def __init__(self, closed: Callable[[Surface], None]) -> None:
        self._closed = closed

    def close(self) -> None:
        self._closed(self)


class MediaWindow(SceneWidget):
    _open: ClassVar[set["MediaWindow"]] = set()

    def __init__(self, host: Host, session: Session, native: bool, owner: QtWidgets.QWidget | None) -> None:
        assert session.plan
        scene, window = WindowScene(host, session), session.plan.window
        super().__init__(scene, owner.window() if owner else None, tabbed=True, flags=_flags(window))
        self._host, self._scene, self._window = host, scene, window
        self._margins = QtCore.QMargins()
        self._shape: QtCore.QSize | None = None
        self.surface = (
            NativeSurface(session, {scene: self}, self._finish) if native else _WindowSurface(self._finish)
        )
        self._open.add(self)
        scene.on_size = self._take_geometry
        # It goes with the reader's window, and its clip must not play on unseen.
        self._stop_if_destroyed = self.destroyed.connect(lambda: session.stop())
        self.setWindowTitle(session.title.replace("[*]", "[ *]"))  # Qt takes the former for a placeholder.
        self.setAttribute(_Qt.WidgetAttribute.WA_TranslucentBackground, scene.translucent)
        self.setAttribute(_Qt.WidgetAttribute.WA_OpaquePaintEvent, not scene.translucent)
        self.setAttribute(_Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setFocusPolicy(_Qt.FocusPolicy.StrongFocus)
        screens = Screens(host)
        self.setScreen(screens.all[self._screen_index(screens)])
        self._take_geometry()
        self._place()
        self.showFullScreen() if window.kind is WindowKind.FULLSCREEN else self.show()
        self.setFocus()
        for delay in _FRAME_MILLISECONDS if window.kind is WindowKind.FLOATING and window.title_bar else ():
            QtCore.QTimer.singleShot(delay, self._allow_for_frame)

    def _screen_index(self, screens: Screens) -> int:
        index = screens.layout.index_of(self._window.rect)
        return screens.index_of(self) if index is None else index

    def _take_geometry(self) -> None:
        screens, window, margins = Screens(self._host), self._window, self._margins
        layout, index = screens.layout, self._screen_index(screens)
        ratio = layout.scales[index]
        left, top, right, bottom = (
            round(side * ratio) for side in (margins.left(), margins.top(), margins.right(), margins.bottom())
        )
        free = layout.physical(from_qt(screens.all[index].availableGeometry()), index)
        place = self._scene.geometry(
            layout.rects[index] if window.rect else free, ratio, (left, top, right, bottom)
        )
        rect = QtCore.QRect(*map(round, layout.logical(place, index)))
        if window.kind is WindowKind.FLOATING:
            self._shape = rect.size() if window.resize is Resize.KEEP_ASPECT else None
            if window.resize is Resize.FIXED:
                self.setFixedSize(rect.size())
        self.resize(rect.size())
        if window.rect:
            self.move(rect.topLeft())

    def _allow_for_frame(self) -> None:
        """The position that the document gives is that of the window with its frame."""
        if is_alive(self) and (handle := self.windowHandle()) and handle.frameMargins() != self._margins:
            self._margins = handle.frameMargins()
            self._take_geometry()

    def _place(self) -> None:
        self._scene.resize(self.width(), self.height(), self.devicePixelRatioF())

    def _on_controls(self) -> None:
        super()._on_controls()
        if isinstance(self.surface, NativeSurface):
            self.surface.place()

    def resizeEvent(self, event: QtGui.QResizeEvent) -> None:
        if self._shape and not self.isMaximized():
            size, ratio = event.size(), self._shape.width() / self._shape.height()
            if event.oldSize().width() == size.width():
                wanted = QtCore.QSize(round(size.height() * ratio), size.height())
            else:
                wanted = QtCore.QSize(size.width(), round(size.width() / ratio))
            off = wanted - size
            if abs(off.width()) > max(ratio, 1) or abs(off.height()) > max(1 / ratio, 1):
                QtCore.QTimer.singleShot(0, lambda: self.resize(wanted) if is_alive(self) else None)

    def closeEvent(self, event: QtGui.QCloseEvent) -> None:
        self._scene.session.stop()

    def _finish(self, surface: Surface) -> None:
        self._scene.close()
        if is_alive(self):
            QtCore.QObject.disconnect(self._stop_if_destroyed)
            self.hide()
            self.deleteLater()
        QtCore.QTimer.singleShot(0, lambda: self._open.discard(self))


def _flags(window: Window) -> QtCore.Qt.WindowType:
    kinds = _Qt.WindowType
    if window.kind is not WindowKind.FLOATING:
        return kinds.Window
    if not window.title_bar:
        return kinds.Window | kinds.FramelessWindowHint
    flags = kinds.Window | kinds.CustomizeWindowHint | kinds.WindowTitleHint
    return flags | kinds.WindowCloseButtonHint | kinds.WindowSystemMenuHint if window.closable else flags
