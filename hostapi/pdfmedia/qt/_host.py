"""The host for Qt: its event loop, its screens and its windows."""

import time
from collections.abc import Callable, Sequence

from .. import ConsentRequest, Host, Monitor, Plugins, Rect, Session, Surface, WindowKind
from ._binding import QtCore, QtGui, QtWidgets, Signal, is_alive
from ._native import native_surfaces
from ._screens import Screens
from ._windows import MediaWindow

_POLL_MILLISECONDS = 100


class _Bridge(QtCore.QObject):
    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._run, QtCore.Qt.ConnectionType.QueuedConnection)

    def _run(self, call: Callable[[], None]) -> None:
        call()


class QtHost(Host):
    """Make it on the GUI thread, once there is a QApplication.

    `widget` is the one that shows the document. With none, each annotation plays in a window of its own.
    """

    headless = False

    def __init__(self, widget: QtWidgets.QWidget | None = None, plugins: Plugins | None = None) -> None:
        if not isinstance(QtWidgets.QApplication.instance(), QtWidgets.QApplication):
            raise RuntimeError("Make a QApplication before a QtHost.")
        super().__init__(plugins)
        self._widget, self._bridge = widget, _Bridge()
        self.detached = widget is None
        self.native_handles = QtGui.QGuiApplication.platformName() in ("xcb", "windows", "cocoa")

    def dispatch(self, call: Callable[[], None]) -> None:
        if is_alive(self._bridge):
            self._bridge.posted.emit(call)

    def run_until(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        heartbeat, loop = (
            QtCore.QTimer(),
            QtCore.QEventLoop(),
        )  # Python handles signals only when it gets to run.
        heartbeat.start(round(min(_POLL_MILLISECONDS, 1000 * (timeout or 1))))
        QtWidgets.QApplication.processEvents()
        while not done() and time.monotonic() < deadline:
            loop.processEvents(QtCore.QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        return done()

    def open_surface(self, session: Session, native: bool) -> Surface:
        assert session.plan
        if session.plan.window.kind is not WindowKind.ANNOTATION or self.detached:
            return MediaWindow(self, session, native, self._shown_in).surface
        return native_surfaces(self).open(session) if native else Surface()

    def ask_consent(self, request: ConsentRequest) -> bool:
        """A modal question, to give as `Policy(ask=...)`."""
        kind = QtWidgets.QMessageBox
        box = kind(kind.Icon.Question, "Allow this document?", request.question, parent=self._shown_in)
        box.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        allow = box.addButton("&Allow", kind.ButtonRole.AcceptRole)
        box.setDefaultButton(box.addButton("&Don't allow", kind.ButtonRole.RejectRole))
        box.exec()
        allowed = box.clickedButton() is allow
        box.deleteLater()
        return allowed

    def monitors(self) -> Sequence[Monitor] | None:
        return Screens(self).monitors()

    def document_window(self) -> Rect | None:
        return Screens(self).place_of(widget, framed=False) if (widget := self._shown_in) else None

    def application_window(self) -> Rect | None:
        return Screens(self).place_of(widget.window(), framed=True) if (widget := self._shown_in) else None

    @property
    def _shown_in(self) -> QtWidgets.QWidget | None:
        """A reader may rebuild its widgets while the document stays open."""
        return self._widget if self._widget is not None and is_alive(self._widget) else None
