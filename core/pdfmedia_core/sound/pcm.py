"""Decoding packed samples, and presenting them as a WAV file that is computed as it is read."""

import functools
import math
import struct
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import LimitError, SourceError
from ..sources.base import Source, Wrapper
from ..text import quoted

_GROUP = 8
"""This many samples of any width fill a whole number of bytes."""
_BLOCK = 1 << 18
_HEADER = 44


@dataclass(frozen=True, slots=True)
class SampleFormat:
    """`encoding` is one of Table 294, or Float."""

    rate: float
    channels: int
    bits: int
    encoding: str
    little_endian: bool = False

    def check(self) -> None:
        for name, value, most in (
            ("sampling rate", self.rate, limits.SOUND_RATE),
            ("number of channels", self.channels, limits.SOUND_CHANNELS),
            ("number of bits a sample", self.bits, limits.SOUND_BITS),
        ):
            if not 1 <= value <= most:
                raise LimitError(f"The sound's {name} is {value}, outside the limits of 1 to {most}.")
        if self.encoding not in ("Raw", "Signed", "muLaw", "ALaw", "Float"):
            raise SourceError(f"The sound has the unknown encoding {quoted(self.encoding)}.")
        if self.bits != {"muLaw": 8, "ALaw": 8, "Float": 32}.get(self.encoding, self.bits):
            raise SourceError(f"{self.encoding} samples cannot have {self.bits} bits.")


def decode(data: bytes, form: SampleFormat) -> NDArray[np.int32]:
    """Every whole sample in `data`, scaled to fill 32 bits."""
    bits, octets = form.bits, np.frombuffer(data, np.uint8)
    count = len(data) * 8 // bits
    if form.encoding in ("muLaw", "ALaw"):
        return _companding(form.encoding)[octets]
    if form.encoding == "Float":
        floats = np.frombuffer(data, "<f4" if form.little_endian else ">f4", count)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.nan_to_num(floats).clip(-1, 1).astype(np.float64) * (2**31 - 1), np.int32)
    if bits % 8 == 0:
        columns = octets[: count * bits // 8].reshape(count, bits // 8)
        words = np.zeros((count, 4), np.uint8)
        words[:, : bits // 8] = columns[:, ::-1] if form.little_endian else columns
        values = words.view(">u4").ravel().astype(np.uint32)
    else:
        values = _unpack(data, bits)[:count]
    if form.encoding == "Raw":
        values ^= np.uint32(1 << 31)
    return values.view(np.int32)


def _unpack(data: bytes, bits: int) -> NDArray[np.uint32]:
    """Within each group, a given sample always starts at the same bit, so each takes one strided read."""
    groups = -(-len(data) // bits)
    padded = data.ljust(groups * bits + 8, b"\0")
    values = np.empty((groups, _GROUP), np.uint32)
    for index in range(_GROUP if groups else 0):
        byte, bit = divmod(index * bits, 8)
        words = np.ndarray((groups,), ">u8", padded, byte, (bits,))
        values[:, index] = words << np.uint64(bit) >> np.uint64(64 - bits) << np.uint64(32 - bits)
    return values.ravel()


@functools.cache
def _companding(encoding: str) -> NDArray[np.int32]:
    """The value of each code under ITU-T G.711."""
    codes = np.arange(256, dtype=np.int32) ^ (0xFF if encoding == "muLaw" else 0x55)
    exponent, step = codes >> 4 & 7, codes & 15
    if encoding == "muLaw":
        values = ((step * 8 + 132 << exponent) - 132) * np.where(codes & 128, -1, 1)
    else:
        magnitude = np.where(exponent, step * 16 + 264 << np.maximum(exponent - 1, 0), step * 16 + 8)
        values = magnitude * np.where(codes & 128, 1, -1)
    return np.asarray(values << 16, np.int32)


class WavSource(Wrapper):
    """Samples of any format as a 16, 24 or 32-bit WAV file, with nothing lost."""

    def __init__(self, samples: Source, form: SampleFormat) -> None:
        super().__init__(samples)
        form.check()
        self._form = form
        self._width = max(math.ceil(form.bits / 8), 2)

    @functools.cached_property
    def _count(self) -> int:
        count = (self._inner.size() or 0) * 8 // self._form.bits
        return count - count % self._form.channels

    def size(self) -> int:
        return _HEADER + self._count * self._width

    def read_at(self, offset: int, count: int) -> bytes:
        end = min(offset + count, self.size())
        pieces = [self._header()[offset:end]] if offset < _HEADER else []
        for start in range(max(offset, _HEADER), end, _BLOCK):
            pieces.append(self._samples(start - _HEADER, min(start + _BLOCK, end) - _HEADER))
        return b"".join(pieces)

    def _samples(self, start: int, end: int) -> bytes:
        group_out, group_in = _GROUP * self._width, self._form.bits
        first, last = start // group_out, -(-end // group_out)
        values = decode(self._inner.read_at(first * group_in, (last - first) * group_in), self._form)
        octets = values.astype("<i4", copy=False).view(np.uint8).reshape(-1, 4)[:, 4 - self._width :]
        return octets.tobytes()[start - first * group_out : end - first * group_out]

    def _header(self) -> bytes:
        rate, frame = round(self._form.rate), self._form.channels * self._width
        length = min(self._count * self._width, 0xFFFFFFFF - _HEADER)
        layout = struct.pack("<HHIIHH", 1, self._form.channels, rate, rate * frame, frame, 8 * self._width)
        return struct.pack(
            "<4sI8sI16s4sI", b"RIFF", length + _HEADER - 8, b"WAVEfmt ", 16, layout, b"data", length
        )
