"""One stream of a media file, decoded from any time on."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import av

from pdfmedia.plugin import PlayerError

from .._shared.container import Container, MediaPart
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


class Demuxer:
    """Sound and picture each have their own, so that neither waits on how the other is interleaved.

    It owns `container`, which it replaces as it goes from one of the `parts` to another.
    """

    def __init__(
        self,
        container: Container,
        parts: Sequence[MediaPart],
        kind: Literal["video", "audio"],
        number: int,
        damaged: Callable[[], None],
    ) -> None:
        self.container, self.number = container, number
        self._parts, self._kind, self._damaged = parts, kind, damaged

    def close(self) -> None:
        self.container.close()

    @property
    def stream(self) -> Any:
        streams = self.container.streams(self._kind)
        if self.number >= len(streams) or streams[self.number].codec_context is None:
            raise PlayerError(f"There is no decoder for the media's {self._kind}.")
        return streams[self.number]

    def frames(self, start: float) -> Iterator[Timed]:
        """From a frame at or before `start`, if the stream has such a one."""
        first = max(sum(part.time <= start for part in self._parts) - 1, 0)
        for part in self._parts[first:]:
            if part != self.container.part:
                before, self.container = self.container, Container(self.container.source, part)
                before.close()
            yield from self._frames_of_part(start)

    def _frames_of_part(self, start: float) -> Iterator[Timed]:
        begin = self.container.part.time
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
