"""Opening the files that a playlist names, for a player that may open nothing itself (13.2.4.2, BU)."""

import contextlib
import re
import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote, urljoin, urlsplit
from urllib.request import url2pathname

from cachetools import LRUCache

from . import content_types, limits
from .clips import ClipData
from .errors import LimitError, SourceError
from .files.locate import Base, Location, locate
from .files.names import decodings
from .model.files import FileSpec
from .sources.base import Source
from .sources.http import HttpSource
from .text import quoted

Chain = tuple[bytes, ...]
"""A name in the clip's own list, then one in the list which that names, and so on."""

_KEPT_OPEN = 8
_URL = re.compile(rb"[A-Za-z][A-Za-z0-9+.-]+://|file:", re.IGNORECASE)
_WEB = ("http", "https")


@dataclass(frozen=True, slots=True)
class _List:
    """A list that has been read."""

    names: frozenset[bytes]
    base: str | None
    """The URL against which its relative names resolve."""
    origin: str | None
    """The URL that it came from, unless it came from this machine."""
    source: Source


class NamedFiles:
    """The files that one clip's list names, and those that they name in turn. Any thread may use it.

    `source` holds the list. `place` is where it lies, or None if it is embedded, and only then does `base_url`
    count: otherwise a document could have any file's lines sent to a server of its choice, as names.
    The caller has settled consent for the network.
    """

    def __init__(self, data: ClipData, source: Source, place: Location | None, base_url: str | None) -> None:
        self._data, self._document, self._source, self._place = data, data.base, source, place
        self._base_url = base_url
        self._lock = threading.Lock()
        self._lists: dict[Chain, _List] = {}
        self._list_bytes = 0
        self._open: dict[Location, Source] = {}
        self._recent: LRUCache[Location, None] = LRUCache(_KEPT_OPEN)
        self._readers: Counter[Location] = Counter()
        self._closed = False

    def open(self, *names: bytes) -> Source:
        """The file at the end of a chain of names. It holds nothing between reads, so it needs no closing."""
        if not names or not all(type(name) is bytes for name in names):
            raise SourceError("A file of a playlist is asked for by names, as bytes.")
        return _NamedFile(self, *self._locate(names))

    def close(self) -> None:
        """Make all reads fail, those that wait too."""
        with self._lock:
            self._closed, sources = True, list(self._open.values())
            self._open.clear()
        for source in sources:
            source.close()

    @contextlib.contextmanager
    def reading(self, location: Location, named_in: Source) -> Iterator[Source]:
        """The open file. A few stay open afterwards, since sound and picture read the same one in turn."""
        with self._lock:
            if self._closed:
                raise SourceError("The clip was closed.")
            if location not in self._open:
                spec = FileSpec({"F": (location.url or "").encode()}, "URL")
                self._open[location] = opened = self._data.open(spec, location)
                if isinstance(opened, HttpSource) and isinstance(named_in, HttpSource):
                    opened.share_session(named_in)
            self._recent[location] = None
            self._readers[location] += 1
            source = self._open[location]
            idle = [each for each in self._open if each not in self._recent and not self._readers[each]]
            spare = [self._open.pop(each) for each in idle]
        try:
            for each in spare:
                each.close()
            yield source
        finally:
            with self._lock:
                self._readers -= Counter([location])

    def _locate(self, chain: Chain) -> tuple[Location, Source]:
        """Where the file is, and the source of the list that names it."""
        if len(chain) > limits.PLAYLIST_NESTING:
            raise LimitError(f"Playlists are nested deeper than the limit of {limits.PLAYLIST_NESTING}.")
        within = self._list(chain[:-1])
        if chain[-1] not in within.names:
            raise SourceError("The player asked for a file that the playlist does not name.")
        try:
            location = _resolve(chain[-1], within, self._document.confine_to)
        except ValueError:
            raise SourceError(f"{quoted(decodings(chain[-1])[0])} is not a valid name.") from None
        return replace(location, warnings=()), within.source

    def _list(self, chain: Chain) -> _List:
        if chain not in self._lists:
            if len(self._lists) >= limits.PLAYLISTS:
                raise LimitError(f"The clip is made of more lists than the limit of {limits.PLAYLISTS}.")
            if chain:
                location, named_in = self._locate(chain)
                with self.reading(location, named_in) as source:
                    self._lists[chain] = self._read(source, location)
            else:
                self._lists[chain] = self._read(self._source, self._place)
        return self._lists[chain]

    def _read(self, source: Source, place: Location | None) -> _List:
        text = source.read_at(0, limits.PLAYLIST_BYTES + 1)
        self._list_bytes += len(text)
        if self._list_bytes > limits.PLAYLIST_BYTES:
            raise LimitError(f"The clip's lists are past the limit of {limits.PLAYLIST_BYTES >> 20} MB in all.")
        text = text.decode("utf-16", "replace").encode() if text[:2] in (b"\xff\xfe", b"\xfe\xff") else text
        text = text.removeprefix(b"\xef\xbb\xbf").lstrip()
        if b"\0" in text or not (place is None or text.startswith(b"#EXTM3U") or _is_named_as_list(place)):
            raise SourceError("The file is no playlist: it lacks both the line #EXTM3U and a name like a.m3u.")
        names = frozenset([*map(bytes.strip, text.splitlines()), *re.findall(rb'="([^"\r\n]*)"', text)])
        if place is None:
            return _List(names, self._base_of_embedded(), self._document.url, source)
        if place.path:
            return _List(names, place.path.as_uri(), None, source)
        url = source.url if isinstance(source, HttpSource) else place.url
        return _List(names, url, url or "another file system", source)

    def _base_of_embedded(self) -> str | None:
        own = self._document.url or (self._document.path and self._document.path.as_uri())
        try:
            return urljoin(own or "", self._base_url or "") or None
        except ValueError:
            raise SourceError(f"The base URL {quoted(self._base_url or '')} is not valid.") from None


def _is_named_as_list(place: Location) -> bool:
    name = place.path.name if place.path else urlsplit(place.url or "").path
    return content_types.is_playlist(content_types.from_file_name(name))


def _resolve(name: bytes, within: _List, confine_to: Path | None) -> Location:
    """A local name is looked for as a file specification's is, with the list in the document's place."""
    base = urlsplit(within.base or "")
    is_local = base.scheme in ("", "file") and base.netloc in ("", "localhost")
    if is_local and not _URL.match(name) and not within.origin:
        path = Path(url2pathname(base.path + "_" * base.path.endswith("/"))) if base.scheme else None
        return locate(FileSpec({"F": name}), Base(path, confine_to=confine_to))
    url = urljoin(within.base or "", quote(name.replace(b"\\", b"/"), safe="%/:?#[]@!$&'()*+,;=~"))
    scheme = urlsplit(url).scheme
    if within.origin and (scheme == "file" or scheme not in (*_WEB, urlsplit(within.origin).scheme)):
        raise SourceError(f"A playlist from the network may name only files on the web, not {quoted(url)}.")
    return locate(FileSpec({"F": url.encode()}, "URL"), Base(confine_to=confine_to))


class _NamedFile(Source):
    """One of the files, which is open only while it is read and for a while after."""

    def __init__(self, files: NamedFiles, location: Location, named_in: Source) -> None:
        self._files, self._where = files, (location, named_in)

    def read_at(self, offset: int, count: int) -> bytes:
        with self._files.reading(*self._where) as source:
            return source.read_at(offset, count)

    def size(self) -> int | None:
        with self._files.reading(*self._where) as source:
            return source.size()
