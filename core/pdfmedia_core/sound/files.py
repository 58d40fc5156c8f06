"""The headers of WAV, AIFF and AU files that hold plain samples."""

import struct
from typing import Literal

from ..sources.base import Slice, Source
from .pcm import SampleFormat

_MOST_CHUNKS = 256
_WAV_ENCODINGS = {1: "Signed", 3: "Float", 6: "ALaw", 7: "muLaw"}
_AIFF_ENCODINGS = {
    b"NONE": "Signed",
    b"twos": "Signed",
    b"sowt": "Signed",
    b"raw ": "Raw",
    b"ulaw": "muLaw",
    b"alaw": "ALaw",
    b"fl32": "Float",
}
_AU_ENCODINGS = {
    1: ("muLaw", 8),
    2: ("Signed", 8),
    3: ("Signed", 16),
    4: ("Signed", 24),
    5: ("Signed", 32),
    6: ("Float", 32),
    27: ("ALaw", 8),
}


def plain_samples(file: Source) -> tuple[Source, SampleFormat] | None:
    """The samples of a sound file and their format, or None if it is compressed or of another kind."""
    head = file.read_at(0, 24)
    try:
        if head[:4] in (b"RIFF", b"RIFX"):
            return _wav(file, "little" if head[:4] == b"RIFF" else "big")
        if head[:4] == b"FORM":
            return _aiff(file, compressed=head[8:12] == b"AIFC")
        if head[:4] == b".snd":
            start, length, code, rate, channels = struct.unpack(">5I", head[4:])
            encoding, bits = _AU_ENCODINGS[code]
            return _body(file, start, length), SampleFormat(rate, channels, bits, encoding)
    except (KeyError, OverflowError, struct.error):
        pass
    return None


def _chunks(file: Source, order: Literal["little", "big"]) -> dict[bytes, tuple[int, int]]:
    found: dict[bytes, tuple[int, int]] = {}
    at = 12
    for _ in range(_MOST_CHUNKS):
        if len(header := file.read_at(at, 8)) < 8:
            break
        length = int.from_bytes(header[4:], order)
        found.setdefault(header[:4], (at + 8, length))
        if {b"fmt ", b"data"} <= found.keys() or {b"COMM", b"SSND"} <= found.keys():
            break
        at += 8 + length + length % 2
    return found


def _body(file: Source, start: int, length: int) -> Source:
    """A recorder that was cut off leaves a length that is zero or too great."""
    is_there = length > 0 and file.read_at(start + length - 1, 1)
    return Slice(file, start, length if is_there else None)


def _wav(file: Source, order: Literal["little", "big"]) -> tuple[Source, SampleFormat]:
    chunks = _chunks(file, order)
    layout = file.read_at(chunks[b"fmt "][0], 26)
    tag, channels, rate, _, _, bits = struct.unpack_from(("<" if order == "little" else ">") + "HHIIHH", layout)
    encoding = _WAV_ENCODINGS[int.from_bytes(layout[24:], order) if tag == 0xFFFE else tag]
    if bits > 32:
        raise KeyError(bits)
    encoding = "Raw" if encoding == "Signed" and bits <= 8 else encoding
    return _body(file, *chunks[b"data"]), SampleFormat(
        rate, channels, bits + -bits % 8, encoding, order == "little"
    )


def _aiff(file: Source, compressed: bool) -> tuple[Source, SampleFormat]:
    chunks = _chunks(file, "big")
    common = file.read_at(chunks[b"COMM"][0], 22)
    channels, _, bits, exponent, mantissa = struct.unpack_from(">HIHHQ", common)
    kind = common[18:] if compressed else b"NONE"
    encoding = _AIFF_ENCODINGS.get(kind) or _AIFF_ENCODINGS[kind.lower()]
    bits = 8 if encoding.endswith("Law") else bits + -bits % 8
    start, length = chunks[b"SSND"]
    skip = 8 + int.from_bytes(file.read_at(start, 4))
    form = SampleFormat(mantissa * 2.0 ** (exponent - 16446), channels, bits, encoding, kind == b"sowt")
    return _body(file, start + skip, length - skip), form
