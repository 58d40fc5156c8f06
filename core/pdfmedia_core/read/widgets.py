"""Finding annotations by reference and by field name, without reading their actions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pikepdf

from .. import limits
from ..geometry import Rect
from ..model.files import Reference
from .objects import Node, as_list, as_name, as_node, as_text, first_visit
from .page_tree import PageGeometry, PageTree


@dataclass(frozen=True, slots=True)
class Located:
    """An annotation and its place. `name` is the full name of a widget's field, or a screen's title."""

    page: int
    node: Node
    reference: Reference
    rect: Rect
    name: str


class WidgetIndex:
    def __init__(self, pages: PageTree) -> None:
        self._pages = pages
        self._on_page: dict[int, list[Located]] = {}

    def on_page(self, number: int) -> list[Located]:
        """The page's widgets and screen annotations."""
        if number not in self._on_page:
            page = self._pages.page(number)
            named = [Node(each) for each in as_list(page.get("Annots")) if _may_have_name(each)]
            self._on_page[number] = list(_located(named, page, number))
        return self._on_page[number]

    @cached_property
    def _by_name(self) -> dict[str, list[Located]]:
        found: dict[str, list[Located]] = {}
        for number in range(1, len(self._pages.walk()) + 1):
            for each in self.on_page(number):
                found.setdefault(each.name, []).append(each)
        return found

    def named(self, name: str) -> list[Located]:
        """The widgets of a field, or of all the fields under it."""
        index = self._by_name
        return index.get(name) or [each for key in index if key.startswith(name + ".") for each in index[key]]

    def targets(self, action: Node, near: int | None) -> list[Located]:
        """What a Hide action names (Table 210). Other pages are read only for what is not on page `near`."""
        found: list[Located] = []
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
            found += _located(here, page, number)
            if not (wanted := wanted - {node.reference for node in here}):
                break
        return found

    def _nearest_first(self, near: int | None) -> Iterator[int]:
        yield from [near] if near else []
        yield from range(1, len(self._pages.walk()) + 1)


def _may_have_name(annotation: object) -> bool:
    """This looks at every link of a document, so it makes no Node."""
    return (
        isinstance(annotation, pikepdf.Dictionary)
        and ("/T" in annotation or "/Parent" in annotation)
        and as_name(annotation.get("/Subtype")) in ("Widget", "Screen")
    )


def _located(nodes: list[Node], page: Node, number: int) -> Iterator[Located]:
    geometry = PageGeometry(page) if nodes else None
    for node in nodes:
        if geometry and node.reference:
            yield Located(number, node, node.reference, geometry.annotation_rect(node), _full_name(node))


def _full_name(widget: Node) -> str:
    parts: list[str] = []
    node: Node | None = widget
    for _ in range(limits.NESTING):
        if node is None:
            break
        parts += filter(None, [node.text("T")])
        node = node.child("Parent")
    return ".".join(reversed(parts))
