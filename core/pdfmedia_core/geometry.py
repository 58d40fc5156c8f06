"""Rectangles, with y growing downwards as on a screen."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple


class Rect(NamedTuple):
    """A rectangle from its top left corner."""

    x: float
    """Of the left edge."""
    y: float
    """Of the top edge."""
    width: float
    """Rightwards from `x`."""
    height: float
    """Downwards from `y`."""

    @property
    def right(self) -> float:
        """Where the right edge lies."""
        return self.x + self.width

    @property
    def bottom(self) -> float:
        """Where the bottom edge lies."""
        return self.y + self.height

    def contains(self, x: float, y: float) -> bool:
        """Whether the point is inside. The right and bottom edges are outside."""
        return self.x <= x < self.right and self.y <= y < self.bottom

    def scaled(self, factor: float) -> "Rect":
        """With its position and its size multiplied."""
        return Rect(self.x * factor, self.y * factor, self.width * factor, self.height * factor)


def overlap(a: Rect, b: Rect) -> float:
    """The area that two rectangles share."""
    width = min(a.right, b.right) - max(a.x, b.x)
    height = min(a.bottom, b.bottom) - max(a.y, b.y)
    return max(width, 0) * max(height, 0)


def bounds(rects: Iterable[Rect]) -> Rect:
    lefts, tops, rights, bottoms = zip(*((r.x, r.y, r.right, r.bottom) for r in rects), strict=True)
    return Rect(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


def is_covered(rect: Rect, covers: Iterable[Rect]) -> bool:
    """Whether every point of `rect` lies in one of `covers`, which may overlap."""
    bare = [rect]
    for cover in covers:
        bare = [piece for part in bare for piece in _subtract(part, cover)]
    return not bare


def _subtract(rect: Rect, hole: Rect) -> list[Rect]:
    top, bottom = max(rect.y, hole.y), min(rect.bottom, hole.bottom)
    if top > bottom or max(rect.x, hole.x) > min(rect.right, hole.right):
        return [rect]
    pieces = (
        Rect(rect.x, rect.y, rect.width, top - rect.y),
        Rect(rect.x, bottom, rect.width, rect.bottom - bottom),
        Rect(rect.x, top, hole.x - rect.x, bottom - top),
        Rect(hole.right, top, rect.right - hole.right, bottom - top),
    )
    return [piece for piece in pieces if piece.width > 0 and piece.height > 0]


def _nearly_fills(extent: float, room: float) -> bool:
    """Whether it falls short by at most a hundredth, or by two pixels of a side that is not tiny."""
    return room - extent <= max(room / 100, min(2, room / 20))


class Fit(IntEnum):
    """How a picture fills its rectangle: `F` in Table 280."""

    MEET = 0
    """As large as shows all of it, in its own shape."""
    SLICE = 1
    """As small as fills the rectangle, in its own shape."""
    FILL = 2
    """Stretched to the rectangle."""
    SCROLL = 3
    """Unscaled, with a way to scroll to the rest."""
    HIDDEN = 4
    """Unscaled, and cut off."""
    DEFAULT = 5
    """The player's choice. Surfaces take it as MEET."""

    def place(self, picture: tuple[float, float], box: tuple[float, float]) -> Rect:
        """Where a picture of this natural size lies in a box of that size. It may stick out.

        Where MEET would leave only a sliver free, the picture is stretched over that too.
        """
        width, height = picture
        if self is Fit.FILL or not (width and height):
            return Rect(0, 0, *box)
        if self not in (Fit.SCROLL, Fit.HIDDEN):
            scale = (max if self is Fit.SLICE else min)(box[0] / width, box[1] / height)
            width, height = width * scale, height * scale
            if self is not Fit.SLICE and _nearly_fills(width, box[0]) and _nearly_fills(height, box[1]):
                return Rect(0, 0, *box)
        x, y = (box[0] - width) / 2, (box[1] - height) / 2
        if self in (Fit.SCROLL, Fit.HIDDEN):
            x, y = max(x, 0), max(y, 0)
        return Rect(x, y, width, height)
