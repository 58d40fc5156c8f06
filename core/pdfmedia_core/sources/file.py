"""Sources over files on disk and over a host's file object."""

import io
import os
import stat
import sys
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO

from ..errors import FileChangedError, SourceError
from ..text import quoted
from .base import Source

_COMPARED_WHOLE = 2 << 20
_SAMPLES, _SAMPLE_BYTES = 16, 4096
_SETTLING_SECONDS = 1.0
"""A write moves a file's time stamp before its bytes arrive, so a new stamp is not believed at once."""


def open_regular(path: Path, buffering: int = -1) -> IO[bytes]:
    """Open a regular file. Pipes, devices and folders are refused without being waited for."""
    try:
        _check_regular(path, path.stat().st_mode)
        file = open(path, "rb", buffering, opener=_open_for_reading)  # noqa: SIM115
    except FileNotFoundError:
        raise SourceError(f"There is no file at {quoted(str(path))}.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SourceError(f"{quoted(str(path))} cannot be opened: {cause}.") from None
    try:
        _check_regular(path, os.fstat(file.fileno()).st_mode)
    except SourceError:
        file.close()
        raise
    return file


if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _READ, _SHARE_ALL, _OPEN_EXISTING = 0x80000000, 7, 3
    _create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    _create_file.restype = wintypes.HANDLE

    def _open_for_reading(name: str, flags: int) -> int:
        """`os.open` would forbid everybody to rename or delete the file while it is open."""
        handle = _create_file(os.fspath(name), wintypes.DWORD(_READ), _SHARE_ALL, None, _OPEN_EXISTING, 0, None)
        if handle == wintypes.HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)

else:

    def _open_for_reading(name: str, flags: int) -> int:
        """It does not wait, since the path may have become a pipe since it was checked."""
        return os.open(name, flags | os.O_NONBLOCK)


def _check_regular(path: Path, mode: int) -> None:
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a pipe" if stat.S_ISFIFO(mode) else "a device or socket"
        raise SourceError(f"{quoted(str(path))} is {kind}, not a regular file.")


class FileObjectSource(Source):
    """A seekable binary file that stays its owner's. `lock` guards the file's position.

    Reads fail for good once it is rewritten in place. Appending to it or renaming another over it does no harm.
    """

    def __init__(self, file: IO[bytes], lock: AbstractContextManager[object]) -> None:
        self._file, self._lock = file, lock
        self.on_change: Callable[[], None] | None = None
        """Set for a document's own file. It is called once, and reads then raise FileChangedError."""
        self._changed = False
        with lock:
            self._stamp, self._size = self._read_stamp(), file.seek(0, io.SEEK_END)
            self._new_stamp = self._stamp, 0.0
            self._fingerprint = self._read_fingerprint() if self._stamp else 0

    def read_at(self, offset: int, count: int) -> bytes:
        with self._lock:
            data = self._read(offset, count)
            if len(data) < min(count, self._size - offset):
                self._note_change()
            self.check_unchanged()
        return data

    def size(self) -> int:
        return self._size

    def check_unchanged(self) -> None:
        """Raise if what has been read so far, by any means, may not be of the file as it was opened."""
        if not self._changed and (stamp := self._read_stamp()) and stamp != self._stamp:
            with self._lock:
                self._compare(stamp)
        if self._changed and self.on_change:
            raise FileChangedError("The file has changed: it was rewritten while it was open. Open it again.")
        if self._changed:
            raise SourceError("The file was rewritten while it was open. Open it again.")

    def _compare(self, stamp: tuple[int, int]) -> None:
        now = time.monotonic()
        if stamp[0] < self._size or self._read_fingerprint() != self._fingerprint:
            self._note_change()
        elif stamp != self._new_stamp[0]:
            self._new_stamp = stamp, now
        elif now - self._new_stamp[1] > _SETTLING_SECONDS:
            self._stamp = stamp

    def _note_change(self) -> None:
        was_changed, self._changed = self._changed, True
        if self.on_change and not was_changed:
            self.on_change()

    def _read(self, offset: int, count: int) -> bytes:
        count, data = min(count, self._size - offset), b""
        try:
            self._file.seek(min(offset, self._size))
            while len(data) < count and (more := self._file.read(count - len(data))):
                data += more
        except (OSError, ValueError) as error:
            raise SourceError(f"The file can no longer be read: {error}.") from None
        return data

    def _read_stamp(self) -> tuple[int, int] | None:
        """The size and time stamp, or None unless it is a plain file that is open."""
        if not isinstance(self._file, io.FileIO | io.BufferedReader | io.BufferedRandom):
            return None
        try:
            status = os.fstat(self._file.fileno())
        except (AttributeError, OSError, ValueError):
            return None
        return status.st_size, status.st_mtime_ns

    def _read_fingerprint(self) -> int:
        """A checksum of the whole of a small file, and of a large one's ends and evenly spread samples."""
        if self._size <= _COMPARED_WHOLE:
            return zlib.crc32(self._read(0, self._size))
        starts = ((self._size - _SAMPLE_BYTES) * index // (_SAMPLES - 1) for index in range(_SAMPLES))
        return zlib.crc32(b"".join(self._read(start, _SAMPLE_BYTES) for start in starts))


class FileSource(FileObjectSource):
    """A regular file, opened by its path."""

    def __init__(self, path: Path) -> None:
        super().__init__(open_regular(path, buffering=0), threading.RLock())

    def close(self) -> None:
        with self._lock:
            self._file.close()
