"""A button's caption or mark, set in one of two standard fonts."""

import unicodedata
from typing import NamedTuple

from ..geometry import Rect
from .copier import operands

FONTS = {
    "/Text": {
        "/Type": "/Font",
        "/Subtype": "/Type1",
        "/BaseFont": "/Helvetica",
        "/Encoding": "/WinAnsiEncoding",
    },
    "/Marks": {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/ZapfDingbats"},
}
"""By the names that `Lettering.content` uses."""

_WIDTHS = {
    letter: width
    for width, letters in {
        0.19: "'",
        0.222: "ijl",
        0.278: " !,./:;I[\\]ft|",
        0.333: '"()-`r{}',
        0.39: "*",
        0.5: "Jcksvxyz^",
        0.584: "+<=>~",
        0.611: "FTZ",
        0.667: "&ABEKPSVXY",
        0.722: "CDHNRUw",
        0.778: "GOQ",
        0.833: "Mm",
        0.944: "%@W",
    }.items()
    for letter in letters
}
"""Helvetica's, near enough to centre a line."""
_USUAL_WIDTH, _MARK_WIDTH, _CAPITAL_HEIGHT, _LEADING = 0.556, 0.8, 0.72, 1.15
_MOST_LETTERS, _LARGEST_FITTED = 500, 0.8


class Lettering(NamedTuple):
    """Lines of text that are centred in their room."""

    lines: tuple[str, ...]
    is_marks: bool = False
    """Whether its letters stand for those of ZapfDingbats."""

    @classmethod
    def of(cls, caption: str, *, is_marks: bool = False) -> "Lettering | None":
        """Accents and signs that the font lacks are left out. None if it lacks letters, or all of the text."""
        lines = [[(each, _written(each)) for each in line] for line in caption[:_MOST_LETTERS].splitlines()]
        written = tuple("".join(new for _, new in line).strip() for line in lines)
        lacks_letters = any(each.isalnum() and not new for line in lines for each, new in line)
        return None if lacks_letters or (caption.strip() and not any(written)) else cls(written, is_marks)

    def extent(self, size: float) -> tuple[float, float]:
        """Its width and height."""
        return size * max(map(self._width, self.lines), default=0), size * _LEADING * len(self.lines)

    def size_in(self, room: Rect, wanted: float | None) -> float:
        """The size that is wanted, or as much of it as fits."""
        width, height = self.extent(1)
        fits = min(room.width / (width or 1), room.height * _LEADING / (height or 1))
        return max(min(wanted, fits) if wanted else fits * _LARGEST_FITTED, 0.1)

    def content(self, room: Rect, size: float) -> str:
        """The operators that draw it. `room` has its y upwards."""
        top = room.y + room.height / 2 + size * ((len(self.lines) - 1) * _LEADING - _CAPITAL_HEIGHT) / 2
        content = f"BT {'/Marks' if self.is_marks else '/Text'} {size:f} Tf"
        for index, line in enumerate(self.lines):
            start = room.x + (room.width - size * self._width(line)) / 2, top - index * size * _LEADING
            content += f" 1 0 0 1 {operands(start)} Tm <{line.encode('cp1252').hex()}> Tj"
        return content + " ET"

    def _width(self, line: str) -> float:
        if self.is_marks:
            return _MARK_WIDTH * len(line)
        return sum(_WIDTHS.get(unicodedata.normalize("NFD", each)[0], _USUAL_WIDTH) for each in line)


def _written(letter: str) -> str:
    """The letter if the font has it, else what the font has of its parts."""
    forms = letter, unicodedata.normalize("NFKD", letter)
    return next(filter(None, (each.encode("cp1252", "ignore").decode("cp1252") for each in forms)), "")
