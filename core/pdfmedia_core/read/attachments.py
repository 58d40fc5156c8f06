"""Attached files: those of the name tree, and those of file attachment annotations (12.5.6.15)."""

from collections.abc import Callable

from ..model.files import FileSpec
from .files import FileReader
from .lock import read_once
from .objects import Node, decode_text, name_slots


class Attachments:
    """Finds an attached file by its name or its annotation, and reads no other."""

    def __init__(self, catalog: Node, files: FileReader) -> None:
        self._catalog, self._files = catalog, files

    @read_once
    def names(self) -> dict[str, Callable[[], object]]:
        """The keys of `EmbeddedFiles`, each with a function that reads its value."""
        trees = self._catalog.child("Names")
        return {
            decode_text(key): read for key, read in name_slots(trees.child("EmbeddedFiles") if trees else None)
        }

    def named(self, name: str) -> FileSpec | None:
        return self._files.read(self.names[name](), "/Names/EmbeddedFiles") if name in self.names else None

    def held_by(self, annotation: Node) -> FileSpec | None:
        if annotation.name("Subtype") != "FileAttachment":
            return None
        return self._files.read(annotation.get("FS"), annotation.at("FS"))
