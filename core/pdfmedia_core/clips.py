"""From a clip to its bytes: a look that decisions use, and the opening that playback uses."""

import contextlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote, urlsplit

from . import content_types
from .errors import PdfMediaError, SourceError
from .files.locate import Base, Location, MissingFile, locate
from .model.files import FileSpec, Reference
from .model.plans import Found
from .model.renditions import Clip, Form, Sound, Unit
from .reasons import Reason
from .sniff import sniff
from .sources.base import Source
from .sources.containers import movie_time_scale
from .sources.file import FileSource
from .sources.streams import Streams
from .text import quoted

Opener = Callable[[FileSpec, str | None], Source | None]
"""Opens a specification under another file system, or its URL. None declines."""

_FORM = Found(content_types.FORM)
_FILE_ID = re.compile(rb"/ID\s*\[\s*<([0-9A-Fa-f]*)>\s*<([0-9A-Fa-f]*)>")


class ClipData:
    """`has_opener` tells whether any plugin opens other file systems."""

    def __init__(self, streams: Streams, base: Base, opener: Opener, has_opener: Callable[[], bool]) -> None:
        self._streams, self._base = streams, base
        self._opener, self._has_opener = opener, has_opener
        self._embedded: dict[tuple[Reference, bool], Found] = {}

    def look(self, clip: Clip) -> Found:
        """Reads the first bytes of embedded and local data, and never the network."""
        data = clip.data
        if isinstance(data, Form):
            return _FORM
        timed = any(w.value and w.value.unit is Unit.TICKS for s in clip.sections for w in (s.begin, s.end))
        stream = data if isinstance(data, Sound) else data.file
        if stream is None:
            return self._look(data, timed)
        if (stream.reference, timed) not in self._embedded:
            self._embedded[stream.reference, timed] = self._look(data, timed)
        return self._embedded[stream.reference, timed]

    def assume(self, clip: Clip) -> Found:
        """What the dictionaries alone tell, for a decision about another machine."""
        data = clip.data
        if isinstance(data, Form):
            return _FORM
        if isinstance(data, Sound):
            return self.look(clip)
        if data.file:
            return Found()
        name = next(iter(data.names.values()), b"").decode("utf-8", "replace")
        on_network = re.match(
            r"(?!file:)[a-z][a-z0-9+.-]+://|file://(?!/|localhost/)|\\\\", name, re.IGNORECASE
        )
        remote = bool(on_network or self._base.url)
        return Found(local_file=not remote, remote=name if remote else None)

    def locate(self, spec: FileSpec) -> Location:
        return locate(spec, self._base)

    def open(self, data: FileSpec | Sound, location: Location | None = None) -> Source:
        """The caller has settled consent for the network."""
        if isinstance(data, Sound):
            from .sound.objects import open_sound

            return open_sound(data, self._streams.open(data.reference), strict=self._base.strict).source
        if data.file:
            return self._streams.open(data.file.reference)
        location = location or self.locate(data)
        if location.path:
            return FileSource(location.path)
        if source := self._opener(data, location.url):
            return source
        parts = urlsplit(location.url or "")
        if location.url and parts.scheme in ("http", "https"):
            from .sources.http import HttpSource

            return HttpSource(location.url, volatile=data.volatile)
        if parts.scheme == "file" and os.name == "nt":
            return FileSource(Path(f"//{parts.netloc}{unquote(parts.path)}"))
        raise _no_way(data, location)

    def _look(self, data: FileSpec | Sound, timed: bool) -> Found:
        try:
            if isinstance(data, Sound):
                from .sound.objects import open_sound

                with contextlib.closing(self._streams.open(data.reference)) as stream:
                    opened = open_sound(data, stream, strict=self._base.strict)
                return Found(opened.content_type, warnings=opened.warnings)
            location = None if data.file else self.locate(data)
            warnings = location.warnings if location else ()
            if location and not location.path:
                own_schemes = ("http", "https", "file") if os.name == "nt" else ("http", "https")
                if urlsplit(location.url or "").scheme not in own_schemes and not self._has_opener():
                    raise _no_way(data, location)
                return Found(remote=location.url, warnings=warnings, location=location)
            with contextlib.closing(self.open(data, location)) as source:
                if not source.read_at(0, 1):
                    raise SourceError("The clip's file is empty.")
                content_type = sniff(source)
                scale = movie_time_scale(source) if timed else None
                warnings += _identifier_warnings(data, source) if location else ()
            return Found(content_type, bool(location), None, scale, None, warnings, location)
        except PdfMediaError as error:
            if isinstance(data, Sound) or data.file:
                return Found(
                    fault=Reason("13.3" if isinstance(data, Sound) else "7.11.4", str(error), data.where)
                )
            cure = "Put the file beside the PDF." if isinstance(error, MissingFile) else ""
            return Found(fault=Reason("7.11.2", str(error), data.where, cure=cure))


def _no_way(spec: FileSpec, location: Location) -> SourceError:
    what = quoted(location.url) if location.url else f"the file system {quoted(spec.file_system or '')}"
    return SourceError(f"Nothing here opens {what}. A plugin can, through the pdfmedia_open_file hook.")


def _identifier_warnings(spec: FileSpec, source: Source) -> tuple[Reason, ...]:
    """Only PDF files carry an identifier (14.4) to compare with ID."""
    if spec.identifier is None or source.read_at(0, 5) != b"%PDF-":
        return ()
    found = _FILE_ID.findall(
        source.read_at(0, 4096) + source.read_at(max((source.size() or 0) - 4096, 0), 4096)
    )
    if not found or tuple(half.lower() for half in found[-1]) == tuple(
        h.hex().encode() for h in spec.identifier
    ):
        return ()
    return (
        Reason("7.11.3", "The file's identifier differs from ID, so it has changed or is another.", spec.where),
    )
