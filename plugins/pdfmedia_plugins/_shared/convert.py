"""Turns a decoded picture into a frame: the right colours, the right way up, at the size shown."""

import functools
import math
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from av.video.reformatter import ColorRange, Colorspace, Interpolation, VideoReformatter

from pdfmedia.plugin import Frame

from .orientation import Orientation
from .packing import Packer, can_pack
from .threads import cores

if TYPE_CHECKING:
    from .hdr import LookUp

_MATRICES = {
    1: Colorspace.ITU709,
    4: Colorspace.FCC,
    5: Colorspace.ITU601,
    6: Colorspace.ITU601,
    7: Colorspace.SMPTE240M,
    9: Colorspace.BT2020,
    10: Colorspace.BT2020,
}
"""By their numbers in ITU-T H.273, as are the next two. Any other number counts as no tag."""
_HDR_TRANSFERS = (16, 18)
_BT709_PRIMARIES, _BT2020_PRIMARIES = 1, 9
_LARGEST_ENLARGEMENT = 3840 * 2400
"""In pixels. More than this is a zoomed page, of which the surface need scale only the part in view."""
_LARGEST_TONE_MAP = 1920 * 1080
_MILD_SHRINKING = 1.5
"""Up to this, the quickest scaler skips no pixel and looks as good as the others."""
_SMALL = 64
"""With a side shorter than this, one pixel more or less would show."""
_WORTH_THREADS = 1280 * 720
_MOST_THREADS = 4
_FRAMES_REMEMBERED = 16

Size = tuple[int, int]


class Converter:
    """Makes one clip's frames, on any thread. `drawn_size` is the request's, and `canvas` its surface's."""

    def __init__(
        self, drawn_size: Callable[[tuple[float, float]], Size], canvas: Callable[[int], memoryview]
    ) -> None:
        self._drawn_size, self._canvas = drawn_size, canvas
        self._packer_for = functools.lru_cache(1)(Packer)
        self._threads, self._hurried = 1, 0.0
        """Of the scaler, and the share of recent frames that were late."""
        self._lock = threading.Lock()
        self._resizer, self._narrower, self._packer = (VideoReformatter() for _ in range(3))
        self._tone_map: tuple[object, LookUp] | None = None

    def convert(
        self, picture: Any, aspect: float = 1.0, orientation: Orientation | None = None, *, hurry: bool = False
    ) -> Frame:
        """`picture` is a PyAV frame, whose pixels are `aspect` times as wide as high.

        Its tags give the colours, and its display matrix the orientation unless that is passed.
        The result shares no memory with a YUV picture. `hurry` says that the picture is late already.
        """
        orientation = Orientation.of(picture) if orientation is None else orientation
        order = -1 if orientation.transposed else 1
        across, down = (picture.width * aspect, float(picture.height))[::order]
        natural = across, down
        width, height = self._drawn_size(natural)[::order]
        if width * height > max(_LARGEST_ENLARGEMENT, picture.width * picture.height):
            width, height = picture.width, picture.height
        form = picture.format
        opaque = not (form.has_palette or any(component.is_alpha for component in form.components))
        with self._lock:
            self._choose_threads(hurry, max(width * height, picture.width * picture.height))
            data, stride = self._to_bgra(picture, (width, height), opaque)
        if not any(orientation):
            return Frame(data, width, height, stride, natural, opaque)
        turned = orientation.apply(data, width, height, stride)
        width, height = (width, height)[::order]
        return Frame(turned, width, height, 4 * width, natural, opaque)

    def _choose_threads(self, hurry: bool, pixels: int) -> None:
        """More threads take more processor time in all, so they are used only while most frames are late."""
        self._hurried += (hurry - self._hurried) / _FRAMES_REMEMBERED
        if self._hurried > 0.5 and pixels >= _WORTH_THREADS:
            self._threads = min(cores(), _MOST_THREADS)
        elif self._hurried < 0.001:
            self._threads = 1

    def _to_bgra(self, picture: Any, size: Size, opaque: bool) -> tuple[memoryview, int]:
        """The rows and their stride. There may be a column and a row to spare."""
        form, own = picture.format, (picture.width, picture.height)
        if opaque and _is_beyond_bt709(picture):
            return _rows(self._reformat(self._packer, self._tone_mapped(picture, size), size, "bgra"))
        # The scaler's fast code needs even sizes, and takes half as long if it packs in a pass of its own.
        even = size[0] + size[0] % 2, size[1] + size[1] % 2
        if opaque and form.chroma_width(4) < 4 and min(size) >= _SMALL and (size != own or size == even):
            resized = self._reformat(self._resizer, picture, even, "yuv420p")
            if not can_pack():
                return _rows(self._reformat(self._packer, resized, even, "bgra", picture))
            packer = self._packer_for(*even, int(_matrix(picture)), _is_full_range(picture))
            packer.pack(resized, canvas := self._canvas(packer.size))
            return canvas, packer.stride
        if form.name == "bgra" and picture.planes[0].line_size < 0:  # It would be passed on bottom up.
            picture = self._reformat(self._resizer, picture, own, "rgba")
        return _rows(self._reformat(self._packer, picture, size, "bgra"))

    def _tone_mapped(self, picture: Any, size: Size) -> Any:
        from .hdr import FORMAT, tone_map

        shrink = min(math.sqrt(min(picture.width * picture.height, _LARGEST_TONE_MAP) / math.prod(size)), 1)
        size = math.ceil(size[0] * shrink), math.ceil(size[1] * shrink)
        key = *size, picture.color_trc, picture.color_primaries != _BT709_PRIMARIES
        if self._tone_map is None or self._tone_map[0] != key:
            self._tone_map = key, tone_map(*key)
        mapped = self._tone_map[1].apply(self._reformat(self._resizer, picture, size, FORMAT))
        return self._reformat(self._narrower, mapped, size, "gbrp")

    def _reformat(
        self, scaler: VideoReformatter, picture: Any, size: Size, form: str, original: Any = None
    ) -> Any:
        """Keeps the matrix and range, which are those of `original` if the picture was made from one."""
        original = original or picture
        matrix = _matrix(original)
        levels = ColorRange.JPEG if _is_full_range(original) else None
        method = Interpolation.AREA if size[0] < picture.width else Interpolation.BILINEAR
        if form == picture.format.name == "yuv420p" and size[0] < picture.width <= _MILD_SHRINKING * size[0]:
            method = Interpolation.FAST_BILINEAR
        return scaler.reformat(
            picture,
            *size,
            form,
            src_colorspace=matrix,
            dst_colorspace=matrix,
            src_color_range=levels,
            dst_color_range=levels,
            interpolation=method | Interpolation.ACCURATE_RND if min(size) < _SMALL else method,
            threads=self._threads,
        )


def _rows(picture: Any) -> tuple[memoryview, int]:
    plane = picture.planes[0]
    return memoryview(plane), plane.line_size


def _is_full_range(picture: Any) -> bool:
    return bool(picture.color_range == ColorRange.JPEG or picture.format.name.startswith("yuvj"))


def _is_beyond_bt709(picture: Any) -> bool:
    return picture.color_trc in _HDR_TRANSFERS or bool(picture.color_primaries == _BT2020_PRIMARIES)


def _matrix(picture: Any) -> Colorspace:
    """With no usable tag, the size decides, as it does in other players."""
    if picture.colorspace in _MATRICES:
        return _MATRICES[picture.colorspace]
    if _is_beyond_bt709(picture):
        return Colorspace.BT2020
    return Colorspace.ITU709 if picture.width >= 1280 or picture.height > 576 else Colorspace.ITU601
