"""From a clip to its bytes: a look that decisions use, and the opening that playback uses."""

import contextlib
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote, urlsplit

from . import content_types
from .errors import PdfMediaError, SourceError
from .files.identifier import identifier_warnings
from .files.locate import Base, Location, MissingFile, locate
from .model.files import FileSpec, Reference
from .model.plans import Found
from .model.renditions import Clip, Data, Form, Sound, Unit
from .reasons import Reason
from .sniff import is_animated, sniff
from .sources.base import Source
from .sources.containers import movie_time_scale
from .sources.file import FileSource
from .sources.streams import External, Streams
from .text import quoted

Opener = Callable[[FileSpec, str | None], Source | None]
"""Opens a specification under another file system, or its URL. None declines."""

_FORM = Found(content_types.FORM)
_ON_NETWORK = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+://|file://(?!/|localhost/)|\\\\", re.IGNORECASE)


class ClipData:
    """`has_opener` tells whether any plugin opens other file systems, `may_fetch` of the network consent."""

    def __init__(
        self,
        streams: Streams,
        base: Base,
        opener: Opener,
        has_opener: Callable[[], bool],
        may_fetch: Callable[[], bool],
    ) -> None:
        self._streams, self.base = streams, base
        self._opener, self._has_opener, self._may_fetch = opener, has_opener, may_fetch
        self._embedded: dict[tuple[Reference, bool], Found] = {}
        streams.open_external = self._open_for_stream

    def look(self, clip: Clip) -> Found:
        """Reads the first bytes of embedded and local data, and never the network."""
        data = clip.data
        timed = any(w.value and w.value.unit is Unit.TICKS for s in clip.sections for w in (s.begin, s.end))
        try:
            if external := self.external(data):
                return self._look_outside(data, external, timed)
        except PdfMediaError as error:
            cure = "Put the file beside the PDF." if isinstance(error, MissingFile) else ""
            where = clip.where if isinstance(data, Form) else data.where
            return Found(fault=Reason("7.11.2", str(error), where, cure=cure))
        if isinstance(data, Form):
            return _FORM
        reference = stream_reference(data)
        assert reference
        if (reference, timed) not in self._embedded:
            self._embedded[reference, timed] = self._look_inside(data, timed)
        return self._embedded[reference, timed]

    def assume(self, clip: Clip) -> Found:
        """What the dictionaries alone tell, for a decision about another machine."""
        data = clip.data
        try:
            external = self.external(data)
        except PdfMediaError:
            return self.look(clip)
        if external is None:
            return Found() if isinstance(data, FileSpec) else self.look(clip)
        found = _FORM if isinstance(data, Form) else Found()
        name = next(iter(external.spec.names.values()), b"").decode("utf-8", "replace")
        remote = bool(_ON_NETWORK.match(name) or self.base.url)
        return replace(found, local_file=not (remote or external.filtered), remote=name if remote else None)

    def external(self, data: Data) -> External | None:
        """The file outside the document in which the data lies, if it does."""
        if reference := stream_reference(data):
            return self._streams.external(reference)
        assert isinstance(data, FileSpec)
        return External(data, filtered=False)

    def locate(self, spec: FileSpec) -> Location:
        """A local file that is not the one that ID names comes with a warning."""
        location = locate(spec, self.base)
        if location.path and spec.identifier:
            with contextlib.suppress(SourceError), contextlib.closing(FileSource(location.path)) as source:
                return replace(location, warnings=location.warnings + identifier_warnings(spec, source))
        return location

    def open(self, data: FileSpec | Sound, location: Location | None = None) -> Source:
        """The caller has settled consent for the network."""
        if isinstance(data, Sound):
            from .sound.objects import moment_of_silence, open_sound

            stream = self._streams.open(data.reference)
            sound = open_sound(data, stream, strict=self.base.strict).source
            return sound if stream.read_at(0, 1) else moment_of_silence()
        if data.file:
            return self._streams.open_file(data.file, outside=True)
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

    def _open_for_stream(self, spec: FileSpec) -> Source:
        location = self.locate(spec)
        if location.url and not self._may_fetch():
            raise no_consent(location.url)
        return self.open(spec, location)

    def _look_outside(self, data: Data, external: External, timed: bool) -> Found:
        location = self.locate(external.spec)
        found = replace(_FORM if isinstance(data, Form) else Found(), warnings=location.warnings)
        # A player that is given the location reads the file as it is.
        direct = None if external.filtered else location
        if not location.path:
            own_schemes = ("http", "https", "file") if os.name == "nt" else ("http", "https")
            if urlsplit(location.url or "").scheme not in own_schemes and not self._has_opener():
                raise _no_way(external.spec, location)
            return replace(found, remote=location.url, location=direct)
        if isinstance(data, Form):
            return found
        with contextlib.closing(self.open(data, location)) as source:
            seen = _first_bytes(source, timed)
        return replace(seen, local_file=bool(direct), warnings=location.warnings, location=direct)

    def _look_inside(self, data: FileSpec | Sound, timed: bool) -> Found:
        try:
            if isinstance(data, Sound):
                from .sound.objects import open_sound

                with contextlib.closing(self._streams.open(data.reference)) as stream:
                    opened = open_sound(data, stream, strict=self.base.strict)
                return Found(opened.content_type, warnings=opened.warnings)
            with contextlib.closing(self.open(data)) as source:
                return replace(_first_bytes(source, timed), warnings=identifier_warnings(data, source))
        except PdfMediaError as error:
            return Found(fault=Reason("13.3" if isinstance(data, Sound) else "7.11.4", str(error), data.where))


def stream_reference(data: Data) -> Reference | None:
    """The stream that stands for the data, or None for a file that is not embedded."""
    stream = data.file if isinstance(data, FileSpec) else data
    return stream.reference if stream else None


def no_consent(url: str) -> SourceError:
    return SourceError(f"{quoted(url)} is on the network, which is not allowed.")


def _first_bytes(source: Source, timed: bool) -> Found:
    if not source.read_at(0, 1):
        raise SourceError("The clip's file is empty.")
    scale = movie_time_scale(source) if timed else None
    return Found(sniff(source), time_scale=scale, animated=is_animated(source))


def _no_way(spec: FileSpec, location: Location) -> SourceError:
    what = quoted(location.url) if location.url else f"the file system {quoted(spec.file_system or '')}"
    return SourceError(f"Nothing here opens {what}. A plugin can, through the pdfmedia_open_file hook.")
