"""Finding annotations by reference and by field name, without reading their actions."""

from collections.abc import Iterator
from functools import cached_property

import pikepdf

from .. import limits
from ..model.files import Reference
from ..model.scripts import Part
from .objects import Node, as_list, as_name, as_node, as_text, first_visit
from .page_tree import PageGeometry, PageTree

_NAMED = ("Widget", "Screen", "RichMedia")


class WidgetIndex:
    def __init__(self, pages: PageTree) -> None:
        self._pages = pages
        self._on_page: dict[int, list[Part]] = {}

    def on_page(self, number: int) -> list[Part]:
        """The page's widgets, screens and RichMedia annotations."""
        if number not in self._on_page:
            page = self._pages.page(number)
            named = [Node(each) for each in as_list(page.get("Annots")) if _is_named(each)]
            self._on_page[number] = list(_parts(named, page, number))
        return self._on_page[number]

    @cached_property
    def _by_name(self) -> dict[str, list[Part]]:
        found: dict[str, list[Part]] = {}
        for number in range(1, len(self._pages.walk()) + 1):
            for each in self.on_page(number):
                found.setdefault(each.name, []).append(each)
        return found

    def named(self, name: str) -> list[Part]:
        """The widgets of a field, or of all the fields under it."""
        index = self._by_name
        return index.get(name) or [each for key in index if key.startswith(name + ".") for each in index[key]]

    def targets(self, action: Node, near: int | None) -> list[Part]:
        """What a Hide action names (Table 210). Other pages are read only for what is not on page `near`."""
        found: list[Part] = []
        wanted: set[Reference] = set()
        seen: set[Reference] = set()
        stack = as_list(action.get("T"))
        while stack:
            target = stack.pop()
            if name := as_text(target):
                found += self.named(name)
            elif (node := as_node(target)) and node.reference and first_visit(node, seen):
                stack += as_list(node.get("Kids"))
                wanted |= set() if "Kids" in node.keys else {node.reference}
        for number in self._nearest_first(near) if wanted else ():
            page = self._pages.page(number)
            here = [node for node in page.children("Annots") if node.reference in wanted]
            found += _parts(here, page, number)
            if not (wanted := wanted - {node.reference for node in here}):
                break
        return found

    def _nearest_first(self, near: int | None) -> Iterator[int]:
        yield from [near] if near else []
        yield from range(1, len(self._pages.walk()) + 1)


def _is_named(annotation: object) -> bool:
    """This looks at every link of a document, so it makes no Node."""
    return isinstance(annotation, pikepdf.Dictionary) and as_name(annotation.get("/Subtype")) in _NAMED


def _parts(nodes: list[Node], page: Node, number: int) -> Iterator[Part]:
    geometry = PageGeometry(page) if nodes else None
    for node in nodes:
        if geometry and node.reference:
            subtype, looks = node.name("Subtype") or "", node.child("MK")
            icon = looks.child("I") if looks else None
            yield Part(
                subtype,
                (node.text("NM") or "") if subtype == "RichMedia" else _full_name(node),
                number,
                geometry.annotation_rect(node),
                node.reference,
                node.integer("F") or 0,
                node.text("Contents") or "",
                icon.reference if icon and icon.is_stream else None,
            )


def _full_name(widget: Node) -> str:
    parts: list[str] = []
    node: Node | None = widget
    for _ in range(limits.NESTING):
        if node is None:
            break
        parts += filter(None, [node.text("T")])
        node = node.child("Parent")
    return ".".join(reversed(parts))
