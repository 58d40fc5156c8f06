"""Pages that hold a slide and its notes, as from beamer's `show notes on second screen`."""

from dataclasses import dataclass

from .. import Rect

_HALVES = {
    "left": Rect(0, 0, 0.5, 1),
    "right": Rect(0.5, 0, 0.5, 1),
    "top": Rect(0, 0, 1, 0.5),
    "bottom": Rect(0, 0.5, 1, 0.5),
}
_NARROWEST_PAIR = 2.45
"""Two slides of 5:4 are wider than this for their height, and one of 21:9 is not."""
_BEAMER_HEIGHTS = (250, 300)
"""In points. Beamer's slides are from 90 to 105 mm high."""


@dataclass(frozen=True)
class NotesLayout:
    """Which half of a page is the notes. With no `side`, a page as wide as two slides has them on its right."""

    side: str | None = None
    """`left`, `right`, `top`, `bottom` or `none`."""
    expected: bool = False
    """Whether there is a speaker's window. If not, only a page of beamer's own height is taken for two."""

    def notes(self, width: float, height: float) -> Rect | None:
        half = self._half(width, height)
        return half and Rect(half.x * width, half.y * height, half.width * width, half.height * height)

    def slide(self, width: float, height: float) -> Rect:
        if notes := self.notes(width, height):
            return notes._replace(x=width - notes.right, y=height - notes.bottom)
        return Rect(0, 0, width, height)

    def _half(self, width: float, height: float) -> Rect | None:
        if self.side:
            return _HALVES.get(self.side)
        likely = self.expected or _BEAMER_HEIGHTS[0] < height < _BEAMER_HEIGHTS[1]
        return _HALVES["right"] if likely and width > _NARROWEST_PAIR * height else None
