"""Button fields (12.7.4.2): push buttons, check boxes and radio buttons."""

import itertools
from enum import IntEnum
from typing import Any, Literal, NamedTuple

from .. import limits
from ..geometry import Rect
from .files import Reference

Components = tuple[float, ...]
"""A colour as grey, RGB or CMYK. With none it is transparent."""

ButtonKind = Literal["button", "checkbox", "radiobutton"]

OFF = "Off"
"""The state of a box that is not checked."""


class Face(IntEnum):
    """Which of its appearances a button shows, by the numbers that scripts use."""

    NORMAL = 0
    DOWN = 1
    ROLLOVER = 2


class ButtonStyle(NamedTuple):
    """What a button's appearance is built from (Table 189). None stands for no entry, or for no change."""

    caption: str | None = None
    """For a box, its mark as a letter of ZapfDingbats."""
    down_caption: str | None = None
    rollover_caption: str | None = None
    down_icon: Reference | None = None
    rollover_icon: Reference | None = None
    layout: int | None = None
    """`TP`: where the caption stands to the icon."""
    align_x: float | None = None
    """The share of the spare room that lies left of the icon."""
    align_y: float | None = None
    """The share that lies below it."""
    fill: Components | None = None
    stroke: Components | None = None
    text_colour: Components | None = None
    text_size: float | None = None
    """0 fits the text to the button."""

    def with_changes(self, changes: "ButtonStyle") -> "ButtonStyle":
        return self._replace(**changes.entries())

    def entries(self) -> dict[str, Any]:
        """Those that are not None, by name."""
        return {name: value for name, value in zip(self._fields, self, strict=True) if value is not None}

    def caption_of(self, face: Face) -> str | None:
        return (self.caption, self.down_caption, self.rollover_caption)[face]

    def icon_of(self, face: Face) -> Reference | None:
        """The normal face's is not kept here."""
        return (None, self.down_icon, self.rollover_icon)[face]


class ButtonChange(NamedTuple):
    """What the user and scripts have done to a button."""

    checked: bool | None = None
    locked: bool = False
    """Whether a script has made it read-only."""
    face: Face = Face.NORMAL
    style: ButtonStyle = ButtonStyle()
    rect: Rect | None = None
    """Where a script has put it, on the page as shown."""


class Reset(NamedTuple):
    """The fields that a ResetForm action names (12.7.5.3). A name stands for the fields under it too."""

    names: frozenset[str]
    excludes: bool
    """Whether it is for all the other fields."""

    def covers(self, field: str) -> bool:
        parents = itertools.accumulate(field.split(".", limits.NESTING), "{}.{}".format)
        return self.names.isdisjoint(parents) == self.excludes


class Button(NamedTuple):
    """One widget of a button field, as the file has it."""

    kind: ButtonKind
    style: ButtonStyle
    faces: frozenset[Face] = frozenset()
    """Those that it has beside the normal one."""
    read_only: bool = False
    on_state: str = ""
    """The name of a box's checked appearance. It is empty if there is nothing to check."""
    export: str = ""
    """The field's value while this box is checked."""
    checked: bool = False
    checked_by_default: bool = False
    in_unison: bool = False
    """Whether it is checked along with the others of its field that have its `on_state`."""
    stays_on: bool = False
    """Whether a click leaves it checked."""

    @property
    def is_visible(self) -> bool:
        """Whether an appearance that is built for it shows anything."""
        return bool(self.checked or self.style.caption or self.style.fill or self.style.stroke)
