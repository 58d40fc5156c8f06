"""Every file specification in a document, with where it is used (7.11.7)."""

import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pikepdf

from ..model.files import CollectionValue, FileSpec, Reference
from ..model.renditions import Sound
from ..read.document import DocumentReader
from ..read.objects import Node, as_list, as_node, decode_text, name_tree
from ..read.sounds import read_sound_object
from .portfolio import Portfolio

_NOT_FOLLOWED = {"Parent", "Kids", "Prev", "Dest", "AN", "TA", "Annotation", "Popup", "IRT", "B", "EF", "RF"}
_FILE_ACTIONS = ("Launch", "GoToR", "GoToE", "ImportData", "SubmitForm", "Thread")
_KINDS = {"FS": "attachment", "AF": "associated", "Asset": "asset", "Assets": "asset"}
_OWNERS = {"Movie": "movie", "Sound": "sound", "Ref": "reference"}
_STEPS_AT_ONCE = 500


@dataclass(frozen=True, slots=True)
class FileUse:
    """One place that refers to a file.

    `kind` is `name tree`, `attachment`, `clip`, `movie`, `sound`, `asset`, `associated`, `action`,
    `reference` or `other`.
    """

    kind: str
    """What refers to it."""
    page: int | None = None
    """The number of the page that it is on, if any."""


@dataclass(frozen=True, slots=True)
class FileEntry:
    """A file specification and its uses. `folder` is its place in a portfolio."""

    spec: FileSpec
    """The file specification."""
    uses: tuple[FileUse, ...] = ()
    """Each place that refers to it."""
    folder: tuple[str, ...] = ()
    """The folders' names, outermost first."""
    fields: tuple[tuple[str, CollectionValue], ...] = ()
    """The label and value of each field that a portfolio shows, in its order."""


@dataclass
class Inventory:
    files: list[FileEntry] = field(default_factory=list)
    sounds: list[tuple[Sound, int | None]] = field(default_factory=list)
    """Sound objects that hold their samples, each with its page."""


def take_inventory(reader: DocumentReader) -> Inventory:
    """The name tree first, in a portfolio's own order; then each page; then the rest.

    The document's lock is let go every few steps, so that a listing in the background holds up no page.
    """
    walk = _Walk(reader)
    steps = walk.steps()
    while True:
        with reader.reading():
            if len(list(itertools.islice(steps, _STEPS_AT_ONCE))) < _STEPS_AT_ONCE:
                return walk.inventory()
        time.sleep(1e-4)


class _Walk:
    def __init__(self, reader: DocumentReader) -> None:
        self._reader = reader
        self._entries: dict[object, FileEntry] = {}
        self._sounds: list[tuple[Sound, int | None]] = []
        self._seen: set[Reference] = set()

    def steps(self) -> Iterator[None]:
        catalog = self._reader.catalog
        yield from self._name_tree(catalog)
        pages = self._reader.tree.walk()
        self._seen.update(page.reference for page in pages if page.reference)
        for number, page in enumerate(pages, 1):
            yield from self._explore(page, number)
        yield from self._explore(catalog, None)
        for each in self._reader.opened.pdf.objects:
            yield
            if isinstance(each, pikepdf.Dictionary | pikepdf.Stream) and each.objgen not in self._seen:
                node = Node(each)
                if _is_specification(node):
                    self._add(each, node.where, FileUse("other"), only_if_new=True)
                elif node.name("Type") not in ("Pages", "ObjStm", "XRef"):
                    yield from self._explore(node, None)

    def inventory(self) -> Inventory:
        portfolio = Portfolio(self._reader.catalog)
        files = [replace(entry, fields=portfolio.fields(entry.spec)) for entry in self._entries.values()]
        return Inventory(files, self._sounds)

    def _add(
        self,
        value: object,
        where: str,
        use: FileUse,
        folder: tuple[str, ...] = (),
        *,
        only_if_new: bool = False,
    ) -> None:
        spec = self._reader.files.read(value, where)
        if spec is None:
            return
        key: object = (
            tuple(spec.names.items()),
            spec.file_system,
            tuple(f.reference for f in spec.embedded.values()),
        )
        # One file may be named in several folders of a portfolio. Other uses join the first.
        if folder and key in self._entries and self._entries[key].folder != folder:
            key = key, folder
        entry = self._entries.get(key) or FileEntry(spec, folder=folder)
        uses = () if use in entry.uses[-8:] or (only_if_new and entry.uses) else (use,)
        self._entries[key] = replace(entry, spec=_merged(entry.spec, spec), uses=entry.uses + uses)

    def _name_tree(self, catalog: Node) -> Iterator[None]:
        names, portfolio = catalog.child("Names"), Portfolio(catalog)
        for key, value in name_tree(names.child("EmbeddedFiles") if names else None):
            self._add(value, "/Names/EmbeddedFiles", FileUse("name tree"), portfolio.folder(decode_text(key)))
            yield
        self._entries = dict(portfolio.sorted(self._entries.items(), lambda pair: pair[1].spec))

    def _explore(self, root: Node, page: int | None) -> Iterator[None]:
        stack: list[tuple[object, str, Node, str]] = [
            (root.get(key), key, root, "") for key in sorted(root.keys)
        ]
        while stack:
            yield
            value, key, owner, owner_key = stack.pop()
            if key in _NOT_FOLLOWED or key == "EmbeddedFiles" or not isinstance(value, pikepdf.Object):
                continue
            node = as_node(value, owner.at(key)[-200:])
            kind = _kind(key, owner, owner_key)
            if (node and _is_specification(node)) or (
                kind and key == "F" and (node or isinstance(value, pikepdf.String))
            ):
                self._add(value, owner.at(key), FileUse(kind or "other", page))
            elif node and kind in ("attachment", "clip") and not node.is_stream and node.keys & {"F", "UF"}:
                self._add(value, owner.at(key), FileUse(kind, page))
            elif not value.is_indirect or value.objgen not in self._seen:
                self._seen.update([value.objgen] if value.is_indirect else [])
                if node:
                    self._note_sound(node, key, page)
                    stack += ((node.get(each), each, node, key) for each in sorted(node.keys, reverse=True))
                elif isinstance(value, pikepdf.Array):
                    stack += ((item, key, owner, owner_key) for item in reversed(as_list(value)))

    def _note_sound(self, node: Node, key: str, page: int | None) -> None:
        if key == "Sound" or (node.is_stream and node.name("Type") == "Sound"):
            sound = read_sound_object(node, self._reader.files)
            if isinstance(sound, Sound):
                self._sounds.append((sound, page))


def _merged(first: FileSpec, other: FileSpec) -> FileSpec:
    """Two specifications of one file, each of which may tell something that the other does not."""
    if other is first or not (other.related or other.description or other.item or other.identifier):
        return first
    related = dict(first.related)
    for key, files in other.related.items():
        related[key] = tuple(dict.fromkeys(related.get(key, ()) + files))
    return replace(
        first,
        related=related,
        description=first.description or other.description,
        item={**other.item, **first.item},
        identifier=first.identifier or other.identifier,
    )


def _is_specification(node: Node) -> bool:
    return not node.is_stream and ("EF" in node.keys or node.name("Type") == "Filespec")


def _kind(key: str, owner: Node, owner_key: str) -> str | None:
    if key == "D" and owner.name("S") == "MCD":
        return "clip"
    if key == "F":
        kind = "action" if owner.name("S") in _FILE_ACTIONS else _OWNERS.get(owner_key)
        return kind or ("other" if owner.is_stream else None)
    return _KINDS.get(key) or _KINDS.get(owner_key if key == "Names" else "")
