"""Reading the annotations that scripts can name, without their actions."""

from collections.abc import Callable

import pikepdf

from .. import limits
from ..model.buttons import Face, Reset
from ..model.scripts import Part
from .buttons import field_type, icon_in_file, read_button, reset_action
from .objects import Node, as_list, as_name, as_node, as_text
from .page_tree import PageGeometry, PageTree

_NAMED = ("Widget", "Screen", "RichMedia")


class WidgetIndex:
    """The annotations that scripts can name, each read once. Call it inside `DocumentReader.reading`."""

    def __init__(self, pages: PageTree, give_way: Callable[[], None]) -> None:
        self._pages, self._give_way = pages, give_way
        self._on_page: dict[int, list[Part]] = {}

    def on_page(self, number: int) -> list[Part]:
        """The page's widgets, screens and RichMedia annotations."""
        if number not in self._on_page:
            page, found, geometry = self._pages.page(number), [], None
            for each in filter(_is_named, as_list(page.get("Annots"))):
                self._give_way()
                found.append(read_part(Node(each), number, geometry := geometry or PageGeometry(page)))
            self._on_page.setdefault(number, list(filter(None, found)))
        return self._on_page[number]


def _is_named(annotation: object) -> bool:
    """This looks at every link of a document, so it makes no Node."""
    return isinstance(annotation, pikepdf.Dictionary) and as_name(annotation.get("/Subtype")) in _NAMED


def read_part(node: Node, page: int, geometry: PageGeometry) -> Part | None:
    """None for a direct object, to which nothing can refer."""
    if node.reference is None:
        return None
    subtype, icon = node.name("Subtype") or "", icon_in_file(node, Face.NORMAL)
    button = read_button(node)
    return Part(
        subtype,
        (node.text("NM") or "") if subtype == "RichMedia" else full_name(node),
        page,
        geometry.annotation_rect(node),
        node.reference,
        node.integer("F") or 0,
        node.text("Contents") or "",
        icon.reference if icon else None,
        button.kind if button else field_type(node),
        button,
    )


def read_reset(button: Node) -> Reset | None:
    """None unless a click on it resets the form."""
    if (action := reset_action(button)) is None:
        return None
    fields = as_list(action.get("Fields"))
    names = (full_name(node) if (node := as_node(each)) else as_text(each) for each in fields)
    return Reset(frozenset(filter(None, names)), not fields or bool((action.integer("Flags") or 0) & 1))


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
