"""Annotations as they are drawn: which have a look, where it lies, and their copies for PDFium."""

from typing import NamedTuple

import pikepdf

from ..geometry import Rect
from ..model.files import Reference
from ..model.layers import Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_list, as_node, as_number, as_numbers, each_item
from ..read.page_tree import PageGeometry, box
from .copier import LEFT_OUT, Copier, numbers, operands
from .states import States

Corners = tuple[float, float, float, float]

_NO_ZOOM, _NO_ROTATE = 8, 16
_IDENTITY = (1, 0, 0, 1, 0, 0)
_TURNS = {90: (0, 1, -1, 0, 0, 0), 180: (-1, 0, 0, -1, 0, 0), 270: (0, -1, 1, 0, 0, 0)}
_COLOUR_OPERATORS = {1: "g", 3: "rg", 4: "k"}
_BLANK_BY_DEFAULT = ("Link", "Widget", "Screen", "Movie", "RichMedia")


class Look(NamedTuple):
    """One annotation as it shows: its place in `Annots`, and the icon that a script has given it."""

    position: int
    icon: Reference | None = None


class PlacedAnnotation(NamedTuple):
    """What decides how an annotation is drawn. `rect` holds all that it paints, on the page as shown."""

    position: int
    rect: Rect
    flags: int
    membership: Membership | None
    reference: Reference | None
    blank: bool

    def look(self, states: States) -> Look | None:
        """None if nothing of it is drawn."""
        change = states.annotations.get(self.reference) if self.reference else None
        icon = change.icon if change else None
        if (self.blank and not icon) or not states.shows_annotation(
            self.flags, self.membership, self.reference
        ):
            return None
        return Look(self.position, icon)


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
                "AP" in node.keys or _has_border(node) or _own_icon(node)
            )
            placed.append(
                PlacedAnnotation(position, geometry.rect(corners), flags, membership, node.reference, blank)
            )
    return placed


def nodes_of(reader: DocumentReader, number: int, look: Look) -> tuple[Node, Node | None]:
    """The annotation, and the icon that takes the place of its appearance."""
    node = Node(reader.tree.page(number).get("Annots")[look.position])
    icon = as_node(reader.opened.pdf.get_object(look.icon)) if look.icon else _own_icon(node)
    return node, icon if icon and icon.is_stream else None


def copy_annotation(copier: Copier, node: Node, icon: Node | None) -> pikepdf.Object:
    copy = copier.pdf.make_indirect(pikepdf.Dictionary())
    left_out = LEFT_OUT | {"P", "V", "Lock", "SV", "MK", "DR", *(("AP", "AS") if icon else ())}
    copier.entries(copy, node, node.keys - left_out)
    if icon:
        copy.AP = {"/N": _button_face(copier, node, icon)}
    if node.name("Subtype") == "Widget":  # PDFium leaves widgets to a form filler, which we have not.
        copy.Subtype = pikepdf.Name.Stamp
    elif "AP" not in node.keys and _has_border(node):
        copy.Subtype = pikepdf.Name.Square  # PDFium draws no border for a link.
    copy.F = (node.integer("F") or 0) & (_NO_ZOOM | _NO_ROTATE)  # We have judged the other flags.
    return copy


def extent(xobject: Node) -> tuple[Corners, str]:
    """A form's BBox under its Matrix, or an image's size in pixels; and the content that draws it there."""
    if xobject.name("Subtype") == "Image":
        width, height = xobject.number("Width") or 0, xobject.number("Height") or 0
        return (0, 0, width, height), f"{operands((width, 0, 0, height, 0, 0))} cm /X Do"
    left, bottom, right, top = box(xobject.get("BBox")) or (0, 0, 0, 0)
    a, b, c, d, e, f = as_numbers(xobject.get("Matrix"), 6) or _IDENTITY
    points = [(a * x + c * y + e, b * x + d * y + f) for x in (left, right) for y in (bottom, top)]
    xs, ys = zip(*points, strict=True)
    return (min(xs), min(ys), max(xs), max(ys)), "/X Do"


