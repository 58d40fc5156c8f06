"""FlateDecode on demand, with checkpoints for going back."""

import threading
from bisect import bisect_right
from collections.abc import Callable
from typing import Any, NamedTuple

from zlib_ng import zlib_ng

from .. import limits
from ..errors import LimitError, SourceError
from .base import Source
from .blocks import PAST_ANY_END, BlockSource, Cursor

_INPUT = 128 << 10
MOST_CHECKPOINTS = 1024
_EMPTY_LAST_BLOCK = b"\x01\x00\x00\xff\xff"


class _Checkpoint(NamedTuple):
    block: int
    consumed: int
    state: Any


class Checkpoints:
    """The places at which inflating can start again. Sources over the same bytes may share them."""

    def __init__(self, *, exact: bool = False) -> None:
        # Raw inflation past the two header bytes skips the checksum, which costs time that playback needs.
        state = zlib_ng.decompressobj() if exact else zlib_ng.decompressobj(-zlib_ng.MAX_WBITS)
        self._points = [_Checkpoint(0, 0 if exact else 2, state)]
        self._spacing, self._lock = 16, threading.Lock()

    def __len__(self) -> int:
        return len(self._points)

    def before(self, block: int) -> _Checkpoint:
        points = self._points
        return points[bisect_right(points, block, key=lambda point: point.block) - 1]

    def offer(self, block: int, consumed: int, state: Any) -> None:
        with self._lock:
            if block >= self._points[-1].block + self._spacing:
                self._points.append(_Checkpoint(block, consumed, state.copy()))
            if len(self._points) > MOST_CHECKPOINTS:
                self._points = self._points[::2]
                self._spacing *= 2


class FlateSource(BlockSource):
    """Inflates only as far as is read.

    With `on_open_end`, it is exact: a wrong checksum or data that is cut short is an error too, and that
    function is called where all that lacks is the checksum or a last block to close the data.
    """

    def __init__(
        self,
        deflated: Source,
        stored_size: int,
        *,
        on_open_end: Callable[[], None] | None = None,
        shared: Checkpoints | None = None,
    ) -> None:
        super().__init__()
        self._deflated, self._on_open_end = deflated, on_open_end
        self._limit = max(limits.INFLATED_BYTES, limits.INFLATED_RATIO * stored_size)
        self._checkpoints = shared or Checkpoints(exact=on_open_end is not None)

    def size(self) -> int | None:
        if self._length is None:
            self.read_at(PAST_ANY_END, 1)
        return self._length

    def close(self) -> None:
        self._deflated.close()
        super().close()

    def _entry_before(self, index: int) -> int:
        return self._checkpoints.before(index).block

    def _blocks_from(self, index: int) -> Cursor:
        wanted, (index, consumed, saved) = index, self._checkpoints.before(index)
        state, pending = saved.copy(), b""
        while not state.eof:
            if index * self.block_size > self._limit:
                raise LimitError(f"The stream inflates past the limit of {self._limit >> 20} MB.")
            self._checkpoints.offer(index, consumed - len(pending), state)
            pieces, room = [], self.block_size
            while room and not state.eof:
                if not pending:
                    pending = self._deflated.read_at(consumed, _INPUT)
                    consumed += len(pending)
                try:
                    piece = state.decompress(pending, room)
                except zlib_ng.error:  # type: ignore[misc]
                    raise SourceError("The stream's compressed data is damaged.") from None
                if not piece and not pending:
                    if self._on_open_end and consumed:
                        if not self._ends_between_blocks():
                            raise SourceError("The stream's compressed data is cut short.")
                        self._on_open_end()
                    break
                pending = state.unconsumed_tail
                pieces.append(piece)
                room -= len(piece)
            if index >= wanted:  # Another source may have thinned out the checkpoint that was meant.
                yield b"".join(pieces)
            index += 1

    def _ends_between_blocks(self) -> bool:
        """zlib does not tell where in the data it stands, so inflate it again, bare, and try to close it."""
        state, at = zlib_ng.decompressobj(-zlib_ng.MAX_WBITS), 2
        while not state.eof and (pending := self._deflated.read_at(at, _INPUT)):
            at += len(pending)
            while not state.eof and (state.decompress(pending, self.block_size) or state.unconsumed_tail):
                self._check_open()
                pending = state.unconsumed_tail
        try:
            return state.eof or (
                not state.decompress(_EMPTY_LAST_BLOCK) and state.eof and not state.unused_data
            )
        except zlib_ng.error:  # type: ignore[misc]
            return False
