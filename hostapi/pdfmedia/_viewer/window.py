"""The reader's window: tool bar, keys, links and presentation."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import QChildEvent, QEvent, QObject, QSize, Qt, QTimer, QUrl
from PySide6.QtGui import QAction, QCloseEvent, QDesktopServices, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QDockWidget,
    QLabel,
    QMainWindow,
    QMessageBox,
    QSizePolicy,
    QSpinBox,
    QToolBar,
    QWidget,
)

from .. import Consent, Document, HostAction, PdfMediaError, Policy, events, printable, summarise
from ..qt import QtHost
from .files_panel import FilesPanel
from .icons import icon
from .layers_panel import LayersPanel
from .page import PageView

_MESSAGE_MILLISECONDS = 8000
_PANEL_MILLISECONDS = 150
_MOST_JUMPS = 16
"""Pages may send the reader to one another as they open."""
_REMOTE_STEPS: dict[int, int] = {
    **dict.fromkeys((Qt.Key.Key_Left, Qt.Key.Key_Backspace, Qt.Key.Key_PageUp), -1),
    **dict.fromkeys((Qt.Key.Key_Right, Qt.Key.Key_Space, Qt.Key.Key_PageDown), 1),
}


class Viewer(QMainWindow):
    def __init__(self, open_document: Callable[[QtHost, Policy], Document], policy: Policy) -> None:
        super().__init__()
        self.pages = PageView()
        self.setCentralWidget(self.pages)
        host = QtHost(self.pages)
        asking = {consent.value: "ask" for consent in Consent if getattr(policy, consent) != "allow"}
        self.document = open_document(host, replace(policy, ask=host.ask_consent, **asking))  # type: ignore[arg-type]
        self.page, self._count, self._jumps = 0, self.document.page_count, 0
        self.setWindowTitle(f"{printable(self.document.name, 120)} — pdfmedia".replace("[*]", "[ *]"))
        self.panel = LayersPanel(self.document.layers)
        self._dock = self._add_dock("Layers", self.panel, Qt.DockWidgetArea.RightDockWidgetArea, 190)
        self._dock.setVisible(bool(self.document.layers.tree()))
        files = FilesPanel(self.document)
        files.said.connect(self._say)
        self._files_dock = self._add_dock("Files", files, Qt.DockWidgetArea.LeftDockWidgetArea, 380)
        self._files_dock.hide()
        self._hidden_for_presenting: list[QDockWidget] = []
        # An animation changes layers many times a second.
        self._panel_timer = QTimer(self, singleShot=True, interval=_PANEL_MILLISECONDS)
        self._panel_timer.timeout.connect(lambda: self.panel.refresh(self.page))
        self._build_tool_bar()
        self.statusBar().setSizeGripEnabled(False)
        self.panel.refused.connect(self._refused)
        self.pages.turned.connect(lambda step: self.go_to(self.page + step))
        self.pages.attach(self.document).action.connect(lambda action: self._perform([action]))
        self.document.subscribe(self._on_event)
        self.resize((self.screen().availableSize() * 0.9).boundedTo(QSize(1100, 760)))
        self.pages.setFocus()

    def _add_dock(self, title: str, panel: QWidget, area: Qt.DockWidgetArea, width: int) -> QDockWidget:
        dock = QDockWidget(title, self, features=QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setWidget(panel)
        self.addDockWidget(area, dock)
        self.resizeDocks([dock], [width], Qt.Orientation.Horizontal)
        return dock

    def _build_tool_bar(self) -> None:
        self._bar = bar = QToolBar("Tools", movable=False, iconSize=QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        self.addToolBar(bar)
        self._number = QSpinBox(minimum=1, maximum=self._count)
        self._number.setKeyboardTracking(False)
        self._number.setAccessibleName("Page number")
        self._number.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self._number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._number.valueChanged.connect(self.go_to)
        self._number.editingFinished.connect(lambda: self._number.hasFocus() and self.pages.setFocus())
        zoom = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        zoom.setMinimumWidth(48)
        zoom.setAccessibleName("Zoom")
        self.pages.zoomed.connect(lambda factor: zoom.setText(f"{factor:.0%}"))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addAction(
            self._action("Previous page", lambda: self.go_to(self.page - 1), "PgUp", "Left", symbol="previous")
        )
        bar.addWidget(self._number)
        bar.addWidget(QLabel(f" of {self._count} "))
        bar.addAction(
            self._action("Next page", lambda: self.go_to(self.page + 1), "PgDown", "Right", symbol="next")
        )
        bar.addSeparator()
        bar.addAction(
            self._action(
                "Zoom out", lambda: self.pages.set_zoom(self.pages.zoom / 1.25), "Ctrl+-", symbol="minus"
            )
        )
        bar.addWidget(zoom)
        bar.addAction(
            self._action(
                "Zoom in",
                lambda: self.pages.set_zoom(self.pages.zoom * 1.25),
                "Ctrl++",
                "Ctrl+=",
                symbol="plus",
            )
        )
        bar.addAction(self._action("Fit page", lambda: self.pages.set_zoom(None), "Ctrl+0"))
        bar.addWidget(gap)
        bar.addAction(
            self._action("Files", lambda: self._files_dock.setVisible(self._files_dock.isHidden()), "Ctrl+E")
        )
        layers = self._action("Layers", lambda: self._dock.setVisible(self._dock.isHidden()), "Ctrl+L")
        layers.setEnabled(len(self.document.layers) > 0)
        bar.addAction(layers)
        bar.addAction(self._action("Present", lambda: self.present(not self.isFullScreen()), "F5", "F11"))
        self._remote_keys = [
            self._action("Next slide", lambda: self.go_to(self.page + 1), "Space"),
            self._action("Previous slide", lambda: self.go_to(self.page - 1), "Backspace"),
        ]
        for action in self._remote_keys:
            action.setEnabled(False)
        self._action("First page", lambda: self.go_to(1), "Home")
        self._action("Last page", lambda: self.go_to(self._count), "End")
        self._action("Leave", self._escape, "Esc")
        self._action("Quit", self.close, "Ctrl+Q", "Ctrl+W")

    def _action(self, name: str, slot: Callable[[], object], *keys: str, symbol: str | None = None) -> QAction:
        action = QAction(name, self, toolTip=f"{name} ({keys[0]})")
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: slot())
        if symbol:
            action.setIcon(icon(symbol, self.palette().windowText().color()))
        self.addAction(action)  # So that its keys work while the tool bar is hidden.
        return action

    def open_at(self, page: int | None) -> None:
        """With no page, the document's own choice holds."""
        if page:
            self.document.view(None)
        self.go_to(page or 1)

    def go_to(self, page: int) -> None:
        if page == self.page or not 1 <= page <= self._count or self._jumps >= _MOST_JUMPS:
            return
        self.page = page
        self._number.setValue(page)
        self._jumps += 1
        try:
            self.pages.show_page(page)
            self.panel.refresh(page)
            self._perform(self.document.view(page), clicked=False)
        except PdfMediaError as error:
            self._say(str(error))
        finally:
            self._jumps -= 1

    def present(self, presenting: bool) -> None:
        if presenting:
            self.pages.setFocus()  # Or hiding the bar and the panels would pass it to an annotation.
            self._hidden_for_presenting = [
                dock for dock in (self._dock, self._files_dock) if not dock.isHidden()
            ]
        for dock in self._hidden_for_presenting:
            dock.setVisible(not presenting)
        self._bar.setVisible(not presenting)
        self.statusBar().setVisible(not presenting)
        self.pages.set_presenting(presenting)
        for action in self._remote_keys:
            action.setEnabled(presenting)
        others = self.windowState() & ~Qt.WindowState.WindowFullScreen
        self.setWindowState(others | Qt.WindowState.WindowFullScreen if presenting else others)

    def childEvent(self, event: QChildEvent) -> None:
        child = event.child() if event.polished() else None
        if isinstance(child, QWidget) and child.windowType() == Qt.WindowType.Window:
            child.installEventFilter(self)
        super().childEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A remote control turns pages also while a clip's own window has the keyboard."""
        if not (isinstance(event, QKeyEvent) and event.key() in _REMOTE_STEPS and self.isFullScreen()):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self.go_to(self.page + _REMOTE_STEPS[event.key()])
        return True

    def _escape(self) -> None:
        if self.isFullScreen():
            self.present(False)
        else:
            for session in self.document.sessions:
                session.stop()

    def _perform(self, actions: Iterable[HostAction], *, clicked: bool = True) -> None:
        for action in actions:
            if action.page:
                self.go_to(action.page)
                if action.point and action.page == self.page:
                    self.pages.scroll_to(*action.point)
            elif clicked and action.kind == "URI":
                self._offer_link(action.target)
            elif clicked and action.kind != "Hide" and action.target not in ("NextPage", "PrevPage"):
                self._say(f"This viewer does not perform {printable(action.kind, 40)} actions.")

    def _offer_link(self, uri: str) -> None:
        url = QUrl(uri)
        if url.scheme() not in ("http", "https", "mailto"):
            self._say(f"This link is not a web or mail address: {printable(uri, 200)}")
            return
        buttons = QMessageBox.StandardButton
        question = f"Open this address?\n\n{printable(uri, 300)}"
        box = QMessageBox(
            QMessageBox.Icon.Question, "Open link?", question, buttons.Open | buttons.Cancel, self
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setDefaultButton(buttons.Cancel)
        if box.exec() == buttons.Open:
            QDesktopServices.openUrl(url)

    def _on_event(self, event: events.Event) -> None:
        if not self.isVisible():
            return
        match event:
            case events.LayersChanged():
                if not self._panel_timer.isActive():
                    self._panel_timer.start()
            case events.ActionRequested(action=action, by_user=by_user):
                self._perform([action], clicked=by_user)
            case events.Notice(message=message) | events.ScriptNotice(message=message):
                self._say(message)
            case events.PassedOver(reason=reason):
                self._say(str(reason))
            case events.Failed(reasons=reasons):
                self._say(summarise(reasons))

    def _refused(self, message: str) -> None:
        self._say(message)
        self.panel.refresh(self.page)

    def _say(self, message: str) -> None:
        self.statusBar().showMessage(message, _MESSAGE_MILLISECONDS)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._panel_timer.stop()
        self.pages.detach()
        self.document.close()
