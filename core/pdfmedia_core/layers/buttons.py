"""The appearance of a button: the file's own for its face and state, or one built from its style."""

import pikepdf

from ..geometry import Rect
from ..model.buttons import OFF, Button, ButtonChange, ButtonStyle, Components, Face
from ..read.buttons import appearance_stream, default_appearance, icon_in_file, read_button, read_style
from ..read.objects import Node, as_list, as_number, as_numbers
from ..read.page_tree import box
from .copier import Copier, numbers, operands
from .lettering import FONTS, Lettering

Corners = tuple[float, float, float, float]

_IDENTITY = (1, 0, 0, 1, 0, 0)
_TURNS = {90: (0, 1, -1, 0, 0, 0), 180: (-1, 0, 0, -1, 0, 0), 270: (0, -1, 1, 0, 0, 0)}
_COLOUR_OPERATORS = {1: "g", 3: "rg", 4: "k"}
_ICON_ONLY, _BELOW, _ABOVE, _RIGHT, _LEFT = range(1, 6)
"""Values of `TP`, by where the caption stands."""
_TICK, _DOT = "4", "l"
_USUAL_SIZE, _PADDING = 12, 1
_ARC = 0.5523
"""How far a Bézier curve's handles reach, for a quarter of a circle of radius 1."""


def button_appearance(
    copier: Copier, widget: Node, corners: Corners, icon: Node | None, change: ButtonChange
) -> pikepdf.Object | None:
    """What to draw for a button, or for any annotation with an icon. None if that is left as the file has it.

    `icon` is one that takes the place of the file's appearance.
    """
    button = read_button(widget)
    if button is None:
        return _Builder(copier, widget, corners, read_style(widget)).build(icon, None) if icon else None
    style = button.style.with_changes(change.style)
    if style.caption and Lettering.of(style.caption) is None:  # It is better out of date than unreadable.
        style = style._replace(caption=button.style.caption)
    builder, is_restyled = _Builder(copier, widget, corners, style), style != button.style
    if button.on_state and not icon:
        return _box(builder, button, change, is_restyled)
    face, state = change.face, widget.name("AS") or ""
    own = appearance_stream(widget, face, state)
    if not (own or style.icon_of(face) or style.caption_of(face)):
        own = appearance_stream(widget, Face.NORMAL, state)
    if own and not (icon or is_restyled):
        return builder.copy(own)
    icon = icon or (icon_in_file(widget, face) if style.layout else None)
    caption = None if style.layout == _ICON_ONLY else style.caption_of(face) or style.caption
    if own and icon is None and not caption and style.caption == button.style.caption:
        return builder.build(own, None, stretched=True)  # Its author drew it, and nothing says how.
    return builder.build(icon, Lettering.of(caption or "", is_marks="/ZaDb" in default_appearance(widget)))


def has_style(widget: Node) -> bool:
    """Whether a button whose appearance is left to the reader would show anything."""
    button = read_button(widget) if "MK" in widget.keys or "V" in widget.keys else None
    return bool(button and button.is_visible)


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


def border_width(node: Node, default: float) -> float:
    style, border = node.child("BS"), as_list(node.get("Border"))
    width = style.number("W") if style else as_number(border[2]) if len(border) > 2 else None
    return default if width is None else max(width, 0)


def _box(builder: "_Builder", button: Button, change: ButtonChange, is_restyled: bool) -> pikepdf.Object:
    """A check box or a radio button. A writer may draw only its checked state, or neither."""
    checked = button.checked if change.checked is None else change.checked
    state, widget = button.on_state if checked else OFF, builder.widget
    own = appearance_stream(widget, change.face, state) or appearance_stream(widget, Face.NORMAL, state)
    is_framed = button.style.fill or button.style.stroke
    is_described = button.style.caption or is_framed
    # If the cleared state is built, so is the checked one, for which hyperref writes only a placeholder.
    is_built = is_framed and button.style.caption and not appearance_stream(widget, Face.NORMAL, OFF)
    if own and not (is_restyled or is_built):
        return builder.copy(own)
    if own and not is_described:
        return builder.build(own, None, stretched=True)
    mark = builder.style.caption or (_DOT if button.kind == "radiobutton" else _TICK)
    is_round = button.kind == "radiobutton" and mark == _DOT
    return builder.build(None, Lettering.of(mark[:1] * checked, is_marks=True), is_round=is_round)


