"""Finding one page without reading the others, and the geometry of a page."""

from collections.abc import Callable
from typing import Any

import pikepdf

from .. import limits
from ..errors import DocumentError
from ..geometry import Rect
from ..model.files import Reference
from .lock import read_once
from .objects import Node, as_integer, as_node, as_numbers, first_visit

_LETTER = (0.0, 0.0, 612.0, 792.0)
_NO_ROTATE = 16
_KIDS_PASSED_A_PAGE = 8
"""Once looking pages up has cost this much, a list of them all is cheaper."""


class PageTree:
    """A document's pages. It trusts the tree's counts while they add up, and otherwise walks it whole."""

    def __init__(self, catalog: Node, give_way: Callable[[], None]) -> None:
        self._root, self._give_way = catalog.child("Pages"), give_way
        self._kids_passed = 0
        self._walked: list[Node] | None = None

    def __len__(self) -> int:
        if self._walked is None:
            count = self._root.integer("Count") if self._root else None
            if count and count > 0 and self._descend(count - 1) and not self._descend(count):
                return count
        return len(self.walk())

    def page(self, number: int) -> Node:
        if self._root and self._kids_passed > _KIDS_PASSED_A_PAGE * (self._root.integer("Count") or 0):
            self.walk()
        found = self._descend(number - 1) if self._walked is None and number > 0 else None
        if found is None and not 1 <= number <= len(self.walk()):
            raise DocumentError(f"There is no page {number}: the document has {len(self)}.")
        return found or self.walk()[number - 1]

    def walk(self) -> list[Node]:
        """Every page, whatever the counts say."""
        if self._walked is None:
            pages, stack = [], [iter([self._root])]
            seen: set[Reference] = set()
            while stack:
                self._give_way()
                if (node := next(stack[-1], None)) is None:
                    stack.pop()
                elif "Kids" not in node.keys:
                    pages += [node] if node.name("Type") != "Pages" else []
                elif first_visit(node, seen) and first_visit(node.get("Kids"), seen):
                    stack.append(node.each_child("Kids"))
            self._walked = pages
        return self._walked

    @read_once
    def numbers(self) -> dict[Reference | None, int]:
        return {page.reference: number for number, page in enumerate(self.walk(), 1) if page.reference}

    def _descend(self, index: int) -> Node | None:
        node = self._root
        for _ in range(limits.NESTING):
            if node is None or not isinstance(kids := node.get("Kids"), pikepdf.Array):
                return None
            if node.integer("Count") == len(kids):
                leaf = as_node(kids[index]) if index < len(kids) else None
                if leaf is None or "Kids" not in leaf.keys:
                    return leaf
            parent, node = node, None
            for kid in parent.each_child("Kids"):
                self._kids_passed += 1
                size = max(kid.integer("Count") or 0, 0) if "Kids" in kid.keys else 1
                if index < size:
                    node = kid
                    break
                index -= size
            if node and "Kids" not in node.keys:
                return node
        return None


def inherited(page: Node, key: str) -> Any:
    node: Node | None = page
    for _ in range(limits.NESTING):
        if node is None:
            break
        if (value := node.get(key)) is not None:
            return value
        node = node.child("Parent")
    return None


def box(value: object) -> tuple[float, float, float, float] | None:
    """A rectangle as left, bottom, right, top."""
    numbers = as_numbers(value, 4)
    if numbers is None:
        return None
    (left, right), (bottom, top) = sorted(numbers[::2]), sorted(numbers[1::2])
    return left, bottom, right, top


class PageGeometry:
    """From user space to points on the page as shown: cropped, rotated, and scaled by the user unit."""

    def __init__(self, page: Node) -> None:
        media = box(inherited(page, "MediaBox")) or _LETTER
        media = media if media[0] < media[2] and media[1] < media[3] else _LETTER
        crop = box(inherited(page, "CropBox")) or media
        crop = max(crop[0], media[0]), max(crop[1], media[1]), min(crop[2], media[2]), min(crop[3], media[3])
        self.crop = crop if crop[0] < crop[2] and crop[1] < crop[3] else media
        self.rotation = (as_integer(inherited(page, "Rotate")) or 0) // 90 % 4 * 90
        self._unit = max(page.number("UserUnit") or 1, 0) or 1

    @property
    def size(self) -> tuple[float, float]:
        shown = self.rect(self.crop)
        return shown.width, shown.height

    def rect(self, corners: tuple[float, float, float, float]) -> Rect:
        left, bottom, right, top = corners
        width, height = self.crop[2] - self.crop[0], self.crop[3] - self.crop[1]
        rect = Rect(left - self.crop[0], self.crop[3] - top, right - left, top - bottom)
        for _ in range(self.rotation // 90):
            rect = Rect(height - rect.bottom, rect.x, rect.height, rect.width)
            width, height = height, width
        return rect.scaled(float(self._unit))

    def corners(self, shown: Rect) -> tuple[float, float, float, float]:
        """The way back from `rect`."""
        rect, (width, height) = shown.scaled(1 / self._unit), (side / self._unit for side in self.size)
        for _ in range(self.rotation // 90):
            rect = Rect(rect.y, width - rect.right, rect.height, rect.width)
            width, height = height, width
        left, top = self.crop[0] + rect.x, self.crop[3] - rect.y
        return left, top - rect.height, left + rect.width, top

    def annotation_rect(self, annotation: Node) -> Rect:
        """One that does not turn with the page hangs from its own top left corner (12.5.3)."""
        left, bottom, right, top = corners = box(annotation.get("Rect")) or (0, 0, 0, 0)
        if not _stays_upright(annotation):
            return self.rect(corners)
        corner = self.rect((left, top, left, top))
        return Rect(corner.x, corner.y, (right - left) * self._unit, (top - bottom) * self._unit)

    def clip_rotation(self, annotation: Node) -> int:
        """A clip turns with the page, less the anticlockwise `R` of a screen annotation's `MK`."""
        if _stays_upright(annotation) or annotation.name("Subtype") == "Widget":
            return 0  # An animation's frames are drawings of the page as shown.
        looks = annotation.child("MK") if annotation.name("Subtype") == "Screen" else None
        return (self.rotation - ((looks.integer("R") if looks else None) or 0) // 90 * 90) % 360


def _stays_upright(annotation: Node) -> bool:
    return bool((annotation.integer("F") or 0) & _NO_ROTATE)
