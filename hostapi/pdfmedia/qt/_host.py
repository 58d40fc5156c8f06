"""The host for Qt: its event loop, its screens and its windows."""

import time
from collections.abc import Callable, Sequence

from PySide6.QtCore import QEventLoop, QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget
from shiboken6 import isValid

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.model.system import Monitor

from .._base.frames import Surface
from .._document.host import Host
from .._playback.policy import ConsentRequest
from .._playback.session import Session
from .._plugins.plugins import Plugins
from ._picture import to_rect
from ._view import MediaView
from ._windows import MediaWindow

_POLL_MILLISECONDS = 100


class _Bridge(QObject):
    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._run, Qt.ConnectionType.QueuedConnection)

    def _run(self, call: Callable[[], None]) -> None:
        call()


class PageViews:
    """The views of annotations. One whose page is not shown waits here for an overlay."""

    def __init__(self) -> None:
        self.views: list[MediaView] = []
        self.offers: set[Callable[[MediaView], None]] = set()

    def add(self, view: MediaView) -> None:
        self.views.append(view)
        view.finished.connect(lambda: self.views.remove(view))
        for offer in list(self.offers):
            offer(view)


class QtHost(Host):
    """Make it on the GUI thread, once there is a QApplication.

    `widget` is the one that shows the document. With none, each annotation plays in a window of its own.
    """

    headless = False

    def __init__(self, widget: QWidget | None = None, plugins: Plugins | None = None) -> None:
        if not isinstance(QApplication.instance(), QApplication):
            raise RuntimeError("Make a QApplication before a QtHost.")
        super().__init__(plugins)
        self._widget, self._bridge = widget, _Bridge()
        self._internals = PageViews()
        self.detached = widget is None
        self.native_handles = QGuiApplication.platformName() in ("xcb", "windows", "cocoa")

    def dispatch(self, call: Callable[[], None]) -> None:
        if isValid(self._bridge):
            self._bridge.posted.emit(call)

    def run_until(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        heartbeat = QTimer()  # Python handles signals only when it gets to run.
        heartbeat.start(round(min(_POLL_MILLISECONDS, 1000 * (timeout or 1))))
        QApplication.processEvents()
        while not done() and time.monotonic() < deadline:
            loop = QEventLoop()
            loop.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        return done()

    def open_surface(self, session: Session, native: bool) -> Surface:
        assert session.plan
        if session.plan.window.kind is not WindowKind.ANNOTATION or self.detached:
            return MediaWindow(session, native, self._widget).view.surface
        view = MediaView(session, native, embedded=True)
        self._internals.add(view)
        return view.surface

    def ask_consent(self, request: ConsentRequest) -> bool:
        """A modal question, to give as `Policy(ask=...)`."""
        box = QMessageBox(
            QMessageBox.Icon.Question, "Allow this document?", request.question, parent=self._widget
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        allow = box.addButton("&Allow", QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(box.addButton("&Don't allow", QMessageBox.ButtonRole.RejectRole))
        box.exec()
        allowed = box.clickedButton() is allow
        box.deleteLater()
        return allowed

    def monitors(self) -> Sequence[Monitor] | None:
        primary = QGuiApplication.primaryScreen()
        screens = ((screen, screen.geometry()) for screen in QGuiApplication.screens())
        return [
            Monitor(at.x(), at.y(), at.width(), at.height(), each.depth(), each is primary)
            for each, at in screens
        ]

    def document_window(self) -> Rect | None:
        widget = self._widget
        return to_rect(QRect(widget.mapToGlobal(widget.rect().topLeft()), widget.size())) if widget else None

    def application_window(self) -> Rect | None:
        return to_rect(self._widget.window().frameGeometry()) if self._widget else None
