"""Reading the widgets of button fields (12.7.4.2)."""

import re

from ..model.buttons import OFF, Button, ButtonKind, ButtonStyle, Components, Face
from ..model.files import Reference
from .objects import Node, as_integer, as_list, as_name, as_node, as_numbers, as_text, decode_text
from .page_tree import inherited

_READ_ONLY, _NO_TOGGLE_TO_OFF, _RADIO, _PUSH, _COMBO, _IN_UNISON = (1 << n for n in (0, 14, 15, 16, 17, 25))
_FACE_KEYS = {Face.DOWN: ("D", {"IX", "AC"}), Face.ROLLOVER: ("R", {"RI", "RC"})}
"""Each face's key in `AP`, and its keys in `MK`."""
_NUMBER = r"[0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9}"
_TEXT_SIZE = re.compile(rf"({_NUMBER})\s+Tf\b")
_TEXT_COLOURS = [
    re.compile(r"\s+".join([f"({_NUMBER})"] * count + [rf"{operator}\b"]))
    for count, operator in ((3, "rg"), (4, "k"), (1, "g"))
]


def field_type(widget: Node) -> str:
    """Of a field that is no button, by the names that scripts use. It is empty if the file does not say."""
    kind = as_name(inherited(widget, "FT"))
    if kind == "Ch":
        return "combobox" if _flags(widget) & _COMBO else "listbox"
    return {"Tx": "text", "Sig": "signature"}.get(kind or "", "")


def is_button(node: Node) -> bool:
    return node.name("Subtype") == "Widget" and as_name(inherited(node, "FT")) == "Btn"


def responds(node: Node) -> bool:
    """Whether it is a button that the pointer changes: a box to check, one with faces, or a reset."""
    if not is_button(node) or (flags := _flags(node)) & _READ_ONLY:
        return False
    return bool(_faces(node) or reset_action(node) or (not flags & _PUSH and _on_state(node)))


def reset_action(node: Node) -> Node | None:
    action = node.child("A")
    return action if action and action.name("S") == "ResetForm" else None


def read_button(node: Node) -> Button | None:
    """None for any other annotation."""
    if not is_button(node):
        return None
    flags = _flags(node)
    button = Button(_button_kind(flags), read_style(node), _faces(node), bool(flags & _READ_ONLY))
    if flags & _PUSH or not (on_state := _on_state(node)):
        return button
    options, export = as_list(inherited(node, "Opt")) if on_state.isdecimal() else [], None
    if options and len(on_state) < 9 and int(on_state) < len(options):
        export = as_text(options[int(on_state)])
    return button._replace(
        on_state=on_state,
        export=export or _unescaped(on_state),
        checked=(node.name("AS") or _state(inherited(node, "V"))) == on_state,
        checked_by_default=_state(inherited(node, "DV")) == on_state,
        in_unison=bool(flags & _IN_UNISON or not flags & _RADIO),
        stays_on=bool(flags & _RADIO and flags & _NO_TOGGLE_TO_OFF),
    )


def read_style(node: Node) -> ButtonStyle:
    """From `MK`, and from the size and colour in `DA`."""
    style, text = ButtonStyle(), default_appearance(node)
    if text:
        size = _TEXT_SIZE.search(text)
        colour = next(filter(None, (each.search(text) for each in _TEXT_COLOURS)), None)
        style = ButtonStyle(
            text_size=float(size[1]) if size else None,
            text_colour=tuple(map(float, colour.groups())) if colour else None,
        )
    if (looks := node.child("MK")) is None:
        return style
    fit = looks.child("IF")
    align_x, align_y = (as_numbers(fit.get("A"), 2) if fit else None) or (None, None)
    return style._replace(
        caption=looks.text("CA"),
        down_caption=looks.text("AC"),
        rollover_caption=looks.text("RC"),
        down_icon=_stream(looks, "IX"),
        rollover_icon=_stream(looks, "RI"),
        layout=looks.integer("TP"),
        align_x=align_x,
        align_y=align_y,
        fill=_components(looks, "BG"),
        stroke=_components(looks, "BC"),
    )


def default_appearance(node: Node) -> str:
    """The start of `DA`, which sets the font and colour of a caption."""
    return (as_text(inherited(node, "DA")) or "")[:300]


def appearance_stream(node: Node, face: Face, state: str) -> Node | None:
    """The file's own appearance for this face, in this state if it has states."""
    appearances = node.child("AP")
    found = appearances.child(_FACE_KEYS[face][0] if face else "N") if appearances else None
    if found and not found.is_stream:
        found = found.child(state)
    return found if found and found.is_stream else None


def icon_in_file(node: Node, face: Face) -> Node | None:
    """The icon that `MK` has for this face, or else for the normal one."""
    looks = node.child("MK")
    found = (looks.child(key) for key in (("I", "IX", "RI")[face], "I") if looks)
    return next((each for each in found if each and each.is_stream), None)


def _flags(node: Node) -> int:
    return as_integer(inherited(node, "Ff")) or 0


def _button_kind(flags: int) -> ButtonKind:
    return "button" if flags & _PUSH else "radiobutton" if flags & _RADIO else "checkbox"


def _faces(node: Node) -> frozenset[Face]:
    """A button whose highlighting mode is None shows no pressed face."""
    drawn, described = (owner.keys if (owner := node.child(key)) else set() for key in ("AP", "MK"))
    faces = {face for face, (key, keys) in _FACE_KEYS.items() if key in drawn or keys & described}
    return frozenset(faces - {Face.DOWN} if node.name("H") == "N" else faces)


def _on_state(node: Node) -> str:
    """Writers leave out a push button's flag, so one with neither states nor a value is no box."""
    appearances = node.child("AP")
    normal = as_node(appearances.get("N")) if appearances else None
    if normal and normal.is_stream:
        return ""
    if states := sorted(normal.keys - {OFF, ""}) if normal else []:
        return shown if (shown := node.name("AS")) in states and shown else states[0]
    stated = [node.name("AS"), _state(inherited(node, "V"))]
    return next((each for each in stated if each and each != OFF), "Yes" if any(stated) else "")


def _unescaped(state: str) -> str:
    """hyperref writes a radio button's state as it would a UTF-16 string, with the octal escapes."""
    if not state.startswith(r"\376\377"):
        return state
    return decode_text(re.sub(rb"\\([0-3][0-7]{2})", lambda found: bytes([int(found[1], 8)]), state.encode()))


def _state(value: object) -> str | None:
    return as_name(value) or as_text(value)


def _stream(owner: Node, key: str) -> Reference | None:
    found = owner.child(key)
    return found.reference if found and found.is_stream else None


def _components(owner: Node, key: str) -> Components | None:
    values = owner.get(key)
    return None if values is None else next(filter(None, (as_numbers(values, n) for n in (3, 1, 4))), ())
