"""Annotations and events in the terms of Acrobat's object model, as the engine is told of them."""

from collections.abc import Callable
from typing import Any

from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import Trigger
from pdfmedia_core.model.scripts import Part

from .tasks import Cause

ICON_KEYS = "down_icon", "rollover_icon"
VISIBLE, HIDDEN, _NO_PRINT, _NO_VIEW = range(4)
"""The values of a field's `display`."""
_EVENT_TYPES = {"Widget": "Field", "Link": "Link"}
_EVENT_NAMES = {
    Trigger.ACTIVATE: "Mouse Up",
    Trigger.DOWN: "Mouse Down",
    Trigger.ENTER: "Mouse Enter",
    Trigger.EXIT: "Mouse Exit",
    Trigger.FOCUS: "Focus",
    Trigger.BLUR: "Blur",
    Trigger.OPEN: "Open",
    Trigger.CLOSE: "Close",
    Trigger.VISIBLE: "InView",
    Trigger.INVISIBLE: "OutView",
}


def is_shown_in_file(part: Part) -> bool:
    return is_shown(display_of(part.flags))


def display_of(flags: int) -> int:
    """From the flags Hidden, NoView and Print (Table 165)."""
    return HIDDEN if flags & 2 else _NO_VIEW if flags & 32 else VISIBLE if flags & 4 else _NO_PRINT


def is_shown(display: int) -> bool:
    return display in (VISIBLE, _NO_PRINT)


def describe_event(cause: Cause) -> dict[str, str]:
    if cause.trigger is None:
        return {"type": "Doc", "name": "Open"} if cause.automatic else {"type": "Bookmark", "name": "Mouse Up"}
    kind = _EVENT_TYPES.get(cause.annotation.subtype, "Screen") if cause.annotation else "Page"
    return {"type": kind, "name": _EVENT_NAMES[cause.trigger]}


def describe_part(part: Part, page_height: float, icon_number: Callable[[Reference], int]) -> dict[str, Any]:
    """What an annotation lacks is left out, since an animation has thousands of them."""
    rect = part.rect
    found: dict[str, Any] = {
        "subtype": part.subtype,
        "name": part.name,
        "page": part.page - 1,
        "display": display_of(part.flags),
        "icon": icon_number(part.icon) if part.icon else None,
        "rect": [
            round(side, 4) for side in (rect.x, page_height - rect.y, rect.right, page_height - rect.bottom)
        ],
        "type": part.field_type,
    }
    if part.subtype == "Screen":
        found |= {"contents": part.contents, "shown": [rect.x, rect.y, rect.right, rect.bottom]}
    if button := part.button:
        style = button.style.entries()
        found["style"] = style | {key: icon_number(style[key]) for key in ICON_KEYS if key in style}
        found["readOnly"] = button.read_only
    if button and button.on_state:
        found["box"] = {"state": button.on_state, "export": button.export, "inUnison": button.in_unison}
        found |= {"checked": button.checked, "byDefault": button.checked_by_default}
    return found
