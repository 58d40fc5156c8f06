"""The segments of an HLS list as one stream, which is opened at the segment where it is wanted."""

import bisect
import contextlib
import functools
import threading
from collections.abc import Callable, Iterator
from typing import Any

from pdfmedia.plugin import PdfMediaError, PlayerError, Source

from .._shared.container import Container, MediaPart, Pipe
from .m3u import Piece, SegmentSeries

OpenNamed = Callable[..., Source]

_BLOCK = 16
_FIRST_BYTES = 64 << 10
_CLOCKED_FORMATS = ("mpegts", "mov")
"""Bare sound, as in AAC segments, has no time stamps."""
_LEAST_DRIFT = 2.0
"""Time stamps that stray from the list's times by this, and by a segment's length, are set right."""


class Pieces:
    """The files that one list names."""

    def __init__(self, open_named: OpenNamed) -> None:
        self._open = functools.lru_cache(16)(open_named)
        self._key = functools.lru_cache(16)(lambda name: open_named(name).read_at(0, _BLOCK + 1))

    def open(self, piece: Piece) -> Source:
        source = _Range(self._open(piece.name), piece.first, piece.size)
        return _Decrypted(source, self._key(piece.key.name), piece.key.vector) if piece.key else source

    def ask_ahead(self, piece: Piece) -> None:
        """Have the host begin to fetch it, so that the picture need not wait for a server's first answer."""

        def ask() -> None:
            with contextlib.suppress(PdfMediaError):  # It fails again when it is needed.
                self.open(piece).read_at(0, _FIRST_BYTES)

        threading.Thread(target=ask, name="pdfmedia-builtin", daemon=True).start()


class SeriesContainer(Container):
    """A series, as FFmpeg reads a pipe. To seek is to open it again at another segment.

    It begins `offset` seconds later than its list says. `origins` holds the time stamp of the list's time 0 on
    each clock, and is shared by sound and picture so that they agree.
    """

    def __init__(
        self, pieces: Pieces, series: SegmentSeries, origins: dict[int, float], offset: float, start: float
    ) -> None:
        self._pieces, self._series, self._origins, self._offset = pieces, series, origins, offset
        self._number = self._segment_at(start)
        super().__init__(self._joined(), MediaPart(time=offset + series.segments[0].time))
        self._set_origin(self.origin + self.part.time)

    def seek(self, stream: Any, time: float) -> bool:
        self._go(self._segment_at(time))
        return True

    def rewind(self) -> None:
        self._go(0)

    def _segment_at(self, time: float) -> int:
        return max(bisect.bisect(self._series.segments, time - self._offset, key=lambda each: each.time) - 1, 0)

    def _joined(self) -> Source:
        header, segments, first = self._series.header, self._series.segments, self._number
        return _Joined(self._pieces, header, (segments[at].piece for at in range(first, len(segments))))

    def _go(self, number: int) -> None:
        if number != self._number or not self._fresh:
            self._number = number
            self.source = self._joined()
            self._reopen()
            self._set_origin(self._first_time())

    def _first_time(self) -> float:
        """The picture's, by which segments are cut and timed. The sound often begins a little before."""
        for stream in self.streams("video")[:1]:
            if stream.start_time is not None:
                return float(stream.start_time * stream.time_base)
        return super()._first_time()

    def _set_origin(self, first_stamp: float) -> None:
        segment, clock = self._series.segments[self._number], self._series.clock
        origin = first_stamp - segment.time
        if self.format in _CLOCKED_FORMATS:
            known = self._origins.setdefault(clock, origin)
            is_near = abs(known - origin) < max(segment.end - segment.time, _LEAST_DRIFT)
            origin = self._origins[clock] = known if is_near else origin
        self.origin = origin - self._offset


class _Joined(Pipe):
    """Pieces end to end. Where each begins is learnt as they are read."""

    def __init__(self, pieces: Pieces, header: Piece | None, segments: Iterator[Piece]) -> None:
        self._pieces, self._coming = pieces, segments
        self._known, self._starts = [header or next(segments)], [0]
        self._asked = 0

    def read_some(self, offset: int, count: int) -> bytes:
        """No more than one piece has, so that the next is not fetched before it is needed."""
        while self._has(number := bisect.bisect(self._starts, offset) - 1):
            source, at = self._pieces.open(self._known[number]), offset - self._starts[number]
            data = source.read_at(at, count)
            if len(data) < count and number + 1 == len(self._starts):
                size = at + len(data) if data or not at else source.size()
                self._starts.append(self._starts[number] + min(at + len(data), size or at))
            if at and number >= self._asked and 2 * at >= (source.size() or 0) and self._has(number + 1):
                self._asked = number + 1
                self._pieces.ask_ahead(self._known[number + 1])
            if data:
                return data
        return b""

    def _has(self, number: int) -> bool:
        if number == len(self._known) and (piece := next(self._coming, None)):
            self._known.append(piece)
        return number < len(self._known)


class _Range(Source):
    """Part of a source, or with no `size` all of it."""

    def __init__(self, whole: Source, first: int, size: int | None) -> None:
        self._whole, self._first, self._size = whole, first, size

    def read_at(self, offset: int, count: int) -> bytes:
        count = count if self._size is None else min(count, self._size - offset)
        data = self._whole.read_at(self._first + offset, count) if count > 0 else b""
        if self._size is not None and len(data) < count:
            raise PlayerError("A file of the playlist is cut short: it lacks a range of bytes that is listed.")
        return data

    def size(self) -> int | None:
        return self._whole.size() if self._size is None else self._size


class _Decrypted(Source):
    """AES-128 in CBC mode, where each block needs only the one before. Its size counts the padding."""

    def __init__(self, source: Source, key: bytes, vector: bytes) -> None:
        if len(key) != _BLOCK:
            raise PlayerError("The stream is encrypted, and what its list names as the key is none.")
        self._source, self._key, self._vector = source, key, vector

    def read_at(self, offset: int, count: int) -> bytes:
        from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

        skip = offset % _BLOCK
        # One block more than is wanted tells whether the last, with its padding, is among them.
        first, wanted = offset - skip, (skip + count) // _BLOCK * _BLOCK + 2 * _BLOCK
        vector = self._source.read_at(first - _BLOCK, _BLOCK) if first else self._vector
        if not (data := self._source.read_at(first, wanted)):
            return b""
        plain = Cipher(algorithms.AES(self._key), modes.CBC(vector)).decryptor().update(data)
        if len(data) < wanted:
            if not plain or not plain.endswith(plain[-1:] * plain[-1]) or not 0 < plain[-1] <= _BLOCK:
                raise PlayerError("A segment cannot be decrypted: it is damaged, or the key is wrong.")
            plain = plain[: -plain[-1]]
        return plain[skip : skip + count]

    def size(self) -> int | None:
        return self._source.size()
