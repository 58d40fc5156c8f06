"""The service that draws sheets with PDFium. A worker imports it, so it imports little."""

import atexit
import contextlib
import ctypes
import threading
import time
import weakref
from collections.abc import Iterator
from dataclasses import dataclass

from pypdfium2 import raw

from .._base.frames import Frame
from .fonts import use_the_users_fonts
from .loaded_sheet import Corners, LoadedSheet, Placement
from .recent import Recent

SheetUse = tuple[int, bytes | None, list[int]]
"""A sheet's number, its PDF unless it is loaded, and the switches that are on."""

_BACKDROP_BYTES = 32 << 20
_HEAVY_SECONDS = 0.005
_DRAWINGS_BEFORE_SPLIT = 2

_PDFIUM = threading.RLock()
"""PDFium is not thread-safe, even across documents. That matters where the service runs in the host."""
atexit.register(_PDFIUM.acquire)  # Runs before pypdfium2 destroys the library under a drawing.


@dataclass
class _Backdrop:
    """What lies under the changing part of a region."""

    slow_drawings: int = 0
    pixels: bytes | None = None


class Pdfium:
    """The sheets that PDFium has parsed. Each call gets the numbers of the sheets to keep."""

    def __init__(self) -> None:
        use_the_users_fonts()
        self._sheets: dict[int, LoadedSheet] = {}
        self._backdrops = Recent[tuple[int, Placement], _Backdrop](_BACKDROP_BYTES, most=64)
        weakref.finalize(self, _keep_only, self._sheets, []).atexit = False

    def draw(
        self,
        keep: list[int],
        uses: list[SheetUse],
        placement: Placement,
        opaque: bool,
        changing: list[int] | None,
    ) -> Frame:
        """Draw the sheets, bottom first.

        `changing` is given for a region that will be drawn again: the first sheet's switches that affect it.
        """
        width, height = placement[:2]
        with self._working(keep, uses) as sheets:
            pixels = bytearray(b"\xff" if opaque else b"\0") * (4 * width * height)
            if changing is not None:
                self._draw_on_backdrop(uses[0][0], pixels, placement, changing)
            for sheet in sheets if changing is None else sheets[1:]:
                _draw(sheet, range(sheet.count), pixels, placement)
        return Frame(memoryview(pixels).toreadonly(), width, height, 4 * width, (width, height), opaque)

    def locate(self, keep: list[int], uses: list[SheetUse]) -> list[list[Corners]] | None:
        """For each of a sheet's switches, rectangles in user space around what it shows. None if too many."""
        with self._working(keep, uses) as (sheet,):
            return None if sheet.places is None else [list(each.cells.values()) for each in sheet.places]

    @contextlib.contextmanager
    def _working(self, keep: list[int], uses: list[SheetUse]) -> Iterator[list[LoadedSheet]]:
        with _PDFIUM:
            _keep_only(self._sheets, keep)
            for number, pdf, switched_on in uses:
                if pdf is not None:
                    self._sheets[number] = LoadedSheet(pdf)
                self._sheets[number].switch_on(set(switched_on))
            yield [self._sheets[number] for number, _, _ in uses]

    def _draw_on_backdrop(
        self, number: int, pixels: bytearray, placement: Placement, changing: list[int]
    ) -> None:
        """Keep a picture of the objects below the first that changes, once that is seen to pay."""
        sheet, key = self._sheets[number], (number, placement)
        split, backdrop = sheet.first_under(changing), self._backdrops.get(key) or _Backdrop()
        if backdrop.pixels is not None:
            pixels[:] = backdrop.pixels
        elif split == sheet.count or (split and backdrop.slow_drawings >= _DRAWINGS_BEFORE_SPLIT):
            _draw(sheet, range(split), pixels, placement)
            backdrop.pixels = bytes(pixels)
        else:
            split = 0
        start = time.perf_counter()
        _draw(sheet, range(split, sheet.count), pixels, placement)
        backdrop.slow_drawings += time.perf_counter() - start > _HEAVY_SECONDS
        self._backdrops.put(key, backdrop, len(backdrop.pixels or b""))


def _draw(sheet: LoadedSheet, objects: range, pixels: bytearray, placement: Placement) -> None:
    width, height, *page = placement
    if objects or not sheet.count:  # A sheet of annotations has no objects.
        sheet.activate(objects)
        memory = (ctypes.c_char * len(pixels)).from_buffer(pixels)
        bitmap = raw.FPDFBitmap_CreateEx(width, height, raw.FPDFBitmap_BGRA, memory, 4 * width)
        raw.FPDF_RenderPageBitmap(bitmap, sheet.page, *page, 0, raw.FPDF_ANNOT)
        raw.FPDFBitmap_Destroy(bitmap)


def _keep_only(sheets: dict[int, LoadedSheet], keep: list[int]) -> None:
    with _PDFIUM:
        for number in sheets.keys() - keep:
            sheets.pop(number).close()
