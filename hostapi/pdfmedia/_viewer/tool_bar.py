"""The tool bar, and the keys of the window that it belongs to."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QLabel, QMainWindow, QSizePolicy, QSpinBox, QToolBar, QWidget

from .icons import icon
from .page import PageView
from .panels import Panels
from .reading import Reading

_ZOOM_STEP = 1.25


class ToolBar(QToolBar):
    """Pages, zoom and panels. The window adds its own buttons and keys with `add`."""

    def __init__(self, window: QMainWindow, reading: Reading, pages: PageView, panels: Panels) -> None:
        super().__init__("Tools", movable=False, iconSize=QSize(20, 20))
        self._window, self._reading, self._pages = window, reading, pages
        self.toggleViewAction().setVisible(False)
        window.addToolBar(self)
        self._add_paging()
        self.addSeparator()
        self._add_zoom()
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self._files = self.add("Files", lambda: panels.toggle(panels.files), "Ctrl+E")
        self._layers = self.add("Layers", lambda: panels.toggle(panels.layers), "Ctrl+L")
        reading.replaced.connect(self._follow_document)
        self._follow_document()

    def add(self, name: str, slot: Callable[[], object], *keys: str, symbol: str | None = None) -> QAction:
        """A button, with its keys."""
        self.addAction(action := self.add_keys(name, slot, *keys))
        if symbol:
            action.setIcon(icon(symbol, self.palette().windowText().color()))
        return action

    def add_keys(self, name: str, slot: Callable[[], object], *keys: str) -> QAction:
        """Keys that have no button. Like all, they work while the tool bar is hidden."""
        action = QAction(name, self._window, toolTip=f"{name} ({keys[0]})")
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: slot())
        self._window.addAction(action)
        return action

    def _add_paging(self) -> None:
        reading = self._reading
        self._number, self._count = QSpinBox(), QLabel()
        self._number.setKeyboardTracking(False)
        self._number.setAccessibleName("Page number")
        self._number.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self._number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._number.valueChanged.connect(reading.go_to)
        self._number.editingFinished.connect(lambda: self._number.hasFocus() and self._pages.setFocus())
        reading.turned.connect(self._number.setValue)
        self.add("Previous page", lambda: reading.step(-1), "PgUp", "Left", symbol="previous")
        self.addWidget(self._number)
        self.addWidget(self._count)
        self.add("Next page", lambda: reading.step(1), "PgDown", "Right", symbol="next")
        self.add_keys("First page", lambda: reading.go_to(1), "Home")
        self.add_keys("Last page", lambda: reading.go_to(reading.page_count), "End")

    def _add_zoom(self) -> None:
        pages, label = self._pages, QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        label.setMinimumWidth(48)
        label.setAccessibleName("Zoom")
        pages.zoomed.connect(lambda zoom: label.setText(f"{zoom:.0%}"))
        self.add("Zoom out", lambda: pages.set_zoom(pages.zoom / _ZOOM_STEP), "Ctrl+-", symbol="minus")
        self.addWidget(label)
        self.add("Zoom in", lambda: pages.set_zoom(pages.zoom * _ZOOM_STEP), "Ctrl++", "Ctrl+=", symbol="plus")
        self.add("Fit page", lambda: pages.set_zoom(None), "Ctrl+0")

    def _follow_document(self) -> None:
        document, count = self._reading.document, self._reading.page_count
        self._number.blockSignals(True)  # A narrower range changes the value.
        self._number.setRange(min(count, 1), count)
        self._number.blockSignals(False)
        self._count.setText(f" of {count} ")
        self._files.setEnabled(document is not None)
        self._layers.setEnabled(document is not None and len(document.layers) > 0)
