"""FFmpeg's scaler, made to write into memory of our choosing. PyAV has it write only into frames of its own."""

import ctypes
import functools
import sys
import weakref
from ctypes import c_char, c_int, c_void_p
from pathlib import Path
from typing import Any

import av
from av.video import reformatter

SPARE_BYTES = 64
"""The scaler's fast code may write this far past a row."""
_BILINEAR = 2
_UNIT = 1 << 16


@functools.cache
def _library() -> ctypes.CDLL | None:
    """The copy of libswscale that PyAV has loaded, or None if it cannot be found."""
    file: object = reformatter.__file__  # A look-up in it goes on into the libraries that it links to.
    if sys.platform == "win32":
        file = next(Path(av.__file__).parent.with_suffix(".libs").glob("swscale*.dll"), file)
    try:
        library = ctypes.CDLL(str(file))
        library.sws_getContext.argtypes = [*[c_int] * 7, *[c_void_p] * 3]
        library.sws_getCoefficients.argtypes = [c_int]
        library.sws_getContext.restype = library.sws_getCoefficients.restype = c_void_p
        library.sws_setColorspaceDetails.argtypes = [c_void_p, c_void_p, c_int, c_void_p, *[c_int] * 4]
        library.sws_scale.argtypes = [c_void_p, c_void_p, c_void_p, c_int, c_int, c_void_p, c_void_p]
        library.sws_freeContext.argtypes = [c_void_p]
    except (OSError, AttributeError):
        return None
    return library


def can_pack() -> bool:
    return _library() is not None


class Packer:
    """Turns `yuv420p` pictures of one size and colouring into BGRA. One thread at a time may use it."""

    def __init__(self, width: int, height: int, matrix: int, full_range: bool) -> None:
        library = _library()
        assert library
        self._scale, self._height = library.sws_scale, height
        self.stride = 4 * width + -4 * width % SPARE_BYTES
        planar, packed = (int(av.VideoFormat(name)) for name in ("yuv420p", "bgra"))  # type: ignore[call-overload]
        context = library.sws_getContext(
            width, height, planar, width, height, packed, _BILINEAR, None, None, None
        )
        if not context:
            raise MemoryError
        self._context = context
        weakref.finalize(self, library.sws_freeContext, context).atexit = False
        table = library.sws_getCoefficients(matrix)
        library.sws_setColorspaceDetails(context, table, full_range, table, True, 0, _UNIT, _UNIT)

    @property
    def size(self) -> int:
        """The bytes that `pack` needs."""
        return self.stride * self._height + SPARE_BYTES

    def pack(self, picture: Any, out: memoryview) -> None:
        planes, target = picture.planes, (c_char * self.size).from_buffer(out)
        self._scale(
            self._context,
            (c_void_p * 4)(*(plane.buffer_ptr for plane in planes)),
            (c_int * 4)(*(plane.line_size for plane in planes)),
            0,
            self._height,
            (c_void_p * 4)(ctypes.addressof(target)),
            (c_int * 4)(self.stride),
        )
