"""Tells media that has lost its end from media that only ends sooner than it says.

A stated duration covers every track, the time before a late first stamp and a long last still, so an early end
proves nothing. MP4 and Matroska also state their length in bytes, and that does.
"""

from pdfmedia.plugin import Source

SHORTFALL = 0.75
"""Media that ends fewer seconds than this before its stated end is not worth a look."""

_MATROSKA = b"\x1a\x45\xdf\xa3"
_FIRST_BOXES = (b"ftyp", b"styp", b"moov", b"mdat", b"wide", b"free", b"skip", b"pnot")
_CONTENT_BOXES = (b"moov", b"moof", b"mdat")
_MOST_BOXES = 10_000
_TAIL = 4096


def is_truncated(source: Source) -> bool:
    """Whether the end that the container states is missing, or is zeros as in an unfinished download.

    It may read to the end of the source, so ask only once the media has ended early.
    """
    head = source.read_at(0, 8)
    if head[:4] == _MATROSKA:
        end = _matroska_end(source)
    elif head[4:] in _FIRST_BOXES:
        end = _mp4_end(source)
    else:
        return False
    count = min(_TAIL, end)
    tail = source.read_at(end - count, count)
    return len(tail) < count or (count == _TAIL and not any(tail))


def _mp4_end(source: Source) -> int:
    """Where the last box with content ends. Cameras append data of their own, which is no box."""
    at = end = 0
    for _ in range(_MOST_BOXES):
        head = source.read_at(at, 16)
        size = int.from_bytes(head[8:] if head[:4] == b"\0\0\0\1" else head[:4])
        if len(head) < 8 or not 8 <= size < 1 << 48:
            break
        at += size
        end = at if head[4:8] in _CONTENT_BOXES else end
    return end


def _matroska_end(source: Source) -> int:
    """Where the segment after the header ends, or 0 if a live recording left that open."""
    at = 0
    for _ in range(2):
        field = source.read_at(at + 4, 8)
        if not field or not field[0]:
            return 0
        length = 9 - field[0].bit_length()
        unknown = (1 << 7 * length) - 1
        size = int.from_bytes(field[:length]) & unknown
        if size == unknown:
            return 0
        at += 4 + length + size
    return at
