"""Describing an action that is not ours, so that the host can perform it."""

from collections.abc import Iterator

import pikepdf

from .. import limits
from ..model.files import EmbeddedTarget, FileSpec, Reference
from ..model.pages import HostAction
from .attachments import Attachments
from .files import FileReader
from .lock import read_once
from .objects import (
    Node,
    as_array,
    as_bytes,
    as_integer,
    as_name,
    as_node,
    as_number,
    as_text,
    decode_text,
    each_item,
    first_visit,
    name_tree,
)
from .page_tree import PageGeometry, PageTree

_AXES = {"XYZ": "xy", "FitH": "y", "FitBH": "y", "FitV": "x", "FitBV": "x", "FitR": "xyxy"}
"""The axis of each coordinate in a destination (Table 151)."""


class HostActionReader:
    """Reads the actions that the host performs, and the files and destinations that they lead to."""

    def __init__(self, catalog: Node, pages: PageTree, files: FileReader, attachments: Attachments) -> None:
        self._catalog, self._pages, self._files, self._attachments = catalog, pages, files, attachments

    def describe(self, node: Node, script: str | None, here: int | None) -> HostAction:
        """`node` is an action, a file attachment annotation, or a link or catalog with a bare destination."""
        if attached := self._attachments.held_by(node):
            return HostAction("FileAttachment", target=attached.name, file=attached)
        kind = node.name("S")
        if kind is None and (key := min(node.keys & {"Dest", "OpenAction"}, default=None)):
            page, point = self._destination(node.get(key))
            return HostAction("GoTo", page, entries={"D": _plain(node.get(key), 2)}, point=point)
        spec = self._files.read(node.get("F"), "") if kind in ("Launch", "GoToR", "GoToE") else None
        path = next(iter(spec.names.values()), b"").decode("utf-8", "replace") if spec else None
        page, point = self._destination(node.get("D")) if kind == "GoTo" else (None, None)
        return HostAction(
            kind or "",
            self._turned_to(node.name("N"), here) if kind == "Named" else page,
            node.text("URI") or node.name("N") or path or script or "",
            {key: _plain(node.get(key), 2) for key in sorted(node.keys - {"Next"})},
            point,
            file=spec,
            steps=tuple(_steps(node.child("T"))) if kind == "GoToE" else (),
        )

    def embedded_file(self, step: EmbeddedTarget) -> FileSpec | None:
        if step.is_parent:
            return None
        if step.name is not None:
            return self._attachments.named(step.name)
        page = self._destination(step.page)[0] if isinstance(step.page, str) else step.page
        if page is None or not 1 <= page <= len(self._pages):
            return None
        for index, node in enumerate(map(as_node, each_item(self._pages.page(page).get("Annots")))):
            if node and step.annotation is not None and step.annotation in (index, node.text("NM")):
                return self._attachments.held_by(node)
        return None

    def destination(self, action: HostAction) -> HostAction:
        """Where the `D` of another document's action leads in this one."""
        stated = action.entries.get("D")
        page, point = self._destination(stated)
        return HostAction("GoTo", page, entries={"D": stated}, point=point, by_user=action.by_user)

    def _turned_to(self, name: str | None, here: int | None) -> int | None:
        """Table 211."""
        count = len(self._pages)
        pages = {"FirstPage": 1, "LastPage": count}
        if here:
            pages |= {"NextPage": here + 1, "PrevPage": here - 1}
        page = pages.get(name or "", 0)
        return page if 1 <= page <= count else None

    @read_once
    def _named(self) -> dict[bytes, object]:
        names, old = self._catalog.child("Names"), self._catalog.child("Dests")
        found: dict[bytes, object] = dict(name_tree(names.child("Dests") if names else None))
        if old:
            found |= {key.encode("utf-8", "surrogateescape"): old.get(key) for key in old.keys}
        return found

    def _destination(self, destination: object) -> tuple[int | None, tuple[float, float] | None]:
        """It may be as the document has it, or as `_plain` gives it."""
        name = as_name(destination)
        if (key := name.encode() if name else as_bytes(destination)) is not None:
            destination = self._named.get(key)
        elif isinstance(destination, str):
            text = destination
            same = (value for key, value in self._named.items() if decode_text(key) == text)
            destination = (
                self._named[key]
                if (key := text.encode("utf-8", "replace")) in self._named
                else next(same, None)
            )
        if wrapper := as_node(destination):
            destination = wrapper.get("D")
        target, *view = (destination if isinstance(destination, list) else as_array(destination)) or [None]
        if (page := self._page(target)) is None:
            return None, None
        return page, _point(view, PageGeometry(self._pages.page(page)))

    def _page(self, target: object) -> int | None:
        if page := as_node(target):
            return self._pages.numbers.get(page.reference)
        index = as_integer(target)
        return index + 1 if index is not None and 0 <= index < len(self._pages) else None


def _steps(target: Node | None) -> Iterator[EmbeddedTarget]:
    """A target dictionary and those within it. A way that has no end leads nowhere."""
    seen: set[Reference] = set()
    for _ in range(limits.NESTING):
        if target is None or not first_visit(target, seen):
            break
        index, place = target.integer("P"), target.integer("A")
        yield EmbeddedTarget(
            target.name("R") == "P",
            target.text("N"),
            target.text("P") if index is None else index + 1,
            target.text("A") if place is None else place,
        )
        target = target.child("T")
    if target:
        yield EmbeddedTarget()


def _point(view: list[object], geometry: PageGeometry) -> tuple[float, float]:
    """The top left, as shown, of the part of the page that a destination's coordinates mark."""
    axes = _AXES.get(str(_plain(view[0], 0)), "") if view else ""
    given = [(axis, as_number(value)) for axis, value in zip(axes, view[1:], strict=False)]

    def span(axis: str, low: float, high: float) -> list[float]:
        values = [min(max(value, low), high) for each, value in given if each == axis and value is not None]
        return values or [low, high]

    left, bottom, right, top = geometry.crop
    xs, ys = span("x", left, right), span("y", bottom, top)
    shown = geometry.rect((min(xs), min(ys), max(xs), max(ys)))
    return shown.x, shown.y


def _plain(value: object, depth: int) -> object:
    if not isinstance(value, pikepdf.Object):
        return value if isinstance(value, bool | str) else as_number(value)
    if isinstance(value, pikepdf.Name | pikepdf.String):
        return as_name(value) or as_text(value)
    node = as_node(value)
    if not depth or (node and (node.is_stream or node.name("Type") == "Page")):
        return value.objgen if value.is_indirect else None
    if node:
        return {key: _plain(node.get(key), depth - 1) for key in sorted(node.keys)}
    return [_plain(item, depth - 1) for item in as_array(value) or ()]
