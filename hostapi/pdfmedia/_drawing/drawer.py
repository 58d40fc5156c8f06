"""Drawing a document's pages and forms, from sheets that are kept for the next zoom or state."""

import contextlib
import math
import threading
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pdfmedia_core.errors import DocumentError, PdfMediaError
from pdfmedia_core.geometry import Rect
from pdfmedia_core.layers.annotations import Look, PlacedAnnotation, place_annotations
from pdfmedia_core.layers.flatten import (
    AnnotationFlattener,
    Check,
    Sheet,
    flatten_content,
    flatten_form,
    form_size,
)
from pdfmedia_core.layers.states import States
from pdfmedia_core.limits import check_picture
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.layers import Membership
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.read.page_tree import PageGeometry

from .._base.frames import Frame
from .._workers.grants import Isolation
from .._workers.supervisor import IdleRule
from .job import DrawingJob
from .process import SHEET_BYTES, SHEETS, PdfiumProcess
from .recent import Recent

Size = tuple[float, float]
Sizer = Callable[[Size], tuple[int, int]]

_LONGEST_NATURAL_SIDE = 8192
_NONSENSE = "PDFium's worker gave an answer that makes no sense."


class PixelBox(NamedTuple):
    """Whole pixels of a page at some scale."""

    x: int
    y: int
    width: int
    height: int


def pixels(size: Size, scale: float) -> tuple[int, int]:
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)


def at_scale(scale: float) -> Sizer:
    def size(natural: Size) -> tuple[int, int]:
        if not scale > 0:
            raise ValueError(f"A scale must be above zero, not {scale}.")
        check_picture(natural[0] * scale, natural[1] * scale)
        return pixels(natural, scale)

    return size


class Drawer:
    """Draws pages, regions and forms, for any thread. Pages drawn `ahead` have a worker of their own."""

    def __init__(self, reader: DocumentReader, isolation: Isolation, idle_rule: IdleRule) -> None:
        self._reader = reader
        self._now, self._ahead = PdfiumProcess(isolation, idle_rule), PdfiumProcess(isolation, idle_rule)
        self._sheets = Recent[Hashable, Sheet](SHEET_BYTES, SHEETS)
        self._flattener = AnnotationFlattener(reader)
        self._closed = False

    def page(self, number: int, states: States, scale: float, job: DrawingJob, *, ahead: bool = False) -> Frame:
        with self._ending_quietly():
            natural = self._reader.page_size(number)
            size, process = at_scale(scale)(natural), self._ahead if ahead else self._now
            process.start()
            if self._reader.opened.lent:  # The host may have edited the page since it was last drawn.
                self._forget()
            looks = tuple(look for each in self.annotations(number) if (look := each.look(states)))
            sheets = self._page_sheets(number, looks, states, job)
            return _with_natural_size(_draw(process, job, sheets, states, PixelBox(0, 0, *size), size), natural)

    def region(
        self,
        number: int,
        states: States,
        scale: float,
        box: PixelBox,
        looks: tuple[Look, ...],
        memberships: Collection[Membership],
        job: DrawingJob,
    ) -> Frame:
        """Pixels of what `page` gives, told which annotations and optional content reach into them."""
        check_picture(box.width, box.height)
        self._now.start()
        sheets = self._page_sheets(number, looks, states, job)
        changing = [index for index, each in enumerate(sheets[0].switches) if each in memberships]
        size = pixels(self._reader.page_size(number), scale)
        return _draw(self._now, job, sheets, states, box, size, changing=changing)

    def form(self, reference: Reference, states: States, sizer: Sizer) -> Frame:
        """A form XObject or an image, on a transparent ground."""
        with self._ending_quietly():
            natural, job = form_size(self._reader, reference), DrawingJob()
            check_picture(*(size := sizer(natural)))
            self._now.start()
            sheet = self._sheet(
                ("form", reference), partial(flatten_form, self._reader, reference), states, job
            )
            frame = _draw(self._now, job, [sheet], states, PixelBox(0, 0, *size), size, opaque=False)
            return _with_natural_size(frame, natural)

    def annotations(self, number: int) -> list[PlacedAnnotation]:
        with self._reader.reading():
            return place_annotations(self._reader, number)

    def locate(self, number: int, states: States, job: DrawingJob) -> dict[Membership, list[Rect]] | None:
        """Where the optional parts of a page's content lie, or None if that cannot be told."""
        self._now.start()
        (sheet,) = self._page_sheets(number, (), states, job)
        places = None if sheet.baked else self._now.call(job, "locate", [(sheet, [])])
        if places is None:
            return None
        geometry = self._reader.geometry(number)
        if not isinstance(places, list) or len(places) != len(sheet.switches):
            raise DocumentError(_NONSENSE)
        return {each: _rects(place, geometry) for each, place in zip(sheet.switches, places, strict=True)}

    def close(self) -> None:
        """It does not wait for a drawing, which raises DocumentError."""
        self._closed = True
        self._now.close()
        self._ahead.close()
        self._forget()

    def _forget(self) -> None:
        self._sheets.clear()
        self._flattener = AnnotationFlattener(self._reader)

    def _page_sheets(
        self, number: int, looks: tuple[Look, ...], states: States, job: DrawingJob
    ) -> list[Sheet]:
        sheets = [self._sheet(number, partial(flatten_content, self._reader, number), states, job)]
        if looks:
            make = partial(self._flattener.flatten, number, looks)
            sheets.append(self._sheet((number, looks), make, states, job))
        return sheets

    def _sheet(
        self, key: Hashable, make: Callable[[States, Check], Sheet], states: States, job: DrawingJob
    ) -> Sheet:
        sheet = self._sheets.get(key)
        if sheet is None or not sheet.fits(states):
            sheet = make(states, job.check)
            self._sheets.put(key, sheet, len(sheet.pdf))
        return sheet

    @contextlib.contextmanager
    def _ending_quietly(self) -> Iterator[None]:
        """A program's exit closes its documents. A daemon thread that was drawing ends with no traceback."""
        try:
            yield
        except PdfMediaError:
            if self._closed and threading.current_thread().daemon and not threading.main_thread().is_alive():
                raise SystemExit from None
            raise


def _draw(
    process: PdfiumProcess,
    job: DrawingJob,
    sheets: Sequence[Sheet],
    states: States,
    box: PixelBox,
    page: tuple[int, int],
    *,
    opaque: bool = True,
    changing: list[int] | None = None,
) -> Frame:
    placement = box.width, box.height, -box.x, -box.y, *page
    uses = [(sheet, sheet.switched_on(states)) for sheet in sheets]
    frame = process.call(job, "draw", uses, placement, opaque, changing)
    if not isinstance(frame, Frame) or (frame.width, frame.height, frame.opaque) != (*box[2:], opaque):
        raise DocumentError(_NONSENSE)
    return frame


def _with_natural_size(frame: Frame, size: Size) -> Frame:
    """A huge page that is drawn small must stay within the limit on pictures."""
    shrink = min(1.0, _LONGEST_NATURAL_SIDE / max(size))
    return replace(frame, natural_size=(size[0] * shrink, size[1] * shrink))


def _rects(place: object, geometry: PageGeometry) -> list[Rect]:
    rects = []
    for corners in place if isinstance(place, list) else [None]:
        match corners:
            case float(left), float(bottom), float(right), float(top):
                is_finite = math.isfinite(left + bottom + right + top)
                rects.append(geometry.rect((left, bottom, right, top) if is_finite else geometry.crop))
            case _:
                raise DocumentError(_NONSENSE)
    return rects
