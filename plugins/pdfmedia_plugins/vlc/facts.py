"""What libVLC knows of open media. python-vlc 3.0 declares these structures wrongly, so they are read here."""

import ctypes
from ctypes import POINTER, Structure, byref, c_int, c_uint, c_void_p
from typing import Any

import vlc

from .._shared.orientation import Orientation

_VIDEO = 1


class _Video(Structure):
    _fields_ = tuple(
        (name, c_uint)
        for name in ("height", "width", "sar_num", "sar_den", "rate_num", "rate_den", "orientation")
    )


class _Track(Structure):
    _fields_ = (
        *((name, c_int) for name in ("codec", "fourcc", "id", "type", "profile", "level")),
        ("video", POINTER(_Video)),
    )


def bind(name: str, result: Any, *arguments: Any) -> Any:
    """A function of libVLC under our own prototype."""
    return ctypes.CFUNCTYPE(result, *arguments)((name, vlc.dll))


def turn(media: Any) -> Orientation:
    """What VLC does to the pictures before it hands them over."""
    found = POINTER(POINTER(_Track))()
    count = bind("libvlc_media_tracks_get", c_uint, c_void_p, c_void_p)(media, byref(found))
    try:
        listed = (found[index].contents for index in range(count))
        code = next((track.video.contents.orientation for track in listed if track.type == _VIDEO), 0)
        # The bits of `libvlc_video_orient_t` flip the stored columns, flip the stored rows, and transpose.
        columns, rows, transposed = (bool(code & bit) for bit in (1, 2, 4))
        return Orientation(True, rows, columns) if transposed else Orientation(False, columns, rows)
    finally:
        bind("libvlc_media_tracks_release", None, c_void_p, c_uint)(found, count)
