"""What libVLC knows of open media. python-vlc 3.0 declares these structures wrongly, so they are read here."""

import ctypes
from ctypes import POINTER, Structure, byref, c_char_p, c_int, c_int64, c_uint, c_void_p
from typing import Any, NamedTuple

import vlc

_AUDIO, _VIDEO = 0, 1
_FIRST_TRANSPOSED_ORIENTATION = 4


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


class _Chapter(Structure):
    _fields_ = (("milliseconds", c_int64), ("duration", c_int64), ("name", c_char_p))


class Picture(NamedTuple):
    """After rotation."""

    width: int
    height: int
    natural_size: tuple[float, float]
    frame_rate: float | None


class Tracks(NamedTuple):
    picture: Picture | None
    has_sound: bool


def bind(name: str, result: Any, *arguments: Any) -> Any:
    """A function of libVLC under our own prototype."""
    return ctypes.CFUNCTYPE(result, *arguments)((name, vlc.dll))


def tracks(media: Any) -> Tracks:
    found = POINTER(POINTER(_Track))()
    count = bind("libvlc_media_tracks_get", c_uint, c_void_p, c_void_p)(media, byref(found))
    try:
        listed = [found[index].contents for index in range(count)]
        picture = next((_picture(track.video.contents) for track in listed if track.type == _VIDEO), None)
        return Tracks(picture, any(track.type == _AUDIO for track in listed))
    finally:
        bind("libvlc_media_tracks_release", None, c_void_p, c_uint)(found, count)


def _picture(video: _Video) -> Picture:
    aspect = video.sar_num / video.sar_den if video.sar_num and video.sar_den else 1
    size, natural = (video.width, video.height), (video.width * aspect, float(video.height))
    if video.orientation >= _FIRST_TRANSPOSED_ORIENTATION:
        size, natural = size[::-1], natural[::-1]
    return Picture(
        *size, natural, video.rate_num / video.rate_den if video.rate_num and video.rate_den else None
    )


def chapters(player: Any) -> dict[str, float]:
    found = POINTER(POINTER(_Chapter))()
    describe = bind("libvlc_media_player_get_full_chapter_descriptions", c_int, c_void_p, c_int, c_void_p)
    count = describe(player, -1, byref(found))
    if count <= 0:
        return {}
    try:
        listed = [found[index].contents for index in reversed(range(count))]
        # The Matroska demuxer indents its titles.
        return {(c.name or b"").decode(errors="replace").strip(): max(c.milliseconds / 1000, 0) for c in listed}
    finally:
        bind("libvlc_chapter_descriptions_release", None, c_void_p, c_uint)(found, count)
