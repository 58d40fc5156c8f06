"""Finding where the links of a chained Ogg file begin, by its pages alone."""

import itertools
import re
from collections.abc import Iterator

from pdfmedia.plugin import Source

_FIRST_PAGE = re.compile(rb"OggS\x00\x02\x00{8}(....)\x00{4}", re.DOTALL)
"""The header of a stream's first page, with its serial number."""
_ANY_PAGE = re.compile(rb"OggS\x00[\x00-\x07].{8}(....)", re.DOTALL)
_LONGEST_PAGE = 65307
_CHUNK = 1 << 20
_MOST_LINKS = 256


def link_starts(source: Source) -> list[int]:
    """The offset of each whole file in an Ogg source. With fewer than two, it is no chain."""
    size = source.size()
    # A small file is searched whatever its ends say, since two links may have the same serial number.
    if size is None or (size > _CHUNK and _ends_as_it_begins(source, size)):
        return []
    return list(itertools.islice(_search(source, size), _MOST_LINKS))


def _ends_as_it_begins(source: Source, size: int) -> bool:
    last = _ANY_PAGE.findall(source.read_at(size - _LONGEST_PAGE, _LONGEST_PAGE))
    return not last or last[-1] in _FIRST_PAGE.findall(source.read_at(0, _LONGEST_PAGE))


def _search(source: Source, size: int) -> Iterator[int]:
    """A link begins with the first pages of all its streams, one straight after another."""
    following = None
    for base in range(0, size, _CHUNK):
        chunk = source.read_at(base, _CHUNK + 27 + 255)
        for found in _FIRST_PAGE.finditer(chunk):
            at = found.start()
            if at < _CHUNK and at + 27 <= len(chunk):
                if base + at != following:
                    yield base + at
                segments = chunk[at + 27 : at + 27 + chunk[at + 26]]
                following = base + at + 27 + len(segments) + sum(segments)
