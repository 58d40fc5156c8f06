"""Finding annotations by reference and by field name, without reading their actions."""

from collections.abc import Iterator

import pikepdf

from .. import limits
from ..model.scripts import Part
from .objects import Node, as_list, as_name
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
                (node.text("NM") or "") if subtype == "RichMedia" else full_name(node),
                number,
                geometry.annotation_rect(node),
                node.reference,
                node.integer("F") or 0,
                node.text("Contents") or "",
                icon.reference if icon and icon.is_stream else None,
            )


def full_name(widget: Node) -> str:
    """The titles of a widget and of the fields above it, joined by dots (12.7.3.2)."""
    parts: list[str] = []
    node: Node | None = widget
    for _ in range(limits.NESTING):
        if node is None:
            break
        parts += filter(None, [node.text("T")])
        node = node.child("Parent")
    return ".".join(reversed(parts))
