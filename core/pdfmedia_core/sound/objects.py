"""What a sound object really holds: bare samples, or a whole file, perhaps with a damaged header."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .. import content_types
from ..errors import SourceError
from ..model.renditions import Sound
from ..reasons import Reason
from ..sources.base import BytesSource, Source, Wrapper
from ..text import quoted
from .files import plain_samples
from .pcm import SampleFormat, WavSource, decode
from .recognition import sound_file_type

_FIRST_BYTES = (b"\0", b"R", b"F", b".", b"I", b"\xff")
"""How M4A, WAV, AIFF, AU, tagged MP3 and bare MP3 files begin. M4A would pass with any, so it stands first."""


@dataclass(frozen=True, slots=True)
class OpenSound:
    source: Source
    content_type: str
    warnings: tuple[Reason, ...] = ()


def open_sound(sound: Sound, stream: Source, *, strict: bool) -> OpenSound:
    """The sound as a file that players know. Raises a PdfMediaError if it cannot be decoded."""
    for file, damage in () if strict else _readings(stream):
        kind = sound_file_type(file)
        if kind is None:
            continue
        message = (
            f"The sound object holds a whole {kind} file{damage}; its content is trusted over its dictionary."
        )
        warnings = (Reason("13.3", message, sound.where),)
        if plain := plain_samples(file):
            samples, form = plain
            form = _smoother_order(samples, form) if damage else form
            return OpenSound(_Owning(WavSource(samples, form), stream), content_types.WAV, warnings)
        return OpenSound(file, kind, warnings)
    if sound.compression is not None:
        raise SourceError(f"The sound is compressed as {quoted(sound.compression)}, which no standard defines.")
    if sound.rate is None:
        raise SourceError("The sound has no sampling rate.")
    if sound.encoding == "Float":
        raise SourceError("The sound has the unknown encoding 'Float'.")
    form, warnings_ = SampleFormat(sound.rate, sound.channels, sound.bits, sound.encoding), []
    if sound.encoding in ("muLaw", "ALaw") and sound.bits != 8 and not strict:
        form = replace(form, bits=8)
        warnings_.append(
            Reason("13.3", f"{sound.encoding} samples have 8 bits, not {sound.bits}.", sound.where)
        )
    return OpenSound(WavSource(stream, form), content_types.WAV, tuple(warnings_))


def moment_of_silence() -> Source:
    """For a sound with no samples, which authors use to stop the others. Players refuse an empty file."""
    return WavSource(BytesSource(bytes(800)), SampleFormat(8000, 1, 16, "Signed"))


def _readings(stream: Source) -> Iterator[tuple[Source, str]]:
    yield stream, ""
    yield _Swapped(stream), " with its bytes swapped in pairs"
    for first in _FIRST_BYTES:
        yield _Prefixed(stream, first), " that has lost its first byte"
    for first in _FIRST_BYTES:
        yield _Prefixed(_Swapped(stream), first), " that has lost its first byte and is swapped in pairs"


def _smoother_order(samples: Source, form: SampleFormat) -> SampleFormat:
    """Damage to the header may or may not reach the samples. The wrong byte order sounds as noise."""
    if form.bits != 16 or not 1 <= form.channels <= 64:
        return form
    data = samples.read_at(0, 1 << 20)

    def roughness(candidate: SampleFormat) -> float:
        return float(np.abs(np.diff(decode(data, candidate)[:: form.channels].astype(np.float64))).sum())

    return min((form, replace(form, little_endian=not form.little_endian)), key=roughness)


class _Owning(Wrapper):
    def __init__(self, inner: Source, owned: Source) -> None:
        super().__init__(inner)
        self._owned = owned

    def close(self) -> None:
        self._owned.close()


class _Swapped(Wrapper):
    def read_at(self, offset: int, count: int) -> bytes:
        skip = offset % 2
        data = bytearray(self._inner.read_at(offset - skip, count + skip + (count + skip) % 2))
        even = len(data) - len(data) % 2
        data[:even:2], data[1:even:2] = data[1:even:2], data[:even:2]
        return bytes(data[skip : skip + count])


class _Prefixed(Wrapper):
    def __init__(self, inner: Source, first: bytes) -> None:
        super().__init__(inner)
        self._first = first

    def read_at(self, offset: int, count: int) -> bytes:
        if offset or not count:
            return self._inner.read_at(max(offset - 1, 0), count)
        return self._first + self._inner.read_at(0, count - 1)

    def size(self) -> int:
        return 1 + (self._inner.size() or 0)
