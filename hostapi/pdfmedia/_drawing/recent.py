"""A cache that is bounded in bytes."""

import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

_ALWAYS_KEPT = 2
"""A page's content must outlast the annotations that are drawn over it, however large it is."""


class Recent(Generic[K, V]):
    """Keeps the `most` values used last, as far as their sizes fit in `room`. Any thread may use it."""

    def __init__(self, room: int, most: int) -> None:
        self._room, self._most = room, most
        self._entries: dict[K, tuple[V, int]] = {}
        self._used = 0
        self._lock = threading.Lock()

    def get(self, key: K) -> V | None:
        with self._lock:
            if (entry := self._entries.pop(key, None)) is None:
                return None
            self._entries[key] = entry
            return entry[0]

    def put(self, key: K, value: V, size: int = 0) -> V:
        with self._lock:
            self._drop(key)
            self._entries[key], self._used = (value, size), self._used + size
            while len(self._entries) > (_ALWAYS_KEPT if self._used > self._room else self._most):
                self._drop(next(iter(self._entries)))
        return value

    def values(self) -> list[V]:
        with self._lock:
            return [value for value, _ in self._entries.values()]

    def clear(self) -> None:
        with self._lock:
            self._entries, self._used = {}, 0

    def _drop(self, key: K) -> None:
        if entry := self._entries.pop(key, None):
            self._used -= entry[1]
