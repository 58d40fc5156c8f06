"""One stream of a clip, decoded from any time on."""

import bisect
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import av

from pdfmedia.plugin import PlayerError

from .._shared.container import Container, Kind
from .._shared.threads import decoder_threads

_ERRORS_IN_A_ROW = 25
_SEEK_MARGINS = (0, 1, 8, 64)
"""Some formats land after the time asked for, or between key frames, so ask again further back."""
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
"""FFmpeg's own are faster, and drop the alpha that WebM stores beside the picture."""


class Timed(NamedTuple):
    """A PyAV frame of picture or sound, with the seconds at which it begins and ends."""

    time: float
    end: float
    frame: Any


class Leg(NamedTuple):
    """A stretch of a clip's time that one container fills: most often all, or else one file of a playlist."""

    time: float
    open: Callable[[float], Container] | None
    """It is told the time that is wanted first. None stands for a file that lacks this kind of stream."""
    number: int = 0
    """Which of the container's streams of this kind. The first stands in for one that is not there."""
    end: float = math.inf


class Demuxer:
    """The picture or the sound of a clip, leg after leg.

    Each has its own containers, so that neither waits on how the other is interleaved.
    """

    def __init__(self, legs: Sequence[Leg], kind: Kind, damaged: Callable[[], None]) -> None:
        self._legs, self._kind, self._damaged = legs, kind, damaged
        self._leg = next(leg for leg in legs if leg.open)
        self._container: Container | None = None

    def close(self) -> None:
        if self._container:
            self._container.close()

    @property
    def container(self) -> Container:
        """That of the last leg read, or before any of the first."""
        if self._container is None:
            assert self._leg.open
            self._container = self._leg.open(self._leg.time)
        return self._container

    @property
    def number(self) -> int:
        return self._leg.number if self._leg.number < len(self.container.streams(self._kind)) else 0

    @property
    def stream(self) -> Any:
        streams = self.container.streams(self._kind)
        if not streams or streams[self.number].codec_context is None:
            raise PlayerError(f"There is no decoder for the media's {self._kind}.")
        return streams[self.number]

    def frames(self, start: float) -> Iterator[Timed]:
        """From a frame at or before `start`, if the stream has such a one."""
        first = max(bisect.bisect(self._legs, start, key=lambda leg: leg.time) - 1, 0)
        for leg, following in itertools.pairwise([*self._legs[first:], Leg(math.inf, None)]):
            if self._enter(leg, start):
                for timed in self._frames_of_leg(start):
                    if timed.time + timed.end >= 2 * following.time:  # Such as the padding of a file's sound.
                        break
                    yield timed
            elif self._kind == "video" and leg.end < math.inf:
                yield Timed(leg.time, leg.end, _black(self.stream.codec_context))

    def _enter(self, leg: Leg, start: float) -> bool:
        """Make its container the present one, unless it has no stream of this kind."""
        if leg.open and not (leg is self._leg and self._container):
            opened = leg.open(start)
            if not opened.streams(self._kind):
                opened.close()
                return False
            self.close()
            self._leg, self._container = leg, opened
        return leg is self._leg

    def _frames_of_leg(self, start: float) -> Iterator[Timed]:
        begin = self._leg.time
        for margin in _SEEK_MARGINS:
            if start - margin <= begin or not self.container.seek(self.stream, start - margin):
                break
            frames = self._timed(None)
            first = next(frames, None)
            if first and first.time <= start + 1e-4 and (self._kind == "audio" or first.frame.key_frame):
                yield first
                yield from frames
                return
        self.container.rewind()
        yield from self._timed(begin)

    def _timed(self, expected: float | None) -> Iterator[Timed]:
        container, stream, previous = self.container, self.stream, None
        step = 1 / float(stream.guessed_rate or 25) if self._kind == "video" else 0
        # AVI has only times of decoding, which a frame comes out so many places after.
        delay = step * stream.codec_context.reorder_depth if step and container.format == "avi" else None
        for frame in self._decoded(stream):
            stamp = frame.pts if delay is None else frame.dts
            time = expected if stamp is None else container.time(stream, stamp) - (delay or 0)
            if time is None:
                return
            if previous is not None and expected is not None and time <= previous:
                time = expected
            if step:
                length = step if delay is not None else float((frame.duration or 0) * stream.time_base) or step
            else:
                length = frame.samples / frame.sample_rate
            previous, expected = time, time + (step or length)
            yield Timed(time, time + length, frame)

    def _decoded(self, stream: Any) -> Iterator[Any]:
        decoder, errors = _decoder(stream), 0
        for packet in self.container.packets(stream):
            if not packet.size:  # Theora repeats a picture this way, and a decoder would take it for the end.
                continue
            try:
                frames = decoder.decode(packet)
            except av.FFmpegError as error:
                if (errors := errors + 1) >= _ERRORS_IN_A_ROW:
                    raise PlayerError(f"The {stream.type} cannot be decoded ({error.strerror}).") from None
                continue
            if errors and frames:
                self._damaged()
                errors = 0
            yield from frames
        try:
            yield from decoder.decode(None)
        except av.FFmpegError:
            return


def _black(codec: Any) -> Any:
    frame = av.VideoFrame(codec.width or 16, codec.height or 16, "rgb24")
    frame.planes[0].update(bytes(frame.planes[0].buffer_size))
    return frame


def _decoder(stream: Any) -> Any:
    own = stream.codec_context
    decoder: Any = own
    if stream.type == "video":
        has_alpha = any(key.lower() == "alpha_mode" and value == "1" for key, value in stream.metadata.items())
        if has_alpha and _ALPHA_DECODERS.get(own.name) in av.codecs_available:
            decoder = av.CodecContext.create(_ALPHA_DECODERS[own.name], "r")
            decoder.options, decoder.colorspace = dict(own.options), own.colorspace
        if not decoder.is_open:
            decoder.thread_type, decoder.thread_count = "AUTO", decoder_threads(stream)
    return decoder
