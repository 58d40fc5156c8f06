"""The folders, fields and order of a portfolio's files (7.11.6 and 12.3.5)."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cached_property
from typing import NamedTuple, TypeVar

from .. import limits
from ..model.files import CollectionValue, FileSpec, Reference
from ..read.objects import Node, as_boolean, as_list, as_name, first_visit

T = TypeVar("T")

_FOLDER_KEY = re.compile(r"<([0-9]{1,18})>")
_MOST_SORT_KEYS = 16
_MOST_FIELDS = 64


class _Field(NamedTuple):
    order: float
    label: str
    subtype: str | None
    visible: bool


class Portfolio:
    """A document with no Collection has no folders, and keeps its own order."""

    def __init__(self, catalog: Node) -> None:
        self._collection = catalog.child("Collection")

    def folder(self, key: str) -> tuple[str, ...]:
        """The folder of the file that the name tree holds under this key."""
        match = _FOLDER_KEY.match(key)
        return self._folders.get(int(match[1]), ()) if match else ()

    def fields(self, spec: FileSpec) -> tuple[tuple[str, CollectionValue], ...]:
        """The visible fields of the schema. With no schema, whatever the file's item holds."""
        if not self._schema:
            return tuple(spec.item.items())[:_MOST_FIELDS]
        return tuple((label, self._value(spec, key)) for key, label in self._shown)

    def sorted(self, items: Iterable[T], spec_of: Callable[[T], FileSpec]) -> list[T]:
        ordered, sort = list(items), self._part("Sort")
        keys, directions = (as_list(sort.get(key)) if sort else [] for key in ("S", "A"))
        for index, name in reversed(list(enumerate(keys[:_MOST_SORT_KEYS]))):
            key = as_name(name) or ""
            descending = index < len(directions) and as_boolean(directions[index]) is False
            ordered.sort(key=lambda item: self._value(spec_of(item), key).sort_key, reverse=descending)
        return ordered

    def _part(self, key: str) -> Node | None:
        return self._collection.child(key) if self._collection else None

    @cached_property
    def _folders(self) -> dict[int | None, tuple[str, ...]]:
        paths, root = {}, self._part("Folders")
        stack: list[tuple[Node | None, tuple[str, ...]]] = [(root.child("Child") if root else None, ())]
        seen: set[Reference] = set()
        while stack:
            node, parent = stack.pop()
            if node and first_visit(node, seen):
                paths[node.integer("ID")] = path = (*parent, node.text("Name") or "")[: limits.NESTING]
                stack += (node.child("Next"), parent), (node.child("Child"), path)
        return paths

    @cached_property
    def _schema(self) -> dict[str, _Field]:
        fields, schema = {}, self._part("Schema")
        for key in sorted(schema.keys) if schema else ():
            if schema and (node := schema.child(key)):
                order = math.inf if (stated := node.number("O")) is None else stated
                fields[key] = _Field(
                    order, node.text("N") or key, node.name("Subtype"), node.boolean("V") is not False
                )
        return fields

    @cached_property
    def _shown(self) -> list[tuple[str, str]]:
        fields = sorted(self._schema.items(), key=lambda pair: pair[1].order)
        return [(key, field.label) for key, field in fields if field.visible][:_MOST_FIELDS]

    def _value(self, spec: FileSpec, key: str) -> CollectionValue:
        """From the item, or from the file itself for the types that describe a file."""
        subtype = self._schema[key].subtype if key in self._schema else None
        own: dict[str | None, str | float | datetime | None] = {"F": spec.name, "Desc": spec.description}
        if file := spec.file:
            own |= {"Size": file.size, "ModDate": file.modified, "CreationDate": file.created}
        return CollectionValue(own[subtype]) if subtype in own else spec.item.get(key, CollectionValue(None))
