"""The filters that can only be undone from the start (7.4), a piece at a time.

qpdf decodes a whole stream in one call, and no other Python thread runs meanwhile. So each filter here finds
places at which its data can be cut, and qpdf gets only the pieces.
"""

import itertools
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping

import pikepdf

from ..errors import SourceError
from ..read.objects import PDF_ERRORS
from ..text import printable, quoted
from .base import BytesSource, Source, check_held
from .blocks import PAST_ANY_END

Parameters = Mapping[str, int]

FLATE = ("FlateDecode", "Fl")
LZW = ("LZWDecode", "LZW")
LEFT_ENCODED = ("DCTDecode", "DCT", "JPXDecode")
"""Their data is a picture's file as it stands."""

_PIECE = 256 << 10
_WHITE_SPACE = b"\0\t\n\v\f\r "


class DecodedSource(BytesSource):
    """Bytes that are decoded as far as they are read, and then held in memory, up to `most`."""

    def __init__(self, encoded: Source, pieces: Iterator[bytes], most: int) -> None:
        self._encoded, self._pieces, self._most = encoded, pieces, most
        self._decoded, self._lock = bytearray(), threading.Lock()
        self._failure: Exception | None = None

    def read_at(self, offset: int, count: int) -> bytes:
        self._decode_to(offset + count)
        return bytes(self._decoded[offset : offset + count])

    def size(self) -> int:
        self._decode_to(PAST_ANY_END)
        return len(self._decoded)

    def close(self) -> None:
        self._failure = SourceError("The clip was closed.")
        self._encoded.close()

    def _decode_to(self, end: int) -> None:
        while len(self._decoded) < end:
            with self._lock:
                if self._failure:
                    raise self._failure
                try:
                    if (piece := next(self._pieces, None)) is None:
                        return
                    check_held(len(self._decoded) + len(piece), self._most)
                except Exception as error:
                    self._failure = error  # Or the next read would take the data to end here.
                    raise
                self._decoded += piece


def decoded(encoded: Source, name: str, parameters: Parameters, most: int) -> Source:
    """Undo any filter but Flate, apart from its predictor. The result owns `encoded`."""
    if name not in _DECODERS:
        raise SourceError(f"The stream has the filter {quoted(name)}, which cannot be decoded here.")
    return DecodedSource(encoded, _DECODERS[name](encoded, parameters), most)


def unpredicted(source: Source, parameters: Parameters, most: int) -> Source:
    """Undo the predictor of Flate or LZW, if there is one (7.4.4.4)."""
    if parameters.get("Predictor", 1) <= 1:
        return source
    return DecodedSource(source, _rows(source, parameters, most), most)


def _by_qpdf(data: bytes, name: str, parameters: Parameters) -> bytes:
    """It works in a PDF of its own, so the document's lock is not needed."""
    try:
        with pikepdf.new() as scratch:
            stream = scratch.make_stream(data, Filter=pikepdf.Name("/" + name))
            if parameters:
                stream.DecodeParms = {"/" + key: value for key, value in parameters.items()}
            return stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)
    except PDF_ERRORS as error:
        raise SourceError(f"The stream's data cannot be decoded: {printable(str(error), 200)}") from None


def _groups(source: Source, name: str, size: int, end_mark: bytes) -> Iterator[bytes]:
    """For the filters that spell bytes as groups of `size` letters."""
    rest = b""
    for at in itertools.count(0, _PIECE):
        piece = source.read_at(at, _PIECE)
        text, ended, _ = piece.translate(None, _WHITE_SPACE).partition(end_mark[:1])
        text = rest + (text.replace(b"z", b"!!!!!") if name == "ASCII85Decode" else text)
        is_last = bool(ended or not piece)
        cut = len(text) if is_last else len(text) - len(text) % size
        yield _by_qpdf(text[:cut] + end_mark, name, {})
        if is_last:
            return
        rest = text[cut:]


def _hexadecimal(source: Source, _: Parameters) -> Iterator[bytes]:
    return _groups(source, "ASCIIHexDecode", 2, b">")


def _base_85(source: Source, _: Parameters) -> Iterator[bytes]:
    return _groups(source, "ASCII85Decode", 5, b"~>")


def _run_lengths(source: Source, _: Parameters) -> Iterator[bytes]:
    """Finding where a run ends is all the work of decoding it, so qpdf is not needed."""
    start, step = 0, _PIECE // 8
    while data := source.read_at(start, step + 129):
        at, runs = 0, list[bytes]()
        while at < min(step, len(data)):
            length = data[at]
            if length == 128:
                yield b"".join(runs)
                return
            end = at + 2 + (length if length < 128 else 0)
            runs.append(data[at + 1 : end] * (1 if length < 128 else 257 - length))
            at = end
        yield b"".join(runs)
        start += at


def _lzw(source: Source, parameters: Parameters) -> Iterator[bytes]:
    from .lzw import pieces

    early = int(parameters.get("EarlyChange", 1) != 0)
    return (_by_qpdf(piece, "LZWDecode", {"EarlyChange": early}) for piece in pieces(source, early))


def _rows(source: Source, parameters: Parameters, most: int) -> Iterator[bytes]:
    """A PNG predictor looks at the row above, so each piece goes behind the last row of the one before."""
    is_png = parameters["Predictor"] >= 10
    bits = parameters.get("Columns", 1) * parameters.get("Colors", 1) * parameters.get("BitsPerComponent", 8)
    row = max(-(-bits // 8), 1)
    check_held(row, most)
    step, above = max(_PIECE // (row + is_png), 1) * (row + is_png), b""
    for at in itertools.count(0, step):
        if not (data := source.read_at(at, step)):
            return
        deflated = zlib.compress((above and b"\0" + above) + data, 0)
        rows = _by_qpdf(deflated, "FlateDecode", parameters)[len(above) :]
        yield rows
        above = rows[-row:] if is_png else b""


_DECODERS: dict[str, Callable[[Source, Parameters], Iterator[bytes]]] = {
    **dict.fromkeys(("ASCIIHexDecode", "AHx"), _hexadecimal),
    **dict.fromkeys(("ASCII85Decode", "A85"), _base_85),
    **dict.fromkeys(("RunLengthDecode", "RL"), _run_lengths),
    **dict.fromkeys(LZW, _lzw),
}