def _button_face(copier: Copier, widget: Node, icon: Node) -> pikepdf.Object:
    """The background, the icon and the border, by the appearance characteristics (Table 189)."""
    style = widget.child("MK") or Node(pikepdf.Dictionary())
    fit = style.child("IF") or Node(pikepdf.Dictionary())
    left, bottom, right, top = box(widget.get("Rect")) or (0, 0, 0, 0)
    turn = (style.integer("R") or 0) % 360
    width, height = (top - bottom, right - left) if turn in (90, 270) else (right - left, top - bottom)
    fill, stroke = _colour(style, "BG"), _colour(style, "BC")
    border = _border_width(widget, default=1) if stroke else 0
    inset = 0 if fit.boolean("FB") else border
    corners, drawing = extent(icon)
    matrix = _fitted(corners, Rect(inset, inset, width - 2 * inset, height - 2 * inset), fit)
    content = f"q {fill} 0 0 {operands((width, height))} re f Q " if fill else ""
    content += f"q {operands(matrix)} cm {drawing} Q"
    if border:
        outline = operands((border / 2, border / 2, width - border, height - border))
        content += f" {stroke.upper()} {border:f} w {outline} re S"
    copy = copier.value(icon.object)
    return copier.pdf.make_stream(
        content.encode(),
        Subtype=pikepdf.Name.Form,
        BBox=numbers((0, 0, width, height)),
        Matrix=numbers(_TURNS.get(turn, _IDENTITY)),
        Resources={"/XObject": {"/X": pikepdf.Dictionary() if copy is None else copy}},
    )


def _fitted(icon: Corners, room: Rect, fit: Node) -> tuple[float, ...]:
    """The matrix that places an icon as an icon fit dictionary says (Table 247)."""
    width, height = icon[2] - icon[0], icon[3] - icon[1]
    across, up = (room.width / width, room.height / height) if width and height else (1, 1)
    least = min(across, up)
    if not {"B": least < 1, "S": least > 1, "N": False}.get(fit.name("SW") or "", True):
        across = up = 1
    elif fit.name("S") != "A":
        across = up = least
    x, y = as_numbers(fit.get("A"), 2) or (0.5, 0.5)
    x = room.x + (room.width - width * across) * x - icon[0] * across
    y = room.y + (room.height - height * up) * y - icon[1] * up
    return across, 0, 0, up, x, y


def _own_icon(node: Node) -> Node | None:
    """The icon of a screen, or of a button that shows one, whose writer left its appearance to the reader."""
    style = node.child("MK") if "AP" not in node.keys else None
    return style.child("I") if style and (node.name("Subtype") == "Screen" or style.integer("TP")) else None


def _reach(node: Node, corners: Corners, *, turned: bool) -> Corners:
    """An upright annotation swings about its top left corner, and PDFium widens an ink one by its stroke."""
    left, bottom, right, top = corners
    if turned:
        side = max(right - left, top - bottom)
        return left - side, top - side, left + side, top + side
    margin = _border_width(node, default=1) if node.name("Subtype") == "Ink" else 0
    return left - margin, bottom - margin, right + margin, top + margin


def _colour(style: Node, key: str) -> str:
    """The operation that fills with this colour, or nothing if it is transparent."""
    for count, operator in _COLOUR_OPERATORS.items():
        if components := as_numbers(style.get(key), count):
            return f"{operands(components)} {operator}"
    return ""


def _border_width(node: Node, default: float) -> float:
    style, border = node.child("BS"), as_list(node.get("Border"))
    width = style.number("W") if style else as_number(border[2]) if len(border) > 2 else None
    return default if width is None else max(width, 0)


def _has_border(node: Node) -> bool:
    return node.name("Subtype") == "Link" and bool(_border_width(node, default=0) and as_list(node.get("C")))
