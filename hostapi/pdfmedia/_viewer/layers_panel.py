"""The panel that lists the layers and turns them on and off."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from .. import Layer, LayerNode, Layers, printable
from ..errors import LayerError


class LayersPanel(QWidget):
    refused = Signal(str)

    def __init__(self, layers: Layers) -> None:
        super().__init__()
        self._layers = layers
        self._nodes: tuple[LayerNode, ...] | None = None
        self._items: list[tuple[QTreeWidgetItem, Layer]] = []
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName("Layers")
        self.tree.itemChanged.connect(self._on_checked)
        configurations = QComboBox()
        configurations.setAccessibleName("Layer configuration")
        configurations.addItems(
            [
                printable(each.name, 60) or ("Unnamed" if i else "Default")
                for i, each in enumerate(layers.configurations)
            ]
        )
        configurations.activated.connect(lambda index: layers.apply(layers.configurations[index]))
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(configurations)
        column.addWidget(self.tree)
        configurations.setVisible(len(layers.configurations) > 1)

    def refresh(self, page: int) -> None:
        self.tree.blockSignals(True)
        if (nodes := self._layers.tree([page])) != self._nodes:
            self._nodes, self._items = nodes, []
            self.tree.clear()
            self._add(self.tree.invisibleRootItem(), nodes)
            self.tree.expandAll()
        for item, layer in self._items:
            locked = self._layers.is_locked(layer)
            item.setCheckState(
                0, Qt.CheckState.Checked if self._layers.is_on(layer) else Qt.CheckState.Unchecked
            )
            item.setText(0, (printable(layer.name, 120) or "Unnamed") + " (locked)" * locked)
        self.tree.blockSignals(False)

    def _add(self, parent: QTreeWidgetItem, nodes: Iterable[LayerNode]) -> None:
        for node in nodes:
            item = QTreeWidgetItem(parent, [printable(node.label, 120)])
            if node.layer:
                self._items.append((item, node.layer))
            else:
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self._add(item, node.children)

    def _on_checked(self, changed: QTreeWidgetItem) -> None:
        layer = next(layer for item, layer in self._items if item is changed)
        try:
            self._layers.set(layer, changed.checkState(0) == Qt.CheckState.Checked)
        except LayerError as error:
            self.refused.emit(str(error))
