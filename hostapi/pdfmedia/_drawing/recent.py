"""A cache of what was used last, bounded both in bytes and in number."""

import operator
import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

from cachetools import LRUCache

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Recent(Generic[K, V]):
    """An LRU cache of at most `most` values whose sizes fit in `room`. Any thread may use it.

    Two always fit, since a page's content must outlast the annotations over it, however large it is.
    """

    def __init__(self, room: int, most: int) -> None:
        room = max(room, most)
        self._least, self._greatest = room // most, room // 2
        self._cache = LRUCache[K, tuple[V, int]](room, getsizeof=operator.itemgetter(1))
        self._lock = threading.Lock()

    def get(self, key: K) -> V | None:
        with self._lock:
            return self._cache[key][0] if key in self._cache else None

    def put(self, key: K, value: V, size: int = 0) -> V:
        with self._lock:
            self._cache.pop(key, None)  # So that `values`, which uses each in turn, keeps their order.
            self._cache[key] = value, min(max(size, self._least), self._greatest)
        return value

    def values(self) -> list[V]:
        with self._lock:
            return [value for value, _ in self._cache.values()]

    def clear(self) -> None:
        with self._lock:
            self._cache.clear()
