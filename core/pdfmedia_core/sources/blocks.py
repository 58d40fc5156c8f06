"""Random access to data that can only be produced in order."""

import threading
from abc import abstractmethod
from collections.abc import Generator

from cachetools import LRUCache

from ..errors import SourceError
from .base import Source

Cursor = Generator[bytes, None, None]

PAST_ANY_END = 1 << 60
_CACHED_BYTES = 16 << 20
_CURSORS = 4


class BlockSource(Source):
    """Keeps recent blocks, and a few live cursors so that a player's sound and picture can read apart."""

    block_size = 256 << 10

    def __init__(self) -> None:
        self._producing, self._caching = threading.Lock(), threading.Lock()
        self._cache = LRUCache[int, bytes](_CACHED_BYTES // self.block_size)
        self._cursors: dict[int, Cursor] = {}
        self._length: int | None = None
        self._blocks_ahead = 0
        """How far a new cursor runs past the block that is wanted."""
        self._closed = False

    @abstractmethod
    def _entry_before(self, index: int) -> int:
        """The last block, up to `index`, at which a new cursor can start."""

    @abstractmethod
    def _blocks_from(self, index: int) -> Cursor:
        """Yield whole blocks from an entry point, and a short one at the end."""

    def read_at(self, offset: int, count: int) -> bytes:
        pieces = []
        while count > 0:
            index, skip = divmod(offset, self.block_size)
            piece = self._block(index)[skip : skip + count]
            if not piece:
                break
            pieces.append(piece)
            offset, count = offset + len(piece), count - len(piece)
        return b"".join(pieces)

    def close(self) -> None:
        self._closed = True
        with self._producing, self._caching:
            self._close_cursors()
            self._cache.clear()

    def _close_cursors(self) -> None:
        while self._cursors:
            self._cursors.popitem()[1].close()

    def _block(self, index: int) -> bytes:
        """A reader whose block is at hand does not wait for another whose block is not."""
        if (block := self._known(index)) is not None:
            return block
        with self._producing:
            block = self._known(index)
            return self._produce(index) if block is None else block

    def _known(self, index: int) -> bytes | None:
        with self._caching:
            self._check_open()
            if self._length is not None and index * self.block_size >= self._length:
                return b""
            return self._cache.get(index)

    def _produce(self, index: int) -> bytes:
        entry = self._entry_before(index)
        at = max((position for position in self._cursors if entry <= position <= index), default=entry)
        is_new = at not in self._cursors
        cursor = self._blocks_from(at) if is_new else self._cursors.pop(at)
        wanted = b""
        while at <= index + is_new * self._blocks_ahead:
            self._check_open()
            block = next(cursor, b"")
            wanted = block if at == index else wanted
            with self._caching:
                self._cache[at] = block
            if len(block) < self.block_size:
                if self._length is None:
                    self._length = at * self.block_size + len(block)
                cursor.close()
                return wanted
            at += 1
        if overtaken := self._cursors.pop(at, None):
            overtaken.close()
        self._cursors[at] = cursor
        if len(self._cursors) > _CURSORS:
            self._cursors.pop(next(iter(self._cursors))).close()
        return wanted

    def _check_open(self) -> None:
        if self._closed:
            raise SourceError("The clip was closed.")
