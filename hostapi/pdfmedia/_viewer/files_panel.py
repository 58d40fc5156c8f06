"""The panel that lists the document's files, saves them, and opens or plays those that we can."""

import contextlib
import html
from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QStyle,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from .. import Document, Media, PdfMediaError, Session, printable
from ..files import CollectionValue, Extracted, FileEntry, FileSpec
from .errands import Errands

_INDEX = Qt.ItemDataRole.UserRole
_WIDEST_COLUMN = 220


class FilesPanel(QWidget):
    """The list of files, which it reads when first shown. `said` carries sentences for the status bar."""

    said = Signal(str)
    chosen = Signal(object)
    """The FileSpec of a PDF that the user wants to open."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._entries: list[FileEntry] | None = None
        self._session: Session | None = None
        self._folder, self._errands = "", Errands(self)
        self.tree = QTreeWidget()
        self.tree.setUniformRowHeights(True)
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName("Files")
        self.tree.currentItemChanged.connect(self._show_selection)
        self.tree.itemActivated.connect(self._activate)
        self.note = QLabel("Looking for files…", wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.description = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.description.setMinimumWidth(1)  # A long word must not widen the panel.
        self.play_button, self.save_button = QPushButton("Play"), QPushButton("Save…")
        self.open_button = QPushButton("Open")
        self.open_button.clicked.connect(self._activate)
        self.play_button.clicked.connect(self._play)
        self.save_button.clicked.connect(self._save)
        buttons = QHBoxLayout()
        buttons.addWidget(self.open_button)
        buttons.addWidget(self.play_button)
        buttons.addWidget(self.save_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(self.note)
        column.addWidget(self.tree)
        column.addWidget(self.description)
        column.addLayout(buttons)
        self._show_selection()

    def showEvent(self, event: QShowEvent) -> None:
        self.tree.setFocus()
        if self._entries is None:
            self._entries = []
            self._errands.run(self._document.files, self._fill, self.note.setText)

    def _fill(self, entries: list[FileEntry]) -> None:
        self._entries = entries
        self.note.setText("This document holds no files.")
        self.note.setVisible(not entries)
        columns = self._columns(entries)
        self.tree.setHeaderLabels([printable(label, 60) for label, _ in columns])
        self.tree.setHeaderHidden(not entries)
        folders: dict[tuple[str, ...], QTreeWidgetItem] = {(): self.tree.invisibleRootItem()}
        for index, entry in enumerate(entries):
            item = _add(self._folder_item(entry.folder, folders), [texts[index] for _, texts in columns])
            item.setData(0, _INDEX, index)
            related = (name for files in entry.spec.related.values() for name, _ in files)
            for name in dict.fromkeys(name for name in related if name != entry.spec.name):
                _add(item, [name]).setData(0, _INDEX, index)
        self.tree.expandAll()
        if first := self.tree.topLevelItem(0):
            self.tree.setCurrentItem(first)
        for index in range(len(columns)):
            self.tree.resizeColumnToContents(index)
            self.tree.setColumnWidth(index, min(self.tree.columnWidth(index) + 8, _WIDEST_COLUMN))

    def _columns(self, entries: list[FileEntry]) -> list[tuple[str, list[str]]]:
        """Each label with a text for every file. A column that is empty or repeats another is left out."""
        fields = [dict(entry.fields) for entry in entries]
        labels = dict.fromkeys(label for each in fields for label in each)
        columns = [("Name", [entry.spec.name or "Unnamed" for entry in entries])]
        for label, texts in (
            *((label, [self._text(each.get(label)) for each in fields]) for label in list(labels)[:64]),
            ("Description", [entry.spec.description for entry in entries]),
            ("Size", [] if "Size" in labels else [self._size(entry.spec) for entry in entries]),
        ):
            if any(texts) and all(texts != shown for _, shown in columns):
                columns.append((label, texts))
        return columns

    def _text(self, field: CollectionValue | None) -> str:
        if field and isinstance(field.value, datetime):
            return field.prefix + field.value.isoformat(" ", "minutes")[:16]
        return str(field or "")

    def _size(self, spec: FileSpec) -> str:
        if spec.file is None:
            return "Not embedded"
        size = spec.file.size
        return self.locale().formattedDataSize(size, 1) if size is not None and 0 <= size < 1 << 63 else ""

    def _folder_item(
        self, path: tuple[str, ...], folders: dict[tuple[str, ...], QTreeWidgetItem]
    ) -> QTreeWidgetItem:
        if path not in folders:
            folders[path] = _add(self._folder_item(path[:-1], folders), [path[-1] or "Unnamed"])
            folders[path].setIcon(0, self.style().standardIcon(QStyle.StandardPixmap.SP_DirIcon))
        return folders[path]

    def _spec(self) -> FileSpec | None:
        item = self.tree.currentItem()
        index = item.data(0, _INDEX) if item else None
        return self._entries[index].spec if self._entries and index is not None else None

    def _media(self) -> Media | None:
        with contextlib.suppress(PdfMediaError):
            return self._document.media_for(spec) if (spec := self._spec()) else None
        return None

    def _show_selection(self) -> None:
        spec = self._spec()
        self.description.setText(_line(spec.description, 400) if spec else "")
        self.description.setVisible(bool(self.description.text()))
        self.open_button.setEnabled(_is_pdf(spec))
        self.play_button.setEnabled(self._media() is not None)
        self.save_button.setEnabled(bool(spec and spec.file))

    def _activate(self) -> None:
        if _is_pdf(spec := self._spec()):
            self.chosen.emit(spec)
        elif self._media():
            self._play()
        else:
            self._save()

    def _play(self) -> None:
        if media := self._media():
            if self._session:
                self._session.stop()
            self._session = self._document.play(media)

    def _save(self) -> None:
        if spec := self._spec():
            self.save(spec)

    def save(self, spec: FileSpec) -> None:
        """Ask for a folder, and write the file there."""
        if spec.file and (folder := QFileDialog.getExistingDirectory(self, "Save in", self._folder)):
            self._folder = folder
            self.said.emit(f"Saving {printable(spec.name, 100)}…")
            self._errands.run(partial(self._document.extract, folder, only=[spec]), self._saved, self.said.emit)

    def _saved(self, results: list[Extracted]) -> None:
        paths = [str(each.path) for each in results if each.path]
        more = f" and {len(paths) - 1} more" if len(paths) > 1 else ""
        sentences = [f"Saved {paths[0]}{more}."] if paths else []
        sentences += (
            f"{each.name}: {problem}" for each in results for problem in (each.error, *each.warnings) if problem
        )
        self.said.emit(printable(" ".join(sentences), 600))


def _is_pdf(spec: FileSpec | None) -> bool:
    if spec is None or spec.file is None:
        return False
    return spec.name.lower().endswith(".pdf") or spec.file.content_type == "application/pdf"


def _line(text: str, limit: int) -> str:
    return printable(" ".join(text.split()), limit)


def _add(parent: QTreeWidgetItem, texts: list[str]) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [_line(text, 200) for text in texts])
    for column, text in enumerate(texts):
        if text:  # Qt takes a tool tip for HTML if it looks like it, so make it that and escape it.
            item.setToolTip(column, f"<p>{html.escape(_line(text, 1000))}</p>")
    return item
