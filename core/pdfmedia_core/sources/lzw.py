"""Cutting LZW data (7.4.4.2) into pieces that can each be decoded alone."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..errors import SourceError
from .base import Source

_CLEAR_TABLE, _END, _MOST_CODES = 256, 257, 4096


def pieces(source: Source, early_change: int) -> Iterator[bytes]:
    """Each ends with a code that clears the table. After one, the widths of the codes follow a fixed order."""
    table_sizes = np.arange(_MOST_CODES) + _END + early_change
    growing = 9 + np.searchsorted([512, 1024, 2048], table_sizes, side="right")
    narrow, most_narrow = np.full(_MOST_CODES, 9), np.count_nonzero(growing == 9)
    window, at = int(growing.sum()) // 8 + 4, 0
    while len(data := source.read_at(at // 8, window)) == window:
        # Where the table is cleared so often that codes never widen, one piece takes many such runs.
        widths, codes = narrow, _codes(data, at % 8, narrow)
        marks = _marks(codes)
        marks = marks[np.logical_and.accumulate(np.diff(marks, prepend=-1) <= most_narrow)]
        if not marks.size:
            widths, codes = growing, _codes(data, at % 8, growing)
            marks = _marks(codes)[:1]
        if not marks.size:
            raise SourceError("The stream's compressed data is damaged.")
        length = int(widths[: marks[-1] + 1].sum())
        yield _bits(data, at % 8, length)
        if _END in codes[marks]:
            return
        at += length
    if data:
        yield _bits(data, at % 8, 8 * len(data) - at % 8)


def _codes(data: bytes, skip: int, widths: NDArray[np.intp]) -> NDArray[np.intp]:
    octets, starts = np.frombuffer(data, np.uint8).astype(np.intp), np.cumsum(widths) - widths + skip
    words = octets[starts // 8] << 16 | octets[starts // 8 + 1] << 8 | octets[starts // 8 + 2]
    codes: NDArray[np.intp] = words >> (24 - starts % 8 - widths) & (1 << widths) - 1
    return codes


def _marks(codes: NDArray[np.intp]) -> NDArray[np.intp]:
    return np.flatnonzero((codes == _CLEAR_TABLE) | (codes == _END))


def _bits(data: bytes, skip: int, count: int) -> bytes:
    """These bits of the data, behind `skip` codes that clear the table, and filled up with zeros.

    Each such code has nine bits, so the last piece ends where its byte does and no filling can pass for a code.
    """
    number = int.from_bytes(data) >> (8 * len(data) - skip - count) & (1 << count) - 1
    for _ in range(skip):
        number, count = _CLEAR_TABLE << count | number, count + 9
    return (number << -count % 8).to_bytes(-(-count // 8))
