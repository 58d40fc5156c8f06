"""libVLC's video callbacks, which hand its pictures over as frames."""

import ctypes
from collections.abc import Callable
from ctypes import POINTER, c_uint, c_void_p
from typing import Any

import vlc

from pdfmedia.plugin import Frame, PdfMediaError, check_picture

from . import facts

_Format = ctypes.CFUNCTYPE(c_uint, c_void_p, c_void_p, *[POINTER(c_uint)] * 4)


class Video:
    """`displayed` is called on VLC's thread when a picture is due, and may then call `frame`."""

    def __init__(self, player: Any, media: Any, displayed: Callable[[], None]) -> None:
        self._media = media
        self._buffer = ctypes.create_string_buffer(4)
        self._size, self._stride = (1, 1), 4
        self._natural: tuple[float, float] | None = None
        self.error: PdfMediaError | None = None
        decorators = vlc.CallbackDecorators
        self._callbacks = (
            decorators.VideoLockCb(self._lock),
            decorators.VideoDisplayCb(lambda *_: displayed()),
            _Format(self._format),
        )
        player.video_set_callbacks(self._callbacks[0], None, self._callbacks[1], None)
        set_format = facts.bind("libvlc_video_set_format_callbacks", None, c_void_p, _Format, c_void_p)
        set_format(player, self._callbacks[2], None)

    def frame(self) -> Frame:
        if self._natural is None:
            picture = facts.tracks(self._media).picture
            self._natural = picture.natural_size if picture and picture.width and picture.height else self._size
        return Frame(self._buffer.raw, *self._size, self._stride, self._natural)

    def _format(self, _opaque: Any, chroma: int, width: Any, height: Any, pitches: Any, lines: Any) -> int:
        """VLC offers the size of its padded buffer, and scales the visible part to the size that we answer."""
        picture = facts.tracks(self._media).picture
        size = picture[:2] if picture and picture.width and picture.height else (width[0], height[0])
        try:
            check_picture(*size)
        except PdfMediaError as error:
            self.error = error
            return 0
        ctypes.memmove(chroma, b"RV32", 4)
        self._size, self._stride, self._natural = size, 4 * size[0], None
        (width[0], height[0]), pitches[0], lines[0] = size, self._stride, size[1]
        self._buffer = ctypes.create_string_buffer(self._stride * size[1])
        return 1

    def _lock(self, _opaque: Any, planes: Any) -> None:
        planes[0] = ctypes.addressof(self._buffer)
