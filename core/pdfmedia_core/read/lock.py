"""The lock that lets one thread at a time use a document's pikepdf objects."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

import pikepdf

from ..errors import HostError

T = TypeVar("T")

_TURN_SECONDS = 0.002


class PdfLock:
    """A reentrant lock, held around every call into pikepdf, which is not thread-safe.

    A thread that lets go of it cannot take it again ahead of one that is waiting, as it could a plain lock.
    """

    def __init__(self) -> None:
        self._lock, self._next_in_line = threading.Lock(), threading.Lock()
        self._owner: int | None = None
        self._taken_at = 0.0
        self._exits: list[contextlib.AbstractContextManager[object]] = []

    def __enter__(self) -> None:
        mode = _plain_numbers()
        if self._owner != threading.get_ident():
            with self._next_in_line:
                self._lock.acquire()
            self._owner, self._taken_at = threading.get_ident(), time.perf_counter()
        mode.__enter__()
        self._exits.append(mode)

    def __exit__(self, *_: object) -> None:
        self._exits.pop().__exit__(None, None, None)
        if not self._exits:
            self._owner = None
            self._lock.release()

    @property
    def is_wanted(self) -> bool:
        """Whether another thread is waiting, and the holder has had its turn."""
        return self._next_in_line.locked() and time.perf_counter() - self._taken_at > _TURN_SECONDS

    @contextlib.contextmanager
    def released(self) -> Iterator[None]:
        """Undo the caller's own hold for a while. A hold further out, such as the host's, stays."""
        self.__exit__()
        try:
            yield
        finally:
            self.__enter__()


def _plain_numbers() -> contextlib.AbstractContextManager[object]:
    """A host may have told pikepdf to keep numbers as objects. Older versions cannot undo that."""
    if hasattr(pikepdf, "implicit_conversion"):
        return pikepdf.implicit_conversion()
    if pikepdf.get_object_conversion_mode() == "explicit":
        raise HostError(f"With pikepdf {pikepdf.__version__}, pdfmedia needs its implicit conversion mode.")
    return contextlib.nullcontext()


class read_once(Generic[T]):
    """A cached property for what is read under the lock. Of threads that read it at once, the first counts.

    Before Python 3.12, `functools.cached_property` holds a lock of its own, which could deadlock with ours.
    """

    def __init__(self, read: Callable[[Any], T]) -> None:
        self._read = read

    def __get__(self, owner: object, _: object = None) -> T:
        value: T = vars(owner).setdefault(self._read.__name__, self._read(owner))
        return value
