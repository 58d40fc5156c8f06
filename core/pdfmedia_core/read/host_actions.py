"""Describing an action that is not ours, so that the host can perform it."""

from functools import cached_property

import pikepdf

from ..model.pages import HostAction
from .files import FileReader
from .objects import Node, as_array, as_bytes, as_integer, as_name, as_node, as_number, as_text, name_tree
from .page_tree import PageTree


class HostActionReader:
    def __init__(self, catalog: Node, pages: PageTree, files: FileReader) -> None:
        self._catalog, self._pages, self._files = catalog, pages, files

    def describe(self, node: Node, script: str | None) -> HostAction:
        """`node` is an action, or a link or catalog that holds a bare destination."""
        kind = node.name("S")
        if kind is None and (key := min(node.keys & {"Dest", "OpenAction"}, default=None)):
            return HostAction("GoTo", self._page(node.get(key)), entries={"D": _plain(node.get(key), 2)})
        spec = self._files.read(node.get("F"), "") if kind in ("Launch", "GoToR", "GoToE") else None
        path = next(iter(spec.names.values()), b"").decode("utf-8", "replace") if spec else None
        return HostAction(
            kind or "",
            self._page(node.get("D")) if kind == "GoTo" else None,
            node.text("URI") or node.name("N") or path or script or "",
            {key: _plain(node.get(key), 2) for key in sorted(node.keys - {"Next"})},
        )

    @cached_property
    def _named(self) -> dict[bytes, object]:
        names, old = self._catalog.child("Names"), self._catalog.child("Dests")
        found: dict[bytes, object] = dict(name_tree(names.child("Dests") if names else None))
        if old:
            found |= {key.encode("utf-8", "surrogateescape"): old.get(key) for key in old.keys}
        return found

    def _page(self, destination: object) -> int | None:
        name = as_name(destination)
        if (key := name.encode() if name else as_bytes(destination)) is not None:
            destination = self._named.get(key)
        if wrapper := as_node(destination):
            destination = wrapper.get("D")
        first = (as_array(destination) or [None])[0]
        if page := as_node(first):
            return self._pages.numbers.get(page.reference)
        index = as_integer(first)
        return index + 1 if index is not None and 0 <= index < len(self._pages) else None


def _plain(value: object, depth: int) -> object:
    if not isinstance(value, pikepdf.Object):
        return value if isinstance(value, bool) else as_number(value)
    if isinstance(value, pikepdf.Name | pikepdf.String):
        return as_name(value) or as_text(value)
    node = as_node(value)
    if not depth or (node and (node.is_stream or node.name("Type") == "Page")):
        return value.objgen if value.is_indirect else None
    if node:
        return {key: _plain(node.get(key), depth - 1) for key in sorted(node.keys)}
    return [_plain(item, depth - 1) for item in as_array(value) or ()]
