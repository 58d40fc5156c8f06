"""The little that we read of media containers ourselves: their length, and a movie's time scale."""

from collections.abc import Iterator
from typing import NamedTuple

from .base import Source, Wrapper

_MOST_BOXES = 64
_FIRST_AVI_CHUNK = 1 << 29
"""A long AVI file goes on in further RIFF chunks, so a first chunk above this size proves nothing."""


class _Box(NamedTuple):
    kind: bytes
    start: int
    end: int


class _Sized(Wrapper):
    def __init__(self, inner: Source, size: int) -> None:
        super().__init__(inner)
        self._size = size

    def read_at(self, offset: int, count: int) -> bytes:
        return self._inner.read_at(offset, min(count, self._size - offset))

    def size(self) -> int:
        return self._size


def with_declared_size(source: Source, at_least: int) -> Source:
    """Give an inflating source the length that its container states.

    Players ask for the length first, and measuring it would inflate the whole clip.
    """
    head = source.read_at(0, 128)
    size = 0
    if head[4:8] in (b"ftyp", b"moov"):
        size = _movie_size(source)
    elif head[:4] == b"RIFF":
        size = int.from_bytes(head[4:8], "little") + 8
        size = 0 if head[8:11] == b"AVI" and size > _FIRST_AVI_CHUNK else size
    elif head[:4] == b"\x1a\x45\xdf\xa3" and (at := head.find(b"\x18\x53\x80\x67\x01\x00")) > 0:
        size = at + 12 + int.from_bytes(head[at + 5 : at + 12])
    return _Sized(source, size) if size >= max(at_least, 1) else source


def index_comes_last(source: Source) -> bool:
    """Whether this is a QuickTime or MP4 movie whose media data stands before its index."""
    kinds = (box.kind for box in _boxes(source, _Box(b"", 0, 1 << 62)))
    is_movie = source.read_at(4, 4) in (b"ftyp", b"wide", b"free", b"mdat")
    return is_movie and next((kind for kind in kinds if kind in (b"moov", b"mdat")), None) == b"mdat"


def movie_time_scale(source: Source) -> int | None:
    """Units a second in a QuickTime or MP4 movie."""
    for header in _find(source, _Box(b"", 0, 1 << 62), b"moov", b"mvhd"):
        fields = source.read_at(header.start, 24)
        at = 20 if fields[:1] == b"\x01" else 12
        return int.from_bytes(fields[at : at + 4]) or None
    return None


def _movie_size(source: Source) -> int:
    """Where the media data ends, if the index comes first and points at nothing beyond it."""
    index = None
    for box in _boxes(source, _Box(b"", 0, 1 << 62)):
        if box.kind == b"moov":
            index = box
        elif box.kind == b"mdat":
            whole = index and not any(_find(source, index, b"mvex")) and _last_chunk(source, index) < box.end
            return box.end if whole else 0
    return 0


def _last_chunk(source: Source, index: _Box) -> int:
    last = 0
    for table in _find(source, index, b"trak", b"mdia", b"minf", b"stbl"):
        for box in _boxes(source, table):
            if width := {b"stco": 4, b"co64": 8}.get(box.kind):
                last = max(last, int.from_bytes(source.read_at(box.end - width, width)))
    return last


def _find(source: Source, parent: _Box, kind: bytes, *deeper: bytes) -> Iterator[_Box]:
    for box in _boxes(source, parent):
        if box.kind == kind:
            yield from _find(source, box, *deeper) if deeper else [box]


def _boxes(source: Source, parent: _Box) -> Iterator[_Box]:
    at = parent.start
    for _ in range(_MOST_BOXES):
        header = source.read_at(at, 16) if at < parent.end else b""
        size, skip = int.from_bytes(header[:4]), 8
        if size == 1:
            size, skip = int.from_bytes(header[8:]), 16
        if size < skip or len(header) < 8 or not header[4:8].replace(b" ", b"").isalnum():
            return
        yield _Box(header[4:8], at + skip, at + size)
        at += size
