"""The byte source that players read, and its simplest forms."""

import io
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from ..errors import LimitError

_CHUNK = 1 << 20


class Source(ABC):
    """Bytes that can be read at any offset, from any thread. Failures raise a PdfMediaError."""

    @abstractmethod
    def read_at(self, offset: int, count: int) -> bytes:
        """Return `count` bytes from `offset`. Fewer come back only at the end."""

    @abstractmethod
    def size(self) -> int | None:
        """The length in bytes, or None for a stream of unknown length. The first call may be slow."""

    def close(self) -> None:  # noqa: B027
        """Release what the source holds, and make reads that are waiting fail."""

    def open(self) -> io.RawIOBase:
        """A file object with a position of its own. Closing it leaves the source open."""
        return _Reader(self)


def chunks(source: Source) -> Iterator[bytes]:
    """The whole of a source, a piece at a time."""
    at = 0
    while chunk := source.read_at(at, _CHUNK):
        yield chunk
        at += len(chunk)


def read_whole(source: Source, limit: int) -> bytes:
    whole = io.BytesIO()
    for chunk in chunks(source):
        check_held(whole.tell() + len(chunk), limit)
        whole.write(chunk)
    return whole.getvalue()


def check_held(size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(f"A stream that must be held in memory is past the limit of {limit >> 20} MB.")


class _Reader(io.RawIOBase):
    def __init__(self, source: Source) -> None:
        self._source = source
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        if size < 0:
            return self.readall()
        data = self._source.read_at(self._position, size)
        self._position += len(data)
        return data

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        data = self.read(len(view))
        view[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_CUR:
            offset += self._position
        elif whence == io.SEEK_END:
            if (size := self._source.size()) is None:
                raise io.UnsupportedOperation("the length of this stream is unknown")
            offset += size
        if offset < 0:
            raise OSError("cannot seek before the start")
        self._position = offset
        return offset


class BytesSource(Source):
    """Bytes that are already in memory."""

    def __init__(self, data: bytes | memoryview) -> None:
        self._data = memoryview(data)

    def read_at(self, offset: int, count: int) -> bytes:
        return bytes(self._data[offset : offset + count])

    def size(self) -> int:
        return len(self._data)


class Slice(Source):
    """Part of another source, which it does not own. With no `length` it runs to the end."""

    def __init__(self, whole: Source, start: int, length: int | None = None) -> None:
        self._whole, self._start, self._length = whole, start, length

    def read_at(self, offset: int, count: int) -> bytes:
        if self._length is not None:
            count = min(count, self._length - offset)
        return self._whole.read_at(self._start + offset, count) if count > 0 else b""

    def size(self) -> int | None:
        if self._length is not None:
            return self._length
        whole = self._whole.size()
        return None if whole is None else max(whole - self._start, 0)


class Wrapper(Source):
    """A source that owns another and, unless a subclass says otherwise, reads as it does."""

    def __init__(self, inner: Source) -> None:
        self._inner = inner

    def read_at(self, offset: int, count: int) -> bytes:
        return self._inner.read_at(offset, count)

    def size(self) -> int | None:
        return self._inner.size()

    def close(self) -> None:
        self._inner.close()
