"""What a view gives a toolkit: things to paint, and controls to name."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from cachetools import LRUCache

from pdfmedia_core.geometry import Rect, bounds

from .._base.frames import Frame
from .transform import Polygon, Transform, around, common

Rgba = tuple[float, float, float, float]

_AREAS_KEPT = 32


@dataclass(frozen=True, slots=True)
class Region:
    """The items that follow, up to the next Region, are clipped to these rectangles of the view."""

    rects: tuple[Rect, ...]
    """Their union is what shows."""


@dataclass(frozen=True, slots=True)
class Picture:
    """The part `source` of a frame, in its pixels. `transform` takes those pixels to the view."""

    frame: Frame
    """The pixels."""
    source: Rect
    """The part to paint."""
    transform: Transform
    """From the frame's pixels to the view."""

    @property
    def bounds(self) -> Rect:
        """Where it lies in the view."""
        return self.transform.bounds(self.source)


@dataclass(frozen=True, slots=True)
class Fill:
    """Polygons of the view in one colour: red, green, blue and alpha from 0 to 1. Overlaps are filled once."""

    polygons: tuple[Polygon, ...]
    """Each is a tuple of points."""
    colour: Rgba
    """With straight alpha."""

    @property
    def bounds(self) -> Rect:
        """Where it lies in the view."""
        return around(point for polygon in self.polygons for point in polygon)


@dataclass(frozen=True, slots=True)
class Text:
    """Plain text, never markup, wrapped at the width of `rect` and clipped to it.

    `transform` takes `rect` to the view.
    """

    text: str
    """It may hold line breaks."""
    rect: Rect
    """The room for it."""
    transform: Transform
    """From the units of `rect` to the view."""
    size: float
    """The font's height, in the units of `rect`."""
    colour: Rgba
    """Red, green, blue and alpha from 0 to 1."""
    align: Literal["centre", "bottom", "left"] = "centre"
    """Lines are centred across unless it is `left`, and the block is centred down unless it is `bottom`."""
    backing: Rgba | None = None
    """A colour to paint just behind the block of lines."""

    @property
    def bounds(self) -> Rect:
        """Where it lies in the view."""
        return self.transform.bounds(self.rect)


Item = Region | Picture | Fill | Text
"""Anything that `View.paint` gives."""


class ItemGroup:
    """Items that change together, such as those of one clip. A view keeps the same group until they do."""

    def __init__(self, items: Iterable[Item]) -> None:
        self.items = tuple(items)
        """Bottom first, beginning with their Region."""
        self._within: LRUCache[Rect, tuple[Item, ...]] = LRUCache(_AREAS_KEPT)

    @cached_property
    def bounds(self) -> Rect:
        """Where they lie in the view."""
        drawn = list(filter(None, self._places))
        return bounds(drawn) if drawn else Rect(0, 0, 0, 0)

    def within(self, area: Rect) -> tuple[Item, ...]:
        """What to paint when only this area needs it. Asking for the same area again costs nothing."""
        if area not in self._within:
            pairs = zip(self.items, self._places, strict=True)
            found = tuple(item for item, place in pairs if place is None or common(place, area))
            self._within[area] = () if all(isinstance(item, Region) for item in found) else found
        return self._within[area]

    @cached_property
    def _places(self) -> list[Rect | None]:
        return [None if isinstance(item, Region) else item.bounds for item in self.items]


@dataclass(frozen=True, slots=True)
class Control:
    """Something that the keyboard or a screen reader can reach. A toolkit names it, and tabs to it."""

    key: Hashable
    """The same for as long as it is the same control."""
    name: str
    """What a screen reader calls it."""
    description: str
    """More about it, such as its keys or why it cannot play."""
    rect: Rect
    """Where it lies in the view."""
    activate: Callable[[], object] = field(compare=False, repr=False)
    """Does what a click would."""
    set_focus: Callable[[bool], object] = field(compare=False, repr=False)
    """Tells that the keyboard has come to it, or has left it."""
    value: float | None = None
    """From 0 to 1 for a slider, and None for a button."""
    set_value: Callable[[float], object] = field(default=lambda _: None, compare=False, repr=False)
    """Moves a slider."""
