"""libVLC's video callbacks. Its own conversion to RGB ignores a clip's colours, so it hands over planes."""

import ctypes
from collections.abc import Callable
from ctypes import POINTER, c_uint, c_void_p
from dataclasses import replace
from typing import Any, TypeVar

import av
import numpy as np
import vlc

from pdfmedia.plugin import Frame, PdfMediaError, Request, check_picture

from .._shared.convert import Converter
from .._shared.orientation import Orientation
from . import facts
from .clip import VlcLook

T = TypeVar("T")

_Format = ctypes.CFUNCTYPE(c_uint, c_void_p, c_void_p, *[POINTER(c_uint)] * 4)
_CHROMAS = {
    b"I420": "yuv420p",
    b"I422": "yuv422p",
    b"I444": "yuv444p",
    b"J420": "yuvj420p",
    b"J422": "yuvj422p",
    b"J444": "yuvj444p",
    b"I0AL": "yuv420p10le",
    b"I2AL": "yuv422p10le",
    b"I4AL": "yuv444p10le",
    b"GREY": "gray",
    b"RGBA": "rgba",
}
"""VLC's names for the formats that we take as they are, and FFmpeg's."""
_RGB_CHROMAS = (b"RV", b"RG", b"BG", b"AR", b"GB")
"""How VLC's names for RGB formats begin."""


class VlcVideo:
    """The pictures of one libVLC player.

    `displayed` is given each picture, as a PyAV frame, when it is due. It is called on VLC's thread.
    """

    def __init__(
        self, player: Any, media: Any, look: VlcLook, request: Request, displayed: Callable[[Any], None]
    ) -> None:
        self._media, self._look = media, look
        self._form, self._natural, self._orientation = (2, 2, "yuv420p"), (2.0, 2.0), Orientation()
        self._converter = Converter(lambda _: request.drawn_size(self._natural), request.surface.canvas)
        self._picture: Any = None
        self.error: PdfMediaError | None = None
        decorators = vlc.CallbackDecorators
        self._callbacks = (
            decorators.VideoLockCb(self._lock),
            decorators.VideoDisplayCb(lambda *_: displayed(self._picture)),
            _Format(self._format),
        )
        player.video_set_callbacks(self._callbacks[0], None, self._callbacks[1], None)
        set_format = facts.bind("libvlc_video_set_format_callbacks", None, c_void_p, _Format, c_void_p)
        set_format(player, self._callbacks[2], None)
        if look.interlaced:  # VLC would notice by itself, but only after showing a picture.
            player.video_set_deinterlace("x")

    def convert(self, picture: Any) -> Frame:
        return replace(
            self._converter.convert(picture, orientation=self._orientation), natural_size=self._natural
        )

    def _format(self, _opaque: Any, chroma: int, width: Any, height: Any, pitches: Any, lines: Any) -> int:
        """VLC offers the size of its padded buffer, and scales the visible part to the size that we answer."""
        look, turn = self._look, facts.turn(self._media)
        wanted = look.orientation or turn
        size = _turned(look.size, turn) if all(look.size) else (width[0], height[0])
        try:
            check_picture(*size)
        except PdfMediaError as error:
            self.error = error
            return 0
        taken = _nearest_chroma(ctypes.string_at(chroma, 4))
        ctypes.memmove(chroma, taken, 4)
        width[0], height[0] = size
        self._form = size[0], size[1], _CHROMAS[taken]
        across, down = _turned(size, turn)
        self._natural = _turned((across * look.aspect, float(down)), wanted)
        self._orientation = _remaining(wanted, turn)
        for index, plane in enumerate(av.VideoFrame(*self._form).planes):
            pitches[index], lines[index] = plane.line_size, plane.height
        return 1

    def _lock(self, _opaque: Any, planes: Any) -> None:
        self._picture = picture = av.VideoFrame(*self._form)
        for name, value in self._look.tags.items():
            setattr(picture, name, value)
        for index, plane in enumerate(picture.planes):
            planes[index] = plane.buffer_ptr


def look_alike(one: Any, other: Any) -> bool:
    """Whether two pictures begin their rows with the same bytes. What follows a row's end is arbitrary."""

    def rows(picture: Any) -> Any:
        return np.frombuffer(picture.planes[0], np.uint8).reshape(picture.height, -1)[:, : picture.width]

    return np.array_equal(rows(one), rows(other))


def _nearest_chroma(offered: bytes) -> bytes:
    if offered in _CHROMAS:
        return offered
    if offered.startswith(_RGB_CHROMAS):
        return b"RGBA"
    return b"I0AL" if offered.endswith(b"L") else b"I420"


def _turned(pair: tuple[T, T], orientation: Orientation) -> tuple[T, T]:
    return (pair[1], pair[0]) if orientation.transposed else pair


def _remaining(wanted: Orientation, done: Orientation) -> Orientation:
    """What is still to be done to a picture that has had `done`."""
    transposed = wanted.transposed != done.transposed
    flip_x, flip_y = _turned((done.flip_x, done.flip_y), Orientation(transposed))
    return Orientation(transposed, wanted.flip_x != flip_x, wanted.flip_y != flip_y)
