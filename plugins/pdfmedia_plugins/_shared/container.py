"""A source as FFmpeg reads it: in known formats only, and with no way to another file or URL."""

import io
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import av
from av.container import InputContainer
from av.stream import Discard

from pdfmedia.plugin import FFMPEG_DEMUXERS, PlayerError, Source

Kind = Literal["video", "audio", "subtitles"]

_BUFFER = 128 << 10
_DECODER_OPTIONS = {"max_pixels": str(1 << 26)}
_ANY_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
"""Older PyAV refuses media whose tags are not UTF-8 unless told otherwise, and newer has no such option."""


class MediaPart(NamedTuple):
    """A range of bytes that is a media file in itself, and the time at which it begins."""

    first: int = 0
    end: int | None = None
    time: float = 0.0


WHOLE = MediaPart()


class Pipe(Source):
    """A source that FFmpeg is to read in order, with no look at its end, and as its bytes come."""

    @abstractmethod
    def read_some(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes, and at least one before the end."""

    def read_at(self, offset: int, count: int) -> bytes:
        data = b""
        while len(data) < count and (more := self.read_some(offset + len(data), count - len(data))):
            data += more
        return data

    def size(self) -> None:
        return None


class _File:
    """FFmpeg's view of a part. A failure is kept for later, since it cannot pass through FFmpeg."""

    def __init__(self, source: Source, part: MediaPart) -> None:
        self._source, self._part, self._at = source, part, part.first
        self._read = source.read_some if isinstance(source, Pipe) else source.read_at
        self._error: Exception | None = None

    def seekable(self) -> bool:
        return not isinstance(self._source, Pipe)

    def read(self, count: int) -> bytes:
        count = count if self._part.end is None else min(count, self._part.end - self._at)
        count = min(count, _BUFFER - self._at % _BUFFER)  # Aligned reads suit the caches below.
        try:
            data = self._read(self._at, count) if count > 0 else b""
        except Exception as error:
            self._error = self._error or error
            return b""
        self._at += len(data)
        return data

    def seek(self, offset: int, whence: int) -> int:
        base: int | None = self._at if whence == io.SEEK_CUR else self._part.first
        if whence == io.SEEK_END:
            try:
                base = self._part.end or self._source.size()
            except Exception as error:
                self._error, base = self._error or error, None
        if base is None or base + offset < self._part.first:
            return -1
        self._at = base + offset
        return self.tell()

    def tell(self) -> int:
        return self._at - self._part.first

    def check(self) -> None:
        if self._error:
            raise self._error


class Container:
    """A media file that is open, for one thread at a time.

    Streams go by kind and number, since `rewind` replaces their objects.
    """

    def __init__(self, source: Source, part: MediaPart = WHOLE) -> None:
        self.source, self.part = source, part
        self._open()
        self.format: str = self.input.format.name.partition(",")[0]
        """FFmpeg's first name for it, such as `mov` or `matroska`."""
        self.origin = self._first_time() - part.time
        """The time stamp, in seconds, of what we call time 0."""

    def _open(self) -> None:
        self._file, self._fresh = _File(self.source, self.part), True
        try:
            self.input: InputContainer = av.open(
                self._file,
                "r",
                options=_DECODER_OPTIONS,
                container_options={"format_whitelist": FFMPEG_DEMUXERS, "protocol_whitelist": "none"},
                buffer_size=_BUFFER,
                **_ANY_TAGS,
            )
        except av.FFmpegError as error:
            self._file.check()
            raise PlayerError(f"The media is damaged or in an unknown format ({error.strerror}).") from None

    def _first_time(self) -> float:
        if self.input.start_time is not None or not self.streams("video"):
            return (self.input.start_time or 0) / av.time_base
        # FFmpeg does not work it out for a bare stream, or from as few frames as slides have.
        first = next(self.packets(*self.streams("video"), *self.streams("audio")), None)
        time = float((first.pts or 0) * first.stream.time_base) if first else 0
        self._reopen()
        return time

    def _reopen(self) -> None:
        self.close()
        self._open()

    def close(self) -> None:
        self.input.close()

    def streams(self, kind: Kind) -> tuple[Any, ...]:
        return tuple(getattr(self.input.streams, kind))

    def time(self, stream: Any, stamp: int) -> float:
        return float(stamp * stream.time_base) - self.origin

    def seek(self, stream: Any, time: float) -> bool:
        """Go to a key frame at or about `time`. False if the format cannot."""
        self._fresh = False
        try:
            self.input.seek(int((time + self.origin) / stream.time_base), stream=stream)
        except av.FFmpegError:
            return False
        return True

    def rewind(self) -> None:
        """Seeking to the start loses frames in some formats, and opening again never does."""
        if not self._fresh:
            self._reopen()

    def packets(self, *streams: Any) -> Iterator[Any]:
        """The packets of these streams from where the container stands."""
        self._fresh, wanted = False, {stream.index for stream in streams}
        for each in self.input.streams:
            each.discard = Discard.default if each.index in wanted else Discard.all
        try:
            for packet in self.input.demux(*streams):
                self._file.check()
                if packet.size or packet.pts is not None:  # PyAV adds a blank one at the end.
                    yield packet
        except av.FFmpegError as error:
            self._file.check()
            raise PlayerError(f"The media is damaged ({error.strerror}).") from None
        self._file.check()
