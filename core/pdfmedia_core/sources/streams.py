"""Turning a PDF stream into a source, which is read in place and decoded on demand where that is possible."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import pikepdf
from cachetools import LRUCache

from .. import limits
from ..errors import LimitError, SourceError
from ..model.files import EmbeddedFile, FileSpec, Reference
from ..read.files import FileReader
from ..read.objects import PDF_ERRORS, Node, as_list, as_name, as_node
from ..text import printable, quoted
from .base import BytesSource, Slice, Source, read_whole
from .containers import with_declared_size
from .crypt_filters import ciphers_of
from .filters import FLATE, LEFT_ENCODED, LZW, Parameters, decoded, unpredicted
from .flate import MOST_CHECKPOINTS, Checkpoints, FlateSource
from .locate import junk_before_header, stream_start

_SMALL = 64 << 10
"""Up to this size, pikepdf reads a stream sooner than we can find it in the file."""
_LARGE = 4 << 20
"""Up to this size, inflating or copying a whole stream takes too little time to avoid."""

_Filters = list[tuple[str, Parameters]]


class External(NamedTuple):
    """The file that holds the data of a stream with F (Table 5)."""

    spec: FileSpec
    filtered: bool


class Streams:
    """Opens the streams of one document. Any thread may call it.

    A stream's data comes from within the document unless the caller allows `outside`. Only a caller that shows
    or plays the data to the user may: the document must never be able to read it back (docs/security.md).
    """

    def __init__(
        self,
        pdf: pikepdf.Pdf,
        file: Source | None,
        reading: Callable[[], contextlib.AbstractContextManager[None]],
        *,
        borrowed: bool = False,
    ) -> None:
        self._pdf, self._file, self._reading_pdf = pdf, file, reading
        self._borrowed = borrowed
        self._offsets: dict[Reference, int] | None = None
        self._checkpoints = LRUCache[Reference, Checkpoints](MOST_CHECKPOINTS)
        self.open_external: Callable[[FileSpec], Source] = _no_external_files
        """Set by whoever knows where the document is and what it is allowed."""

    def open(self, reference: Reference, *, outside: bool = False) -> Source:
        """The decoded bytes."""
        return self._open(reference, embedded=False, outside=outside, on_open_end=None)

    def open_file(
        self, file: EmbeddedFile, *, outside: bool = False, on_open_end: Callable[[], None] | None = None
    ) -> Source:
        """The decoded bytes. `on_open_end` makes Flate exact, at the cost of a quick start."""
        return self._open(file.reference, embedded=True, outside=outside, on_open_end=on_open_end)

    def read(self, reference: Reference, limit: int, *, outside: bool = False) -> bytes:
        with contextlib.closing(self.open(reference, outside=outside)) as source:
            return read_whole(source, limit)

    def read_stored(self, reference: Reference) -> bytes:
        """The bytes that the document holds, decrypted and still encoded."""
        with self._reading(reference):
            source, _ = self._stored(Node(self._pdf.get_object(reference)), reference, embedded=False)
        with contextlib.closing(source):
            return read_whole(source, limits.BUFFERED_BYTES)

    def external(self, reference: Reference) -> External | None:
        """None if the data lies within the document, where F may lead too."""
        filtered = False
        with self._reading(reference):
            for _ in range(limits.FILTERS):
                stream = Node(self._pdf.get_object(reference))
                if (spec := self._named_file(stream)) is None:
                    return None
                filtered = filtered or bool(_filters(stream, "F"))
                if spec.file is None:
                    return External(spec, filtered)
                reference = spec.file.reference
        raise LimitError(
            f"Streams name one another as their file more often than the limit of {limits.FILTERS}."
        )

    @contextlib.contextmanager
    def _reading(self, reference: Reference) -> Iterator[None]:
        try:
            with self._reading_pdf():
                yield
        except PDF_ERRORS as error:
            cause = printable(str(error), 200)
            raise SourceError(f"The stream in object {reference[0]} cannot be read: {cause}") from None

    def _named_file(self, stream: Node) -> FileSpec | None:
        if (value := stream.get("F")) is None:
            return None
        return FileReader(Node(self._pdf.Root), sys.platform).read(value, stream.at("F"))

    def _open(
        self, reference: Reference, *, embedded: bool, outside: bool, on_open_end: Callable[[], None] | None
    ) -> Source:
        with self._reading(reference):
            stream = Node(self._pdf.get_object(reference))
            spec = self._named_file(stream)
            filters = _filters(stream, "F" if spec else "")
            if spec is None:
                source, in_place = self._stored(stream, reference, embedded)
        with contextlib.ExitStack() as unless_opened:
            if spec:
                if self.external(reference) and not outside:  # That call also refuses a cycle.
                    raise SourceError(f"The stream in object {reference[0]} may not lie outside the document.")
                source = (
                    self.open_file(spec.file, outside=outside, on_open_end=on_open_end)
                    if spec.file
                    else self.open_external(spec)
                )
                unless_opened.callback(source.close)
            # A server is not asked for a length here, since a player could not yet interrupt that.
            stored = 0 if spec else source.size() or 0
            is_quick = stored > _LARGE and not on_open_end
            worth_keeping = is_quick and in_place and len(filters) == 1
            shared = self._kept_checkpoints(reference) if worth_keeping else None
            room = limits.BUFFERED_BYTES // max(sum(name not in FLATE for name, _ in filters), 1)
            for name, parameters in filters:
                if name in FLATE:
                    source = FlateSource(source, stored, on_open_end=on_open_end, shared=shared)
                elif name not in LEFT_ENCODED:
                    source = decoded(source, name, parameters, room)
                if name in FLATE + LZW:
                    source = unpredicted(source, parameters, room)
            unless_opened.pop_all()
        if isinstance(source, FlateSource) and is_quick:
            return with_declared_size(source, at_least=stored - stored // 16)
        return source

    def _kept_checkpoints(self, reference: Reference) -> Checkpoints:
        """So that a clip played again is not inflated again. The streams unused for longest make room."""
        with self._reading(reference):
            kept = self._checkpoints.pop(reference, None) or Checkpoints()
            # Checkpoints grow while they are kept, so the cache cannot weigh them itself.
            while sum(map(len, self._checkpoints.values())) > MOST_CHECKPOINTS // 2:
                self._checkpoints.popitem()
            self._checkpoints[reference] = kept
            return kept

    def _stored(self, stream: Node, reference: Reference, embedded: bool) -> tuple[Source, bool]:
        """The stream's own bytes, decrypted, and whether they are read in place."""
        cipher, undone = ciphers_of(self._pdf, stream, embedded=embedded)
        length = stream.integer("Length") or 0
        # A host may have changed its own document in memory, so the file is believed only where it pays.
        if length > (_LARGE if self._borrowed else _SMALL) or cipher != undone:
            in_place = self._in_place(reference, length)
            if in_place and (plain := self._decrypted(in_place, cipher, reference)):
                return plain, True
        raw = BytesSource(memoryview(stream.object.get_raw_stream_buffer()))
        if cipher == undone or not raw.size() or self._is_the_hosts(reference):
            return raw, False
        if undone == "none" and (plain := self._decrypted(raw, cipher, reference)):
            return plain, False
        raise SourceError(
            f"The stream in object {reference[0]} has a cipher of its own and cannot be decrypted."
        )

    def _is_the_hosts(self, reference: Reference) -> bool:
        """Whether a host made the stream in memory, so that it was never encrypted."""
        entry = self._pdf.get_xref_table().get(reference) if self._borrowed else None
        return self._borrowed and (entry is None or not entry.offset)

    def _in_place(self, reference: Reference, length: int) -> Source | None:
        if self._file is None or length <= 0:
            return None
        if self._offsets is None:
            shift = junk_before_header(self._file)
            table = self._pdf.get_xref_table()
            self._offsets = {
                key: (entry.offset or 0) + shift for key, entry in table.items() if entry.type == 1
            }
        start = stream_start(self._file, self._offsets.get(reference, 0), reference, length)
        return None if start is None else Slice(self._file, start, length)

    def _decrypted(self, stored: Source, cipher: str, reference: Reference) -> Source | None:
        if cipher == "none":
            return stored
        from .crypt import decrypted

        return decrypted(stored, stored.size() or 0, cipher, self._pdf.encryption.encryption_key, reference)


def _filters(stream: Node, prefix: str) -> _Filters:
    """Those of the stream's own data, or with the prefix F those of its external file. Crypt is left out."""
    names = [as_name(name) or "Unknown" for name in as_list(stream.get(prefix + "Filter"))]
    if len(names) > limits.FILTERS:
        raise LimitError(f"The stream has more filters than the limit of {limits.FILTERS}.")
    nodes = [as_node(each) for each in as_list(stream.get(prefix + "DecodeParms"))] + [None] * len(names)
    return [(name, _integers(node)) for name, node in zip(names, nodes, strict=False) if name != "Crypt"]


def _integers(node: Node | None) -> Parameters:
    return {key: value for key in node.keys if (value := node.integer(key)) is not None} if node else {}


def _no_external_files(spec: FileSpec) -> Source:
    raise SourceError(f"The stream's data is in the file {quoted(spec.name)}, which cannot be reached.")
