"""One stream of a media file, decoded from any time on."""

import io
from collections.abc import Callable, Iterator
from typing import Any, Literal

import av
from av.container import InputContainer
from av.stream import Discard, Disposition

from pdfmedia.plugin import FFMPEG_DEMUXERS, PlayerError, Source

Kind = Literal["video", "audio"]

_OPTIONS = {"format_whitelist": FFMPEG_DEMUXERS, "protocol_whitelist": "none"}
_DECODER_OPTIONS = {"max_pixels": str(1 << 26)}
_ANY_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
"""Older PyAV refuses media whose tags are not UTF-8 unless told otherwise, and newer has no such option."""
_ERRORS_IN_A_ROW = 25
_SEEK_MARGINS = (0, 1, 8, 64)
"""Some formats land after the time asked for, or between key frames, so ask again further back."""


class _File:
    """FFmpeg's view of a source. A failure is kept for later, since it cannot pass through FFmpeg."""

    def __init__(self, source: Source) -> None:
        self._file = source.open()
        self.error: Exception | None = None

    def read(self, count: int) -> bytes:
        try:
            return self._file.read(count) or b""
        except Exception as error:
            self.error = self.error or error
            return b""

    def seek(self, offset: int, whence: int) -> int:
        try:
            return self._file.seek(offset, whence)
        except (OSError, io.UnsupportedOperation):
            return -1
        except Exception as error:
            self.error = self.error or error
            return -1

    def tell(self) -> int:
        return self._file.tell()

    def check(self) -> None:
        if self.error:
            raise self.error


class Demuxer:
    """Sound and picture each have their own, so that neither waits on how the other is interleaved."""

    def __init__(self, source: Source, damaged: Callable[[], None]) -> None:
        self._source, self._damaged = source, damaged
        self._open()
        self.origin = (self.container.start_time or 0) / av.time_base

    def _open(self) -> None:
        self._file, self._fresh = _File(self._source), True
        try:
            container = av.open(
                self._file,
                "r",
                options=_DECODER_OPTIONS,
                container_options=_OPTIONS,
                buffer_size=128 << 10,
                **_ANY_TAGS,
            )
        except av.FFmpegError as error:
            self._file.check()
            raise PlayerError(f"The media is damaged or in an unknown format ({error.strerror}).") from None
        self.container: InputContainer = container

    def close(self) -> None:
        self.container.close()

    def stream(self, kind: Kind) -> Any:
        """The stream to play, if there is one. Cover art is no video."""
        streams = [
            each
            for each in getattr(self.container.streams, kind)
            if Disposition.attached_pic not in each.disposition
        ]
        return next(
            (each for each in streams if Disposition.default in each.disposition), next(iter(streams), None)
        )

    def frames(self, kind: Kind, start: float) -> Iterator[tuple[float, Any]]:
        """Frames with their times, from one at or before `start` if the stream has such a one."""
        for margin in _SEEK_MARGINS:
            if start - margin <= 0:
                break
            stream, self._fresh = self.stream(kind), False
            try:
                self.container.seek(int((start - margin + self.origin) / stream.time_base), stream=stream)
            except av.FFmpegError:
                break
            frames = self._decode(kind, None)
            first = next(frames, None)
            if first and first[0] <= start + 1e-4 and (kind == "audio" or first[1].key_frame):
                yield first
                yield from frames
                return
        if not self._fresh:  # Seeking to the start loses frames in some formats, and opening again never does.
            self.close()
            self._open()
        self._fresh = False
        yield from self._decode(kind, 0.0)

    def _decode(self, kind: Kind, expected: float | None) -> Iterator[tuple[float, Any]]:
        stream = self.stream(kind)
        for other in self.container.streams:
            other.discard = Discard.default if other.index == stream.index else Discard.all
        if kind == "video" and not stream.codec_context.is_open:
            stream.codec_context.thread_type = "AUTO"
        step = 1 / float(stream.guessed_rate or 25) if kind == "video" else 0
        previous, in_order = None, self.container.format.name != "avi"
        for frame in self._raw_frames(stream):
            stamp = frame.pts if in_order or kind == "audio" else frame.dts
            time = expected if stamp is None else float(stamp * stream.time_base) - self.origin
            if time is None:
                return
            if previous is not None and expected is not None and time <= previous:
                time = expected
            previous, expected = time, time + (step or frame.samples / frame.sample_rate)
            yield time, frame

    def _raw_frames(self, stream: Any) -> Iterator[Any]:
        errors = 0
        try:
            for packet in self.container.demux(stream):
                self._file.check()
                try:
                    frames = packet.decode()
                except av.FFmpegError as error:
                    if (errors := errors + 1) >= _ERRORS_IN_A_ROW:
                        raise PlayerError(f"The {stream.type} cannot be decoded ({error.strerror}).") from None
                    continue
                if errors and frames:
                    self._damaged()
                    errors = 0
                yield from frames
        except av.FFmpegError as error:
            self._file.check()
            raise PlayerError(f"The media is damaged ({error.strerror}).") from None
        self._file.check()
