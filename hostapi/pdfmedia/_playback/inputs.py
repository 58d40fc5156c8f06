"""The sources, and where permitted the temporary file, that one player is given."""

import contextlib
import shutil
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from pdfmedia_core import content_types
from pdfmedia_core.errors import SourceError
from pdfmedia_core.files.names import display_name, safe_name
from pdfmedia_core.internals import internals
from pdfmedia_core.model.files import FileSpec
from pdfmedia_core.model.plans import Plan
from pdfmedia_core.model.renditions import Form, Sound
from pdfmedia_core.model.system import Consent
from pdfmedia_core.sources.base import BytesSource, Source, chunks
from pdfmedia_core.sources.file import FileSource
from pdfmedia_core.subtitle_files import subtitle_files

from .context import SessionContext

if TYPE_CHECKING:
    from pdfmedia_core.playlists import NamedFiles


class _Closable(Protocol):
    def close(self) -> None: ...


_Kept = TypeVar("_Kept", bound=_Closable)


class PlayerInputs:
    """What one player reads for one plan. It is opened and closed as a whole."""

    def __init__(self, plan: Plan, context: SessionContext) -> None:
        self._plan, self._context = plan, context
        self._lock = threading.Lock()
        self._sources: list[_Closable] = []
        self._interrupted = False
        self._folder: Path | None = None
        self.source: Source = BytesSource(b"")
        self.related: dict[str, Source] = {}
        self.subtitles: dict[str, Source] = {}
        self.named: NamedFiles | None = None
        self.path: Path | None = None

    def open(self, *, as_file: bool) -> None:
        """The rules have already refused a player that needs a file where TF forbids one."""
        clip = internals(self._plan).clip
        data = clip.data if clip else None
        if data is None or isinstance(data, Form):
            return
        location = internals(self._plan).found.location
        self.source = self._keep(self._context.data.open(data, location))
        if isinstance(data, FileSpec) and data.file:
            key = next(iter(data.embedded))
            for name, file in data.related.get(key) or data.related.get("F") or ():
                self.related[name] = self._keep(
                    _Lazy(partial(self._context.streams.open_file, file, outside=True))
                )
        if location and location.path:
            for name, path in subtitle_files(location.path, self._context.policy.confine_to).items():
                self.subtitles[name] = self._keep(_Lazy(partial(FileSource, path)))
        if isinstance(data, FileSpec) and Consent.NETWORK in self._plan.consents:
            self.named = self._keep(self._named_files(data))
        if as_file:
            self.path = location.path if location and location.path else self._copy(data)

    def interrupt(self) -> None:
        """Close the sources, which frees a player that waits on one."""
        with self._lock:
            self._interrupted = True
        while self._sources:
            with contextlib.suppress(Exception):
                self._sources.pop().close()

    def remove(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _named_files(self, spec: FileSpec) -> "NamedFiles":
        """Any clip on a server may turn out to be a playlist."""
        from pdfmedia_core.playlists import NamedFiles

        data = self._context.data
        place = data.locate(external.spec) if (external := data.external(spec)) else None
        return NamedFiles(data, self.source, place, self._plan.base_url)

    def _keep(self, source: _Kept) -> _Kept:
        with self._lock:
            if not self._interrupted:
                self._sources.append(source)
                return source
        source.close()
        raise SourceError("The clip was closed.")

    def _copy(self, data: FileSpec | Sound) -> Path:
        """Into a folder that only this user can enter, with the related files beside it."""
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="pdfmedia-"))
            stem, extension = safe_name(data.name if isinstance(data, FileSpec) else "")
            content_type = content_types.usual(self._plan.content_type or "")
            if content_types.from_file_name(extension) != content_type:
                extension = content_types.extension(content_type)
            main = self._folder / ((stem or "clip") + extension)
            beside = {
                self._folder / "".join(safe_name(display_name(n.encode()))): s for n, s in self.related.items()
            }
            for path, source in (beside | {main: self.source}).items():
                if path != self._folder:
                    self._write(source, path)
        except OSError as error:
            raise SourceError(f"The temporary file cannot be written: {error.strerror}.") from None
        return main

    def _write(self, source: Source, path: Path) -> None:
        path.touch(mode=0o600)
        with path.open("wb") as file:
            for chunk in chunks(source):
                if self._interrupted:
                    raise SourceError("The clip was closed.")
                file.write(chunk)


class _Lazy(Source):
    """A source that is opened at its first read, so that a damaged file that no player reads spoils nothing."""

    def __init__(self, open_source: Callable[[], Source]) -> None:
        self._open, self._lock = open_source, threading.Lock()
        self._source: Source | None = None

    def _opened(self) -> Source:
        with self._lock:
            self._source = self._source or self._open()
            return self._source

    def read_at(self, offset: int, count: int) -> bytes:
        return self._opened().read_at(offset, count)

    def size(self) -> int | None:
        return self._opened().size()

    def close(self) -> None:
        if self._source:
            self._source.close()
