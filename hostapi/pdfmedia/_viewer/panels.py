"""The Layers and Files panels, docked beside the page."""

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from .. import Document, events
from ..files import FileSpec
from .files_panel import FilesPanel
from .layers_panel import LayersPanel
from .origin import Origin
from .reading import Reading

_REFRESH_MILLISECONDS = 150
"""An animation changes layers many times a second."""


class Panels(QObject):
    """The two docks. Each document gets new panels in them."""

    chosen = Signal(object)
    """The FileSpec of an attached PDF that the user wants to open."""

    def __init__(self, window: QMainWindow, reading: Reading) -> None:
        super().__init__(window)
        self._reading = reading
        self.layers = _add_dock(window, "Layers", Qt.DockWidgetArea.RightDockWidgetArea, 190)
        self.files = _add_dock(window, "Files", Qt.DockWidgetArea.LeftDockWidgetArea, 380)
        self._origin: Origin | None = None
        self._put_away: list[QDockWidget] | None = None
        """During a talk, the docks that come back after it."""
        self._timer = QTimer(self, singleShot=True, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._refresh)
        reading.replaced.connect(self._fill)
        reading.turned.connect(self._refresh)
        reading.happened.connect(self._on_event)

    def toggle(self, dock: QDockWidget) -> None:
        if self._put_away is None:
            dock.setVisible(dock.isHidden())

    def set_presenting(self, presenting: bool) -> None:
        shown = self._put_away or [dock for dock in (self.layers, self.files) if not dock.isHidden()]
        self._put_away = [] if presenting else None
        self._show_only(shown)

    def save(self, spec: FileSpec) -> None:
        if isinstance(panel := self.files.widget(), FilesPanel):
            panel.save(spec)

    def _opening_docks(self, document: Document) -> list[QDockWidget]:
        """The Layers panel whenever it has something to list, and each panel that the document asks for."""
        mode = document.page_mode
        wanted = {
            self.layers: mode == "UseOC" or bool(document.layers.tree()),
            self.files: mode == "UseAttachments" or document.is_portfolio,
        }
        return [dock for dock in wanted if wanted[dock]]

    def _show_only(self, docks: list[QDockWidget]) -> None:
        if self._put_away is not None:
            self._put_away, docks = docks, []
        for dock in (self.layers, self.files):
            dock.setVisible(dock in docks)

    def _fill(self) -> None:
        reading, document = self._reading, self._reading.document
        if reading.origin is not self._origin:  # A file that is loaded again keeps the user's choice of panels.
            self._origin = reading.origin
            self._show_only(self._opening_docks(document) if document else [])
        layers, files = (LayersPanel(document.layers), FilesPanel(document)) if document else (None, None)
        if layers and files:
            layers.refused.connect(reading.said)
            layers.refused.connect(self._refresh)
            files.said.connect(reading.said)
            files.chosen.connect(self.chosen)
        _replace_panel(self.layers, layers)
        _replace_panel(self.files, files)

    def _refresh(self) -> None:
        if isinstance(panel := self.layers.widget(), LayersPanel):
            panel.refresh(self._reading.page)

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.LayersChanged) and not self._timer.isActive():
            self._timer.start()


def _add_dock(window: QMainWindow, title: str, area: Qt.DockWidgetArea, width: int) -> QDockWidget:
    dock = QDockWidget(title, window, features=QDockWidget.DockWidgetFeature.DockWidgetClosable)
    window.addDockWidget(area, dock)
    window.resizeDocks([dock], [width], Qt.Orientation.Horizontal)
    dock.hide()
    return dock


def _replace_panel(dock: QDockWidget, panel: QWidget | None) -> None:
    before = dock.widget()
    dock.setWidget(panel or QWidget())
    if before:
        before.deleteLater()
