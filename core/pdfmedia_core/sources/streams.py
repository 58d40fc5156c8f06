"""Turning a PDF stream into a source: in place where possible, through pikepdf otherwise."""

import pikepdf

from .. import limits
from ..errors import LimitError, SourceError
from ..model.files import Reference
from ..read.objects import PDF_ERRORS, Node, PdfLock, as_list, as_name, as_node
from ..text import printable
from .base import BytesSource, Slice, Source, read_whole
from .containers import with_declared_size
from .flate import MOST_CHECKPOINTS, Checkpoints, FlateSource
from .locate import junk_before_header, stream_start

_FLATE = ("FlateDecode", "Fl")
_EXPANDING = ("LZWDecode", "LZW", "RunLengthDecode", "RL")
_LARGE = 4 << 20
"""Up to this size, inflating or copying a whole stream takes too little time to avoid."""


class Streams:
    """Opens the streams of one document. `file` holds the bytes from which `pdf` was read, if we have them."""

    def __init__(self, pdf: pikepdf.Pdf, file: Source | None, lock: PdfLock, *, borrowed: bool = False) -> None:
        self._pdf, self._file, self._lock = pdf, file, lock
        self._borrowed = borrowed
        self._offsets: dict[Reference, int] | None = None
        self._checkpoints: dict[Reference, Checkpoints] = {}

    def open(self, reference: Reference, *, exact: bool = False) -> Source:
        """The decoded bytes. `exact` checks them to the last byte, at the cost of a quick start."""
        try:
            with self._lock:
                stream = Node(self._pdf.get_object(reference))
                filters = _filters(stream)
                in_place = self._in_place(stream, filters)
                source = in_place or BytesSource(memoryview(stream.object.get_raw_stream_buffer()))
            stored = source.size() or 0
            worth_keeping = in_place and len(filters) == 1 and stored > _LARGE and not exact
            shared = self._kept_checkpoints(reference) if worth_keeping else None
            for name, parameters in filters:
                source = self._decode(source, name, parameters, stored, exact, shared)
        except PDF_ERRORS as error:
            cause = printable(str(error), 200)
            raise SourceError(f"The stream in object {reference[0]} cannot be read: {cause}") from None
        if isinstance(source, FlateSource) and stored > _LARGE and not exact:
            return with_declared_size(source, at_least=stored - stored // 16)
        return source

    def read(self, reference: Reference, limit: int) -> bytes:
        return read_whole(self.open(reference), limit)

    def _kept_checkpoints(self, reference: Reference) -> Checkpoints:
        """So that a clip played again is not inflated again. The streams unused for longest make room."""
        with self._lock:
            kept = self._checkpoints.pop(reference, None) or Checkpoints()
            while sum(map(len, self._checkpoints.values())) > MOST_CHECKPOINTS // 2:
                del self._checkpoints[next(iter(self._checkpoints))]
            self._checkpoints[reference] = kept
            return kept

    def _in_place(self, stream: Node, filters: list[tuple[str, Node | None]]) -> Source | None:
        length, reference = stream.integer("Length"), stream.reference
        if self._file is None or length is None or length < 0 or reference is None:
            return None
        # A host may have changed its own document in memory, so the file is believed only where it pays.
        if (self._borrowed and length <= _LARGE) or any(name == "Crypt" for name, _ in filters):
            return None
        if self._offsets is None:
            shift = junk_before_header(self._file)
            table = self._pdf.get_xref_table()
            self._offsets = {
                key: (entry.offset or 0) + shift for key, entry in table.items() if entry.type == 1
            }
        start = stream_start(self._file, self._offsets.get(reference, 0), reference, length)
        if start is None:
            return None
        stored = Slice(self._file, start, length)
        if not self._pdf.is_encrypted:
            return stored
        from .crypt import decrypted

        encryption = self._pdf.encryption
        method = encryption.file_method if stream.name("Type") == "EmbeddedFile" else encryption.stream_method
        name = "rc4" if encryption.V < 4 else method.name
        return decrypted(stored, length, name, encryption.encryption_key, reference)

    def _decode(
        self,
        source: Source,
        name: str,
        parameters: Node | None,
        stored: int,
        exact: bool,
        shared: Checkpoints | None,
    ) -> Source:
        with self._lock:
            predicted = parameters is not None and (parameters.integer("Predictor") or 1) > 1
        if name == "Crypt":
            return source
        if name in _FLATE and not predicted:
            return FlateSource(source, stored, exact=exact, shared=shared)
        data = read_whole(source, limits.BUFFERED_BYTES)
        if name in _FLATE and (FlateSource(BytesSource(data), stored).size() or 0) > limits.BUFFERED_BYTES:
            raise LimitError(
                f"A stream with a predictor is past the limit of {limits.BUFFERED_BYTES >> 20} MB."
            )
        if name in _EXPANDING and len(data) > max(stored, 1024):
            raise LimitError("The stream is compressed twice, which is past the limit for its filter.")
        if name in ("DCTDecode", "DCT", "JPXDecode"):
            return BytesSource(data)
        with self._lock, pikepdf.new() as scratch:
            stream = scratch.make_stream(data, Filter=pikepdf.Name("/" + name))
            if parameters is not None:
                numbers = {key: parameters.integer(key) for key in parameters.keys}
                stream.DecodeParms = {"/" + key: n for key, n in numbers.items() if n is not None}
            return BytesSource(stream.read_bytes(pikepdf.StreamDecodeLevel.specialized))


def _filters(stream: Node) -> list[tuple[str, Node | None]]:
    names = [as_name(name) or "Unknown" for name in as_list(stream.get("Filter"))]
    if len(names) > limits.FILTERS:
        raise LimitError(f"The stream has more filters than the limit of {limits.FILTERS}.")
    parameters = [as_node(each) for each in as_list(stream.get("DecodeParms"))] + [None] * len(names)
    return list(zip(names, parameters, strict=False))
