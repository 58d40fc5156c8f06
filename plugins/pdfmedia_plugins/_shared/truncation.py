"""Tells media that has lost its end from media that only ends sooner than it says.

A stated duration covers every track, the time before a late first stamp and a long last still, so an early end
proves nothing. MP4 and Matroska also state their length in bytes, and that does.
"""

import math

from pdfmedia.plugin import Source

from .matroska import element, segment

SHORTFALL = 0.75
"""Media that ends fewer seconds than this before its stated end is not worth a look."""

_MATROSKA = b"\x1a\x45\xdf\xa3"
_FIRST_BOXES = (b"ftyp", b"styp", b"moov", b"mdat", b"wide", b"free", b"skip", b"pnot")
_CONTENT_BOXES = (b"moov", b"moof", b"mdat")
_SEGMENT_ELEMENTS = frozenset(
    {0x114D9B74, 0x1549A966, 0x1654AE6B, 0x1F43B675, 0x1C53BB6B, 0x1941A469, 0x1043A770, 0x1254C367, 0xEC, 0xBF}
)
"""SeekHead, Info, Tracks, Cluster, Cues, Attachments, Chapters, Tags, Void and CRC-32."""
_MOST_PIECES = 10_000
_TAIL = 4096


def is_truncated(source: Source) -> bool:
    """Whether the end that the container states is missing, or overwritten as in an unfinished download.

    It may read to the end of the source, so ask only once the media has ended early.
    """
    head = source.read_at(0, 8)
    if head[:4] == _MATROSKA:
        end = _matroska_end(source)
    elif head[4:] in _FIRST_BOXES:
        end = _mp4_end(source)
    else:
        return False
    if end is None:
        return True
    count = min(_TAIL, end)
    tail = source.read_at(end - count, count)
    return len(tail) < count or (count == _TAIL and not any(tail))


def _mp4_end(source: Source) -> int:
    """Where the last box with content ends. Cameras append data of their own, which is no box."""
    at = end = 0
    for _ in range(_MOST_PIECES):
        head = source.read_at(at, 16)
        size = int.from_bytes(head[8:] if head[:4] == b"\0\0\0\1" else head[:4])
        if len(head) < 8 or not 8 <= size < 1 << 48:
            break
        at += size
        end = at if head[4:8] in _CONTENT_BOXES else end
    return end


def _matroska_end(source: Source) -> int | None:
    """Where the segment's last element ends, or None if their chain breaks before the end that it states."""
    at, size = segment(source)
    end = math.inf if size is None else at + size  # A live recording leaves sizes open.
    for _ in range(_MOST_PIECES):
        if at >= end:
            break
        name, start, size = element(source.read_at, at)
        if name not in _SEGMENT_ELEMENTS:
            return at if end == math.inf else None
        if size is None:
            break
        at = start + size
    return at if end == math.inf else int(end)
