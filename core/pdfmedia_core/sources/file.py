"""Sources over files on disk and over a host's file object."""

import io
import os
import stat
import threading
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO

from ..errors import SourceError
from ..text import quoted
from .base import Source

_FINGERPRINT = 1024


def open_regular(path: Path, buffering: int = -1) -> IO[bytes]:
    """Open a regular file. Pipes, devices and folders are refused without being waited for."""
    try:
        _check_regular(path, path.stat().st_mode)
        extra = getattr(os, "O_NONBLOCK", 0)  # The path may have become a pipe since the check.
        file = open(path, "rb", buffering, opener=lambda name, flags: os.open(name, flags | extra))  # noqa: SIM115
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


def _check_regular(path: Path, mode: int) -> None:
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a pipe" if stat.S_ISFIFO(mode) else "a device or socket"
        raise SourceError(f"{quoted(str(path))} is {kind}, not a regular file.")


class FileObjectSource(Source):
    """A seekable binary file that stays its owner's. `lock` guards the file's position."""

    def __init__(self, file: IO[bytes], lock: AbstractContextManager[object]) -> None:
        self._file, self._lock = file, lock
        with lock:
            self._size = file.seek(0, io.SEEK_END)

    def read_at(self, offset: int, count: int) -> bytes:
        count = min(count, self._size - offset)
        data = b""
        try:
            with self._lock:
                self._file.seek(min(offset, self._size))
                while len(data) < count and (more := self._file.read(count - len(data))):
                    data += more
        except (OSError, ValueError) as error:
            raise SourceError(f"The file can no longer be read: {error}.") from None
        if len(data) < count:
            raise SourceError("The file was cut short while it was open. Open it again.")
        return data

    def size(self) -> int:
        return self._size


class FileSource(FileObjectSource):
    """A regular file. Reads fail once it is rewritten in place; appending to it does no harm."""

    def __init__(self, path: Path) -> None:
        super().__init__(open_regular(path, buffering=0), threading.RLock())
        self._stamp = self._read_stamp()
        self._ends = self._read_ends()

    def read_at(self, offset: int, count: int) -> bytes:
        with self._lock:
            data = super().read_at(offset, count)
            # A write moves the stamp before its bytes arrive, so a new stamp is never taken as settled.
            if self._read_stamp() != self._stamp and self._read_ends() != self._ends:
                raise SourceError("The file was rewritten while it was open. Open it again.")
        return data

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def _read_stamp(self) -> tuple[int, int]:
        status = os.fstat(self._file.fileno())
        return status.st_size, status.st_mtime_ns

    def _read_ends(self) -> bytes:
        read = super().read_at
        return read(0, _FINGERPRINT) + read(max(self._size - _FINGERPRINT, 0), _FINGERPRINT)
