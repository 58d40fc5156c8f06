"""Annotations as they are drawn: which have a look, where it lies, and their copies for PDFium."""

from typing import NamedTuple

import pikepdf

from ..geometry import Rect
from ..model.buttons import ButtonChange, Face
from ..model.files import Reference
from ..model.layers import Membership
from ..read.buttons import icon_in_file
from ..read.document import DocumentReader
from ..read.objects import Node, as_list, as_node, each_item
from ..read.page_tree import PageGeometry, box
from .buttons import Corners, border_width, button_appearance, has_style
from .copier import LEFT_OUT, Copier, numbers
from .states import States

_NO_ZOOM, _NO_ROTATE = 8, 16
_BLANK_BY_DEFAULT = ("Link", "Widget", "Screen", "Movie", "RichMedia")


class Look(NamedTuple):
    """One annotation as it shows: its place in `Annots`, and what scripts and the pointer have done to it."""

    position: int
    icon: Reference | None = None
    button: ButtonChange = ButtonChange()


class PlacedAnnotation(NamedTuple):
    """What decides how an annotation is drawn. `rect` holds all that it paints, on the page as shown."""

    position: int
    rect: Rect
    flags: int
    membership: Membership | None
    reference: Reference | None
    blank: bool
    is_fixed: bool
    """Whether scripts cannot move it. Clicks go by the file's rectangle, so what takes them stays in it."""

    def moved_to(self, states: States) -> Rect | None:
        change = states.annotations.get(self.reference) if self.reference and not self.is_fixed else None
        return change.button.rect if change else None

    def look(self, states: States) -> Look | None:
        """None if nothing of it is drawn."""
        change = states.annotations.get(self.reference) if self.reference else None
        look = Look(self.position, change.icon, change.button) if change else Look(self.position)
        if self.is_fixed and look.button.rect:
            look = look._replace(button=look.button._replace(rect=None))
        if self.blank and look == Look(self.position):
            return None
        return look if states.shows_annotation(self.flags, self.membership, self.reference) else None


def place_annotations(reader: DocumentReader, number: int) -> list[PlacedAnnotation]:
    """Bottom first."""
    page = reader.tree.page(number)
    geometry, placed = PageGeometry(page), []
    for position, node in enumerate(map(as_node, each_item(page.get("Annots")))):
        reader.give_way()
        if node and node.name("Subtype") != "Popup" and (corners := box(node.get("Rect"))):
            flags, membership = node.integer("F") or 0, reader.layers.membership(node.child("OC"))
            if "AP" not in node.keys or (flags & _NO_ROTATE and geometry.rotation):
                corners = _reach(node, corners, turned=bool(flags & _NO_ROTATE and geometry.rotation))
            blank = node.name("Subtype") in _BLANK_BY_DEFAULT and not (
                "AP" in node.keys or _has_border(node) or _own_icon(node) or has_style(node)
            )
            rect, is_fixed = geometry.rect(corners), bool(node.keys & {"A", "AA"} or flags & _NO_ROTATE)
            placed.append(PlacedAnnotation(position, rect, flags, membership, node.reference, blank, is_fixed))
    return placed


def nodes_of(reader: DocumentReader, number: int, look: Look) -> tuple[Node, Node | None]:
    """The annotation, and the icon that takes the place of its appearance."""
    node = Node(reader.tree.page(number).get("Annots")[look.position])
    reference = look.button.style.icon_of(look.button.face) or look.icon
    icon = as_node(reader.opened.pdf.get_object(reference)) if reference else _own_icon(node, look.button.face)
    return node, icon if icon and icon.is_stream else None


def copy_annotation(
    copier: Copier, geometry: PageGeometry, node: Node, icon: Node | None, button: ButtonChange
) -> pikepdf.Object:
    corners = geometry.corners(button.rect) if button.rect else box(node.get("Rect")) or (0, 0, 0, 0)
    appearance = button_appearance(copier, node, corners, icon, button)
    copy = copier.pdf.make_indirect(pikepdf.Dictionary())
    left_out = LEFT_OUT | {"P", "V", "Lock", "SV", "MK", "DR", *(() if appearance is None else ("AP", "AS"))}
    copier.entries(copy, node, node.keys - left_out)
    if button.rect:
        copy.Rect = numbers(corners)
    if appearance is not None:
        copy.AP = {"/N": appearance}
    if node.name("Subtype") == "Widget":  # PDFium leaves widgets to a form filler, which we have not.
        copy.Subtype = pikepdf.Name.Stamp
    elif "AP" not in node.keys and _has_border(node):
        copy.Subtype = pikepdf.Name.Square  # PDFium draws no border for a link.
    copy.F = (node.integer("F") or 0) & (_NO_ZOOM | _NO_ROTATE)  # We have judged the other flags.
    return copy


def _own_icon(node: Node, face: Face = Face.NORMAL) -> Node | None:
    """The icon of a screen, or of a button that shows one, whose writer left its appearance to the reader."""
    style = node.child("MK") if "AP" not in node.keys else None
    return (
        icon_in_file(node, face)
        if style and (node.name("Subtype") == "Screen" or style.integer("TP"))
        else None
    )


def _reach(node: Node, corners: Corners, *, turned: bool) -> Corners:
    """An upright annotation swings about its top left corner, and PDFium widens an ink one by its stroke."""
    left, bottom, right, top = corners
    if turned:
        side = max(right - left, top - bottom)
        return left - side, top - side, left + side, top + side
    margin = border_width(node, default=1) if node.name("Subtype") == "Ink" else 0
    return left - margin, bottom - margin, right + margin, top + margin


def _has_border(node: Node) -> bool:
    return node.name("Subtype") == "Link" and bool(border_width(node, default=0) and as_list(node.get("C")))
