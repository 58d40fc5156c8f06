"""A document's files and the bytes of its media, handed out within its permissions and consents."""

import contextlib
import importlib.util
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from pdfmedia_core.clips import no_consent
from pdfmedia_core.errors import SourceError
from pdfmedia_core.files.extract import Extracted, Progress, write_files
from pdfmedia_core.files.identifier import identifier_warnings
from pdfmedia_core.files.listing import FileEntry, Inventory, take_inventory
from pdfmedia_core.files.locate import Location
from pdfmedia_core.files.media import clips_of, file_as_media, named_type
from pdfmedia_core.model.files import EmbeddedFile, FileSpec
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import Decision
from pdfmedia_core.model.renditions import Clip, Form, Sound
from pdfmedia_core.model.system import Consent
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.sources.base import Source
from pdfmedia_core.text import quoted

from .._base.log import log
from .._playback.context import SessionContext
from .._plugins.host_thread import on_host_thread
from .transcode import WavWriter


class DocumentFiles:
    """What lies behind the methods of Document that list, open and extract files."""

    def __init__(self, reader: DocumentReader, context: SessionContext) -> None:
        self._reader = reader
        self._data, self._consents = context.data, context.consents
        self._isolation = context.policy.isolation

    def entries(self) -> list[FileEntry]:
        return take_inventory(self._reader).files

    def open(self, file: FileSpec | EmbeddedFile, media: Media | None = None) -> Source:
        spec = file if isinstance(file, FileSpec) else FileSpec({}, embedded={"F": file})
        if spec.file:
            self._reader.check_extraction()
        location = self._reach(spec, media)
        if spec.file:
            warn = partial(log.warning, "%s lacks its checksum or last block", quoted(spec.name))
            source = self._reader.opened.streams.open_file(spec.file, outside=True, on_open_end=warn)
        else:
            source = self._data.open(spec, location)
        try:
            for warning in identifier_warnings(spec, source):
                log.warning("%s: %s", quoted(spec.name), warning)
        except BaseException:
            source.close()
            raise
        return source

    def open_media(self, media: Media, decide: Callable[[Media], Decision]) -> Source:
        self._reader.check_open()
        clips = clips_of(media)
        if len(clips) > 1 and (plan := decide(media).plan):
            clips = clips_of(plan)
        data = clips[0].data if clips else None
        if data is None or isinstance(data, Form):
            raise SourceError("This media is drawn from the document or has no clip, so it has no file.")
        if isinstance(data, Sound):
            self._reader.check_extraction()
            return self._data.open(data)
        return self.open(data, media)

    def media_for(self, spec: FileSpec) -> Media | None:
        self._reader.check_open()
        content_type = named_type(spec)
        if content_type is None and spec.file:
            content_type = self._data.look(Clip(spec)).content_type
        return file_as_media(spec, content_type)

    def extract(
        self, folder: Path, progress: Progress | None, only: Iterable[FileSpec] | None
    ) -> list[Extracted]:
        self._reader.check_extraction()
        inventory = take_inventory(self._reader) if only is None else Inventory(list(map(FileEntry, only)))
        with contextlib.closing(WavWriter(self._isolation)) as to_wav:
            return write_files(
                self._reader,
                inventory,
                folder,
                progress,
                to_wav if importlib.util.find_spec("av") else None,
            )

    def _reach(self, spec: FileSpec, media: Media | None) -> Location | None:
        """Where the data is if it lies outside the document, once that place is allowed."""
        external = self._data.external(spec)
        location = self._data.locate(external.spec) if external else None
        if location and location.url and not self._consents.is_granted(Consent.NETWORK):
            ask = partial(self._consents.settle, Consent.NETWORK, media, location.url)
            if not on_host_thread(ask):
                raise no_consent(location.url)
            self._reader.check_open()  # The host may have closed it during the question.
        return location
