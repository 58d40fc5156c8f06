"""Drawing pages, forms and posters with PDFium, under our own layer states."""

import threading
from collections.abc import Callable
from types import ModuleType

from pdfmedia_core.errors import DocumentError, UnavailableError
from pdfmedia_core.layers.flatten import flatten_form, flatten_page
from pdfmedia_core.layers.states import States
from pdfmedia_core.limits import check_picture
from pdfmedia_core.model.files import Reference
from pdfmedia_core.read.document import DocumentReader

from .._base.frames import Frame

Sizer = Callable[[tuple[float, float]], tuple[int, int]]

_PDFIUM = threading.Lock()
"""PDFium is not thread-safe, even across documents."""


def at_scale(scale: float) -> Sizer:
    def size(natural: tuple[float, float]) -> tuple[int, int]:
        if not scale > 0:
            raise ValueError(f"A scale must be above zero, not {scale}.")
        check_picture(natural[0] * scale, natural[1] * scale)
        return max(round(natural[0] * scale), 1), max(round(natural[1] * scale), 1)

    return size


def render_page(reader: DocumentReader, page: int, states: States, size: Sizer) -> Frame:
    return _draw(_pdfium(), *flatten_page(reader, page, states), size, opaque=True)


def render_region(
    reader: DocumentReader, page: int, states: States, scale: float, box: tuple[int, int, int, int]
) -> Frame:
    """The pixels in `box` of the page at `scale`."""
    pdf, natural = flatten_page(reader, page, states)
    place = -box[0], -box[1], round(natural[0] * scale), round(natural[1] * scale)
    return _draw(_pdfium(), pdf, natural, lambda _: box[2:], opaque=True, place=place)


class FormRenderer:
    """A form XObject or an image, under the states that `states` gives at each call."""

    def __init__(self, reader: DocumentReader, reference: Reference, states: Callable[[], States]) -> None:
        self._reader, self._reference, self._states = reader, reference, states

    def render(self, size: Sizer) -> Frame:
        return _draw(
            _pdfium(), *flatten_form(self._reader, self._reference, self._states()), size, opaque=False
        )


def _pdfium() -> ModuleType:
    try:
        import pypdfium2
    except ImportError:
        raise UnavailableError(
            "Drawing needs pypdfium2.", "Install it with: pip install 'pdfmedia[render]'"
        ) from None
    module: ModuleType = pypdfium2
    return module


def _draw(
    pdfium: ModuleType,
    pdf: bytes,
    natural: tuple[float, float],
    size: Sizer,
    *,
    opaque: bool,
    place: tuple[int, ...] = (),
) -> Frame:
    width, height = size(natural)
    check_picture(width, height)
    with _PDFIUM:
        try:
            document = pdfium.PdfDocument(pdf)
        except pdfium.PdfiumError as error:
            raise DocumentError(f"PDFium cannot draw this: {error}") from None
        try:
            bitmap = pdfium.PdfBitmap.new_native(width, height, pdfium.raw.FPDFBitmap_BGRA)
            pdfium.raw.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, 0xFFFFFFFF if opaque else 0)
            page = document[0]
            pdfium.raw.FPDF_RenderPageBitmap(
                bitmap, page, *(place or (0, 0, width, height)), 0, pdfium.raw.FPDF_ANNOT
            )
            data, stride = bytes(bitmap.buffer), bitmap.stride
            bitmap.close()
        except pdfium.PdfiumError as error:
            raise DocumentError(f"PDFium cannot draw this: {error}") from None
        finally:
            document.close()
    shrink = min(1.0, 8192 / max(natural))  # A huge page drawn small is still within the limit on pictures.
    return Frame(data, width, height, stride, (natural[0] * shrink, natural[1] * shrink), opaque)
