"""What a document's scripts can see of it."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..geometry import Rect
from .buttons import Button
from .files import Reference
from .renditions import Rendition


@dataclass(frozen=True, slots=True, eq=False)
class Part:
    """An annotation as actions and scripts name it."""

    subtype: str
    name: str
    """The full name of a widget's field, a screen's title, or the `NM` of RichMedia."""
    page: int
    rect: Rect
    reference: Reference
    flags: int
    contents: str
    icon: Reference | None
    field_type: str = ""
    """Of a widget, by the name that scripts use."""
    button: Button | None = None


@dataclass(frozen=True, slots=True)
class ScriptInventory:
    """The widgets, screens and RichMedia of every page, and the name trees of icons, renditions and sounds."""

    pages: int
    parts: tuple[Part, ...]
    icons: Mapping[str, Reference]
    renditions: Mapping[str, Rendition]
    sounds: Mapping[str, Rendition]