class _Builder:
    """Makes a form of a background, an icon, a caption and a border. Its y runs upwards."""

    def __init__(self, copier: Copier, widget: Node, corners: Corners, style: ButtonStyle) -> None:
        self._copier, self.widget, self._corners, self.style = copier, widget, corners, style

    def copy(self, stream: Node) -> pikepdf.Object:
        copy = self._copier.value(stream.object)
        return pikepdf.Dictionary() if copy is None else copy

    def build(
        self, icon: Node | None, words: Lettering | None, *, stretched: bool = False, is_round: bool = False
    ) -> pikepdf.Object:
        """With `stretched`, the icon is a whole appearance, which fills the rectangle unturned."""
        looks = self.widget.child("MK") or Node(pikepdf.Dictionary())
        fit = Node(pikepdf.Dictionary(S=pikepdf.Name.A, FB=True)) if stretched else looks.child("IF")
        fit = fit or Node(pikepdf.Dictionary())
        left, bottom, right, top = self._corners
        turn = 0 if stretched else (looks.integer("R") or 0) % 360
        whole = Rect(
            0, 0, *((top - bottom, right - left) if turn in (90, 270) else (right - left, top - bottom))
        )
        fill, stroke = _colour(self.style.fill), _colour(self.style.stroke)
        border = border_width(self.widget, default=1) if stroke else 0
        room, resources = whole if fit.boolean("FB") else _inset(whole, border), pikepdf.Dictionary()
        content = [f"q {fill} {_outline(whole, is_round)} f Q"] if fill else []
        caption = ""
        if words and any(words.lines):
            room, caption = self._caption(words, room, _inset(whole, border + _PADDING), beside_icon=bool(icon))
            fonts = {
                name: {key: pikepdf.Name(each) for key, each in font.items()} for name, font in FONTS.items()
            }
            resources.Font = fonts
        if icon:
            corners, drawing = extent(icon)
            content.append(f"q {operands(self._fitted(corners, room, fit))} cm {drawing} Q")
            resources.XObject = {"/X": self.copy(icon)}
        content.append(caption)
        if border:
            content.append(f"{stroke.upper()} {border:f} w {_outline(_inset(whole, border / 2), is_round)} S")
        return self._copier.pdf.make_stream(
            " ".join(content).encode(),
            Subtype=pikepdf.Name.Form,
            BBox=numbers(whole),
            Matrix=numbers(_TURNS.get(turn, _IDENTITY)),
            Resources=resources,
        )

    def _caption(self, words: Lettering, icon: Rect, room: Rect, *, beside_icon: bool) -> tuple[Rect, str]:
        """The room that is left of the icon's, and the content that draws the caption."""
        layout = self.style.layout if beside_icon else None
        shares = layout in (_BELOW, _ABOVE, _RIGHT, _LEFT)
        size = words.size_in(room, self.style.text_size or (_USUAL_SIZE if shares else None))
        width, height = words.extent(size)
        if layout in (_BELOW, _ABOVE):
            room = room._replace(y=room.y if layout == _BELOW else room.bottom - height, height=height)
            icon = icon._replace(y=icon.y + height * (layout == _BELOW), height=max(icon.height - height, 0))
        elif shares:
            room = room._replace(x=room.x if layout == _LEFT else room.right - width, width=width)
            icon = icon._replace(x=icon.x + width * (layout == _LEFT), width=max(icon.width - width, 0))
        return icon, f"q {_colour(self.style.text_colour)} {words.content(room, size)} Q"

    def _fitted(self, icon: Corners, room: Rect, fit: Node) -> tuple[float, ...]:
        """The matrix that places an icon as an icon fit dictionary says (Table 247)."""
        width, height = icon[2] - icon[0], icon[3] - icon[1]
        across, up = (room.width / width, room.height / height) if width and height else (1, 1)
        least = min(across, up)
        if not {"B": least < 1, "S": least > 1, "N": False}.get(fit.name("SW") or "", True):
            across = up = 1
        elif fit.name("S") != "A":
            across = up = least
        x, y = (0.5 if share is None else share for share in (self.style.align_x, self.style.align_y))
        x = room.x + (room.width - width * across) * x - icon[0] * across
        y = room.y + (room.height - height * up) * y - icon[1] * up
        return across, 0, 0, up, x, y


def _inset(rect: Rect, margin: float) -> Rect:
    return Rect(rect.x + margin, rect.y + margin, rect.width - 2 * margin, rect.height - 2 * margin)


def _outline(rect: Rect, is_round: bool) -> str:
    if not is_round:
        return f"{operands(rect)} re"
    centre, spoke = complex(rect.x + rect.width / 2, rect.y + rect.height / 2), complex(min(rect[2:]) / 2)
    path = f"{operands(((centre + spoke).real, centre.imag))} m"
    for _ in range(4):
        points = (centre + spoke * each for each in (1 + _ARC * 1j, _ARC + 1j, 1j))
        path += f" {operands(part for point in points for part in (point.real, point.imag))} c"
        spoke *= 1j
    return path


def _colour(components: Components | None) -> str:
    """The operation that fills with this colour, or nothing if it is transparent."""
    return f"{operands(components)} {_COLOUR_OPERATORS[len(components)]}" if components else ""
