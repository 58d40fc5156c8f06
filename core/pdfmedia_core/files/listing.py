"""Every file specification in a document, with where it is used (7.11.7)."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime

import pikepdf

from .. import limits
from ..model.files import CollectionValue, FileSpec, Reference
from ..model.renditions import Sound
from ..read.document import DocumentReader
from ..read.objects import Node, as_boolean, as_list, as_name, as_node, decode_text, first_visit, name_tree
from ..read.sounds import read_sound_object

_NOT_FOLLOWED = {"Parent", "Kids", "Prev", "Dest", "AN", "TA", "Annotation", "Popup", "IRT", "B", "EF", "RF"}
_FILE_ACTIONS = ("Launch", "GoToR", "GoToE", "ImportData", "SubmitForm", "Thread")
_KINDS = {"FS": "attachment", "AF": "associated", "Asset": "asset", "Assets": "asset"}
_OWNERS = {"Movie": "movie", "Sound": "sound", "Ref": "reference"}
_FOLDER_KEY = re.compile(r"<([0-9]{1,18})>(.*)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class FileUse:
    """One place that refers to a file.

    `kind` is `name tree`, `attachment`, `clip`, `movie`, `sound`, `asset`, `associated`, `action`,
    `reference` or `other`.
    """

    kind: str
    page: int | None = None


@dataclass(frozen=True, slots=True)
class FileEntry:
    """A file specification and its uses. `folder` is its place in a portfolio."""

    spec: FileSpec
    uses: tuple[FileUse, ...] = ()
    folder: tuple[str, ...] = ()


@dataclass
class Inventory:
    files: list[FileEntry] = field(default_factory=list)
    sounds: list[tuple[Sound, int | None]] = field(default_factory=list)
    """Sound objects that hold their samples, each with its page."""


def take_inventory(reader: DocumentReader) -> Inventory:
    """The name tree first, in a portfolio's own order; then each page; then the rest."""
    with reader.reading():
        return _Walk(reader).run()


class _Walk:
    def __init__(self, reader: DocumentReader) -> None:
        self._reader = reader
        self._entries: dict[object, FileEntry] = {}
        self._sounds: list[tuple[Sound, int | None]] = []
        self._seen: set[Reference] = set()

    def run(self) -> Inventory:
        catalog = self._reader.catalog
        self._name_tree(catalog)
        pages = self._reader.tree.walk()
        self._seen.update(page.reference for page in pages if page.reference)
        for number, page in enumerate(pages, 1):
            self._explore(page, number)
        self._explore(catalog, None)
        for each in self._reader.opened.pdf.objects:
            if isinstance(each, pikepdf.Dictionary | pikepdf.Stream) and each.objgen not in self._seen:
                node = Node(each)
                if _is_specification(node):
                    self._add(each, node.where, FileUse("other"), only_if_new=True)
                elif node.name("Type") not in ("Pages", "ObjStm", "XRef"):
                    self._explore(node, None)
        return Inventory(list(self._entries.values()), self._sounds)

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
        key = (tuple(spec.names.items()), spec.file_system, tuple(f.reference for f in spec.embedded.values()))
        entry = self._entries.get(key) or FileEntry(spec, folder=folder)
        if use not in entry.uses[-8:] and not (only_if_new and entry.uses):
            self._entries[key] = replace(entry, uses=(*entry.uses, use))

    def _name_tree(self, catalog: Node) -> None:
        names, collection = catalog.child("Names"), catalog.child("Collection")
        folders = _folders(collection.child("Folders") if collection else None)
        for key, value in name_tree(names.child("EmbeddedFiles") if names else None):
            match = _FOLDER_KEY.fullmatch(decode_text(key))
            self._add(
                value,
                "/Names/EmbeddedFiles",
                FileUse("name tree"),
                folders.get(int(match[1]), ()) if match else (),
            )
        if collection:
            self._entries = _in_portfolio_order(self._entries, collection)

    def _explore(self, root: Node, page: int | None) -> None:
        stack: list[tuple[object, str, Node, str]] = [
            (root.get(key), key, root, "") for key in sorted(root.keys)
        ]
        while stack:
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


def _is_specification(node: Node) -> bool:
    return not node.is_stream and ("EF" in node.keys or node.name("Type") == "Filespec")


def _kind(key: str, owner: Node, owner_key: str) -> str | None:
    if key == "D" and owner.name("S") == "MCD":
        return "clip"
    if key == "F":
        return "action" if owner.name("S") in _FILE_ACTIONS else _OWNERS.get(owner_key)
    return _KINDS.get(key) or _KINDS.get(owner_key if key == "Names" else "")


def _folders(root: Node | None) -> dict[int | None, tuple[str, ...]]:
    """The path of each folder of a portfolio, by its ID. The root's own name is no part of it."""
    paths: dict[int | None, tuple[str, ...]] = {}
    stack: list[tuple[Node | None, tuple[str, ...]]] = [(root.child("Child") if root else None, ())]
    seen: set[Reference] = set()
    while stack:
        node, parent = stack.pop()
        if node and first_visit(node, seen):
            paths[node.integer("ID")] = path = (*parent, node.text("Name") or "")[: limits.NESTING]
            stack += (node.child("Next"), parent), (node.child("Child"), path)
    return paths


def _in_portfolio_order(entries: dict[object, FileEntry], collection: Node) -> dict[object, FileEntry]:
    sort, schema = collection.child("Sort"), collection.child("Schema")
    if sort is None:
        return entries
    directions = as_list(sort.get("A"))
    ordered = list(entries.items())
    for index, value in reversed(list(enumerate(as_list(sort.get("S"))[:16]))):
        key = as_name(value) or ""
        described = schema.child(key) if schema else None
        subtype = described.name("Subtype") if described else None
        ascending = as_boolean(directions[index]) if index < len(directions) else True
        ordered.sort(key=lambda pair: _field(pair[1].spec, key, subtype).sort_key, reverse=ascending is False)
    return dict(ordered)


def _field(spec: FileSpec, key: str, subtype: str | None) -> CollectionValue:
    """A field's value: from the item, or from the file itself for the types that describe a file."""
    own: dict[str | None, str | float | datetime | None] = {"F": spec.name, "Desc": spec.description}
    if file := spec.file:
        own |= {"Size": file.size, "ModDate": file.modified, "CreationDate": file.created}
    return CollectionValue(own[subtype]) if subtype in own else spec.item.get(key, CollectionValue(None))
