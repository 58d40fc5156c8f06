"""Random access to data that can only be produced in order."""

import threading
from abc import abstractmethod
from collections import OrderedDict
from collections.abc import Generator

from ..errors import SourceError
from .base import Source

Cursor = Generator[bytes, None, None]

_CACHED_BYTES = 16 << 20
_CURSORS = 4


class BlockSource(Source):
    """Keeps recent blocks, and a few live cursors so that a player's sound and picture can read apart."""

    block_size = 256 << 10

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._cache: OrderedDict[int, bytes] = OrderedDict()
        self._cursors: dict[int, Cursor] = {}
        self._length: int | None = None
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
        with self._lock:
            while self._cursors:
                self._cursors.popitem()[1].close()
            self._cache.clear()

    def _block(self, index: int) -> bytes:
        with self._lock:
            self._check_open()
            if self._length is not None and index * self.block_size >= self._length:
                return b""
            if index in self._cache:
                self._cache.move_to_end(index)
                return self._cache[index]
            return self._produce(index)

    def _produce(self, index: int) -> bytes:
        entry = self._entry_before(index)
        at = max((position for position in self._cursors if entry <= position <= index), default=entry)
        cursor = self._cursors.pop(at, None) or self._blocks_from(at)
        while at <= index:
            self._check_open()
            block = self._cache[at] = next(cursor, b"")
            if len(self._cache) * self.block_size > _CACHED_BYTES:
                self._cache.popitem(last=False)
            if len(block) < self.block_size:
                self._length = at * self.block_size + len(block)
                cursor.close()
                return block if at == index else b""
            at += 1
        self._cursors[at] = cursor
        if len(self._cursors) > _CURSORS:
            self._cursors.pop(next(iter(self._cursors))).close()
        return block

    def _check_open(self) -> None:
        if self._closed:
            raise SourceError("The clip was closed.")
