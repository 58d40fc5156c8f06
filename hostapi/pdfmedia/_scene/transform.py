"""Affine transforms, and rectangles that lie in a view at any angle."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from pdfmedia_core.geometry import Rect

Point = tuple[float, float]
Polygon = tuple[Point, ...]


class Transform(NamedTuple):
    """Takes (x, y) to (a·x + c·y + e, b·x + d·y + f). Qt's and Cairo's matrices take the same six numbers."""

    a: float = 1
    """What x adds to the new x."""
    b: float = 0
    """What x adds to the new y."""
    c: float = 0
    """What y adds to the new x."""
    d: float = 1
    """What y adds to the new y."""
    e: float = 0
    """The shift across."""
    f: float = 0
    """The shift down."""

    @classmethod
    def fitting(cls, source: Rect, target: Rect, rotation: int = 0) -> "Transform":
        """The one that turns `source` clockwise by a multiple of 90 degrees, and stretches it over `target`."""
        if rotation % 90:
            raise ValueError(f"A rotation must be a multiple of 90 degrees, not {rotation}.")
        x, y, width, height = source
        fitted = cls(1 / width, 0, 0, 1 / height, -x / width, -y / height)
        for _ in range(rotation // 90 % 4):
            fitted = fitted.then(cls(0, 1, -1, 0, 1, 0))
        return fitted.then(cls(target.width, 0, 0, target.height, target.x, target.y))

    def apply(self, x: float, y: float) -> Point:
        """Where the point goes."""
        return self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f

    def bounds(self, rect: Rect) -> Rect:
        """The smallest upright rectangle around where `rect` goes."""
        (a, b, c, d, e, f), (x, y, width, height) = self, rect
        left = a * x + c * y + e + min(a * width, 0) + min(c * height, 0)
        top = b * x + d * y + f + min(b * width, 0) + min(d * height, 0)
        return Rect(left, top, abs(a * width) + abs(c * height), abs(b * width) + abs(d * height))

    def then(self, other: "Transform") -> "Transform":
        """This one, followed by `other`."""
        linear = other._replace(e=0, f=0)
        return Transform(
            *linear.apply(self.a, self.b), *linear.apply(self.c, self.d), *other.apply(self.e, self.f)
        )

    def inverted(self) -> "Transform":
        """The way back. Raises ValueError if there is none."""
        a, b, c, d, e, f = self
        size = a * d - b * c
        if not size or not all(map(math.isfinite, self)):
            raise ValueError(f"{self} cannot be inverted.")
        return Transform(
            d / size, -b / size, -c / size, a / size, (c * f - d * e) / size, (b * e - a * f) / size
        )


class Box(NamedTuple):
    """A rectangle with axes of its own, whose units are as long as the view's."""

    transform: Transform
    width: float
    height: float

    @classmethod
    def of(cls, rect: Rect, transform: Transform, ratio: float) -> "Box | None":
        """Its corners lie on device pixels. None if nothing is left of it."""
        points = [transform.apply(*corner) for corner in corners(rect)]
        (x, y), right, _, below = ((round(x * ratio) / ratio, round(y * ratio) / ratio) for x, y in points)
        across, down = (right[0] - x, right[1] - y), (below[0] - x, below[1] - y)
        if across[0] * down[1] == across[1] * down[0]:
            return None
        width, height = math.hypot(*across), math.hypot(*down)
        axes = across[0] / width, across[1] / width, down[0] / height, down[1] / height
        return cls(Transform(*axes, x, y), width, height)

    @property
    def rect(self) -> Rect:
        """In its own units."""
        return Rect(0, 0, self.width, self.height)

    @property
    def bounds(self) -> Rect:
        return self.transform.bounds(self.rect)

    def inside(self, x: float, y: float) -> Point:
        """A point of the view, in its own units."""
        return self.transform.inverted().apply(x, y)

    def contains(self, x: float, y: float) -> bool:
        return self.rect.contains(*self.inside(x, y))

    def turned(self, degrees: int) -> "Box":
        """The same place, with the axes turned clockwise by a multiple of 90 degrees."""
        box = self
        for _ in range(degrees // 90 % 4):
            box = Box(Transform(0, 1, -1, 0, box.width, 0).then(box.transform), box.height, box.width)
        return box

    def upright(self) -> "Box":
        """The same place, with the axes along which text reads best."""
        box, (a, b, c, d, _, _) = self, self.transform
        if a == d == 1:
            return box
        if a * d < b * c:
            box = self._replace(transform=Transform(-1, 0, 0, 1, self.width, 0).then(self.transform))
        return max(map(box.turned, (0, 90, 180, 270)), key=lambda each: each.transform.a)


def corners(rect: Rect) -> Polygon:
    return (rect.x, rect.y), (rect.right, rect.y), (rect.right, rect.bottom), (rect.x, rect.bottom)


def around(points: Iterable[Point]) -> Rect:
    xs, ys = zip(*points, strict=True)
    return Rect(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def common(a: Rect, b: Rect) -> Rect | None:
    """What two rectangles share."""
    x, y = max(a.x, b.x), max(a.y, b.y)
    width, height = min(a.right, b.right) - x, min(a.bottom, b.bottom) - y
    return Rect(x, y, width, height) if width > 0 and height > 0 else None


def inset(rect: Rect, across: float, down: float) -> Rect:
    return Rect(rect.x + across, rect.y + down, rect.width - 2 * across, rect.height - 2 * down)


def centred(rect: Rect, width: float, height: float) -> Rect:
    return inset(rect, (rect.width - width) / 2, (rect.height - height) / 2)
