"""Sums on rectangles."""

import math

from .. import Rect
from ._binding import Gdk


def whole_pixels(rect: Rect) -> Rect:
    """The smallest rectangle of whole numbers around this one."""
    x, y = math.floor(rect.x), math.floor(rect.y)
    return Rect(x, y, math.ceil(rect.right) - x, math.ceil(rect.bottom) - y)


def from_gdk(rect: Gdk.Rectangle) -> Rect:
    return Rect(rect.x, rect.y, rect.width, rect.height)


def moved(rect: Rect, by: Rect) -> Rect:
    """From the coordinates of a widget that lies at `by`."""
    return rect._replace(x=rect.x + by.x, y=rect.y + by.y)


def within(rect: Rect, limit: Rect) -> Rect:
    """The part that lies inside `limit`, or an empty rectangle at its edge."""
    x, right = (min(max(each, limit.x), limit.right) for each in (rect.x, rect.right))
    y, bottom = (min(max(each, limit.y), limit.bottom) for each in (rect.y, rect.bottom))
    return Rect(x, y, right - x, bottom - y)


def in_layer(rect: Rect, offset: Rect, visible: Rect) -> Rect:
    """The pixels of a layer that show this part of a scene, which lies at `offset` and is cut to `visible`."""
    return whole_pixels(moved(within(rect, visible), offset))
