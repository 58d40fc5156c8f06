"""Telling a whole sound file from bare samples that happen to begin like one."""

import re
import zlib

from .. import content_types
from ..sniff import frame_length, past_tags, sniff
from ..sources.base import Source

_WINDOW = 256 << 10
_ENOUGH_FRAMES = 32
_LONGER_SIGNATURES = {
    "audio/basic": rb"\.snd\0\0.{6}\0\0\0[\x01-\x1b]\0.{3}\0\0\0[^\0]",
    "audio/flac": rb"fLaC[\0\x80]\0\0\x22",
    "audio/ogg": rb"OggS\0\x02",
    "audio/mp4": rb"\0\0..ftyp",
}
_ENCODER = re.compile(rb"Xing|Info\0|VBRI|LAME\d|Lavc\d")


def sound_file_type(data: Source) -> str | None:
    """The type of the sound file that the data is, or None if it may as well be samples."""
    kind = sniff(data)
    kind = "audio/mp4" if kind in ("video/mp4", "video/3gpp") else kind
    if kind is None or not content_types.is_sound(kind):
        return None
    start = past_tags(data)
    if kind in ("audio/mpeg", "audio/aac"):
        return kind if _is_framed(data.read_at(start, _WINDOW), tagged=start > 0) else None
    return kind if re.match(_LONGER_SIGNATURES.get(kind, b""), data.read_at(start, 32), re.DOTALL) else None


def _is_framed(data: bytes, *, tagged: bool) -> bool:
    """A steady tone can repeat a frame's header at just the right distance, for as long as it lasts.

    But what repeats can be compressed further, and a coded sound cannot. Coded silence can, so that is known
    only by a tag or by its encoder's mark.
    """
    data = data[max(data.find(b"\xff"), 0) :]
    at = frames = 0
    while len(header := data[at : at + 6]) == 6 and (length := frame_length(header)):
        at, frames = at + length, frames + 1
    if tagged:
        return frames > 0 or bool(_ENCODER.search(data))
    if frames < _ENOUGH_FRAMES and at < len(data) - 256:
        return False
    framed = data[:at]
    return bool(_ENCODER.search(framed)) or len(zlib.compress(framed, 1)) > 0.75 * len(framed)
