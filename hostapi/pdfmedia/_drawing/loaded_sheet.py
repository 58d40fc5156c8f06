"""One sheet as PDFium has parsed it: setting its switches, and finding what each of them shows."""

import ctypes
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pypdfium2 import PdfMatrix, raw

from pdfmedia_core.errors import DocumentError

Corners = tuple[float, float, float, float]
"""Left, bottom, right and top."""
Placement = tuple[int, int, int, int, int, int]
"""In pixels: a picture's width and height, then the page's x, y, width and height within it."""

_MOST_MEASURED = 20_000
"""Measuring more objects would take longer than drawing the whole page."""
_CELLS_A_SIDE = 4


@dataclass
class SwitchPlace:
    """Where one switch has its effect."""

    first: int
    """The first of the page's objects that it affects."""
    cells: dict[tuple[float, float], Corners] = field(default_factory=dict)
    """The bounds of its objects, gathered by the part of the page in which their centres lie."""


class LoadedSheet:
    def __init__(self, pdf: bytes) -> None:
        self._pdf = pdf  # PDFium goes on reading from it.
        self._document = raw.FPDF_LoadMemDocument64(pdf, len(pdf), None)
        self.page = raw.FPDF_LoadPage(self._document, 0)
        self._switch_page = raw.FPDF_LoadPage(self._document, 1)
        if not self.page:
            self.close()
            raise DocumentError("PDFium cannot read the page.")
        self.count: int = raw.FPDFPage_CountObjects(self.page)
        self._active = range(self.count)
        self._on: set[int] = set()

    def close(self) -> None:
        for page in (self.page, self._switch_page):
            raw.FPDF_ClosePage(page)
        raw.FPDF_CloseDocument(self._document)

    def switch_on(self, switches: set[int]) -> None:
        """Turn these on and the others off, without parsing anything again.

        PDFium has no call to set a group's state, but it can edit a group, and ignores one whose intent is not
        View (8.11.2.3). Every switch's group is off, so its content shows exactly while it is ignored.
        """
        for switch in switches ^ self._on:
            marked = raw.FPDFPage_GetObject(self._switch_page, switch)
            group, intent = raw.FPDFPageObj_GetMark(marked, 0), b"Design" if switch in switches else b"View"
            if not raw.FPDFPageObjMark_SetStringParam(self._document, marked, group, b"Intent", intent):
                raise DocumentError("PDFium cannot set the state of a layer.")
        self._on = switches

    def activate(self, objects: range) -> None:
        """Have only these of the page's objects drawn."""
        starts, stops = sorted((objects.start, self._active.start)), sorted((objects.stop, self._active.stop))
        for index in itertools.chain(range(*starts), range(max(stops[0], starts[1]), stops[1])):
            raw.FPDFPageObj_SetIsActive(raw.FPDFPage_GetObject(self.page, index), index in objects)
        self._active = objects

    def first_under(self, switches: list[int]) -> int:
        """How many of the page's objects come before any that these switches affect."""
        if not switches:
            return self.count
        return min(self.places[switch].first for switch in switches) if self.places else 0

    @cached_property
    def places(self) -> list[SwitchPlace] | None:
        """One for each switch, or None if they affect too many objects to tell."""
        places = [SwitchPlace(self.count) for _ in range(raw.FPDFPage_CountObjects(self._switch_page))]
        side = max(raw.FPDF_GetPageWidthF(self.page), raw.FPDF_GetPageHeightF(self.page), 1) / _CELLS_A_SIDE
        for measured, (index, switch, corners) in enumerate(self._switched()):
            if measured > _MOST_MEASURED:
                return None
            if 0 <= switch < len(places):
                left, bottom, right, top = corners
                place, cell = places[switch], ((left + right) // (2 * side), (bottom + top) // (2 * side))
                old = place.cells.get(cell, corners)
                place.cells[cell] = min(old[0], left), min(old[1], bottom), max(old[2], right), max(old[3], top)
                place.first = min(place.first, index)
        return places

    def _switched(self) -> Iterator[tuple[int, int, Corners]]:
        """For each object under a switch: its place among the page's objects, the switch, and its bounds."""
        identity = PdfMatrix()
        for index in range(self.count):
            waiting = [(raw.FPDFPage_GetObject(self.page, index), identity)]
            while waiting:
                thing, matrix = waiting.pop()
                for switch in _switches(thing):
                    yield index, switch, matrix.on_rect(*_bounds(thing))
                if (inner := raw.FPDFFormObj_CountObjects(thing)) > 0:
                    raw.FPDFPageObj_GetMatrix(thing, own := raw.FS_MATRIX())
                    matrix = PdfMatrix.from_raw(own).multiply(matrix)
                    waiting += ((raw.FPDFFormObj_GetObject(thing, each), matrix) for each in range(inner))


def _switches(thing: Any) -> Iterator[int]:
    for index in range(raw.FPDFPageObj_CountMarks(thing)):
        mark, switch = raw.FPDFPageObj_GetMark(thing, index), ctypes.c_int()
        if raw.FPDFPageObjMark_GetParamIntValue(mark, b"Switch", switch):
            yield switch.value


def _bounds(thing: Any) -> list[float]:
    sides = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(thing, *sides)
    return [side.value for side in sides]
