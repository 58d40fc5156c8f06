"""FlateDecode on demand, with checkpoints for going back."""

from bisect import bisect_right
from typing import Any, NamedTuple

from zlib_ng import zlib_ng

from .. import limits
from ..errors import LimitError, SourceError
from .base import Source
from .blocks import BlockSource, Cursor

_INPUT = 128 << 10
_CHECKPOINTS = 1024
_PAST_ANY_END = 1 << 60


class _Checkpoint(NamedTuple):
    block: int
    consumed: int
    state: Any


class FlateSource(BlockSource):
    """Inflates only as far as is read. With `exact`, a bad checksum or a missing end is an error too."""

    def __init__(self, deflated: Source, stored_size: int, *, exact: bool = False) -> None:
        super().__init__()
        self._deflated, self._exact = deflated, exact
        self._limit = max(limits.INFLATED_BYTES, limits.INFLATED_RATIO * stored_size)
        self._spacing = 16
        # Raw inflation past the two header bytes skips the checksum, which costs time that playback needs.
        state = zlib_ng.decompressobj() if exact else zlib_ng.decompressobj(-zlib_ng.MAX_WBITS)
        self._checkpoints = [_Checkpoint(0, 0 if exact else 2, state)]

    def size(self) -> int | None:
        if self._length is None:
            self.read_at(_PAST_ANY_END, 1)
        return self._length

    def close(self) -> None:
        self._deflated.close()
        super().close()

    def _checkpoint_before(self, index: int) -> _Checkpoint:
        return self._checkpoints[bisect_right(self._checkpoints, index, key=lambda point: point.block) - 1]

    def _entry_before(self, index: int) -> int:
        return self._checkpoint_before(index).block

    def _blocks_from(self, index: int) -> Cursor:
        _, consumed, saved = self._checkpoint_before(index)
        state, pending = saved.copy(), b""
        while not state.eof:
            if index * self.block_size > self._limit:
                raise LimitError(f"The stream inflates past the limit of {self._limit >> 20} MB.")
            if index >= self._checkpoints[-1].block + self._spacing:
                self._remember(_Checkpoint(index, consumed - len(pending), state.copy()))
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
                    if self._exact and consumed:
                        raise SourceError("The stream's compressed data is cut short.")
                    break
                pending = state.unconsumed_tail
                pieces.append(piece)
                room -= len(piece)
            yield b"".join(pieces)
            index += 1

    def _remember(self, checkpoint: _Checkpoint) -> None:
        self._checkpoints.append(checkpoint)
        if len(self._checkpoints) > _CHECKPOINTS:
            self._checkpoints = self._checkpoints[::2]
            self._spacing *= 2
