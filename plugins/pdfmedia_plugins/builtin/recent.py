"""Sound, picture and subtitles read the same stretch of a file, which need be fetched only once."""

import functools

from pdfmedia.plugin import Source

_BLOCK = 128 << 10
_BLOCKS = 48


class RecentBytes(Source):
    """Another source, with the blocks last read kept in memory."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._block = functools.lru_cache(_BLOCKS)(lambda number: source.read_at(number * _BLOCK, _BLOCK))

    def read_at(self, offset: int, count: int) -> bytes:
        pieces = []
        while count > 0:
            number, start = divmod(offset, _BLOCK)
            if not (piece := self._block(number)[start : start + count]):
                break
            pieces.append(piece)
            offset, count = offset + len(piece), count - len(piece)
        return b"".join(pieces)

    def size(self) -> int | None:
        return self._source.size()

    def close(self) -> None:
        """Drops the blocks. The other source stays open."""
        self._block.cache_clear()
