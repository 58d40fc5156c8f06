"""The colours and symbols that scenes draw with, so that no icon theme is needed."""

import math
from collections.abc import Iterable

from pdfmedia_core.geometry import Rect

from .items import Fill, Rgba
from .transform import Box, Polygon, Transform, corners, inset

WHITE: Rgba = (1, 1, 1, 1)
PALE: Rgba = (0.91, 0.92, 0.93, 1)
SHADE: Rgba = (0.07, 0.08, 0.09, 0.8)
GROOVE: Rgba = (1, 1, 1, 0.31)
HOVER: Rgba = (1, 1, 1, 0.16)
ACCENT: Rgba = (0.54, 0.71, 0.97, 1)

_SQUARE = Rect(0, 0, 24, 24)
_SPEAKER: Polygon = ((3, 9), (7, 9), (12, 5), (12, 19), (7, 15), (3, 15))


def _bars(*rects: tuple[float, float, float, float]) -> tuple[Polygon, ...]:
    return tuple(corners(Rect(*rect)) for rect in rects)


_SYMBOLS: dict[str, tuple[Polygon, ...]] = {
    "play": (((8, 5), (19, 12), (8, 19)),),
    "pause": _bars((6, 5, 4, 14), (14, 5, 4, 14)),
    "stop": _bars((6, 6, 12, 12)),
    "sound": (_SPEAKER, *_bars((15, 9, 2, 6), (19, 6, 2, 12))),
    "mute": (_SPEAKER, *_bars((15, 11, 7, 2))),
    "tracks": _bars(
        (2, 4, 20, 2),
        (2, 18, 20, 2),
        (2, 4, 2, 16),
        (20, 4, 2, 16),
        (6, 10, 4, 2),
        (12, 10, 6, 2),
        (6, 14, 8, 2),
    ),
    "tick": (((4, 13), (6, 11), (10, 15), (18, 6), (20, 8), (10, 19)),),
    "refused": (((10.5, 4), (13.5, 4), (13, 15), (11, 15)), *_bars((10.5, 17, 3, 3))),
}


def fill(box: Box, polygons: Iterable[Polygon], colour: Rgba) -> Fill:
    """`polygons` are in the box's units."""
    return Fill(tuple(tuple(box.transform.apply(*point) for point in each) for each in polygons), colour)


def block(box: Box, rect: Rect, colour: Rgba) -> Fill:
    return fill(box, [corners(rect)], colour)


def _circle(rect: Rect) -> Polygon:
    """Clockwise, and back to where it began."""
    angles = (math.tau * step / 48 for step in range(49))
    x, y, radius = rect.x + rect.width / 2, rect.y + rect.height / 2, rect.width / 2
    return tuple((x + radius * math.cos(at), y + radius * math.sin(at)) for at in angles)


def disc(box: Box, rect: Rect, colour: Rgba) -> Fill:
    return fill(box, [_circle(rect)], colour)


def ring(box: Box, rect: Rect, width: float, colour: Rgba) -> Fill:
    return fill(box, [_circle(rect) + _circle(inset(rect, width, width))[::-1]], colour)


def surround(outer: Rect, inner: Rect) -> list[Polygon]:
    """What is left of `outer` around `inner`."""
    sides = (
        Rect(outer.x, outer.y, outer.width, inner.y - outer.y),
        Rect(outer.x, inner.bottom, outer.width, outer.bottom - inner.bottom),
        Rect(outer.x, inner.y, inner.x - outer.x, inner.height),
        Rect(inner.right, inner.y, outer.right - inner.right, inner.height),
    )
    return [corners(side) for side in sides if min(side.width, side.height) > 1e-6]


def outline(box: Box, rect: Rect, width: float, colour: Rgba) -> Fill:
    return fill(box, surround(rect, inset(rect, width, width)), colour)


def symbol(box: Box, name: str, rect: Rect) -> Fill:
    into = Transform.fitting(_SQUARE, rect)
    return fill(box, (tuple(into.apply(*point) for point in each) for each in _SYMBOLS[name]), WHITE)
