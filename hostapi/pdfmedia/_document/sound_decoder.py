"""Decoding a compressed sound to 16-bit samples. It needs PyAV, and runs in a worker."""

import contextlib
from collections.abc import Generator
from typing import Any

import av

from pdfmedia_core.errors import SourceError
from pdfmedia_core.sources.base import Source

from .._plugins.helpers.formats import FFMPEG_DEMUXERS

_ANY_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
"""Older PyAV refuses media whose tags are not UTF-8 unless told otherwise, and newer has no such option."""
_PIECE = 1 << 20
_NO_SOUND = "The sound object holds no sound that can be decoded."


class SoundDecoder:
    def open(self, source: Source) -> Any:
        """Returns the number of channels and the rate."""
        self._pieces = _decode(source)
        return next(self._pieces)

    def read(self) -> Any:
        """The next samples, interleaved, or None after the last."""
        return next(self._pieces, None)


def _decode(source: Source) -> Generator[tuple[int, int] | bytes, None, None]:
    options = {"format_whitelist": FFMPEG_DEMUXERS, "protocol_whitelist": "none"}
    try:
        with av.open(source.open(), "r", container_options=options, **_ANY_TAGS) as container:
            stream = next(iter(container.streams.audio), None)
            if not (stream and (codec := stream.codec_context) and codec.rate and codec.channels):
                raise SourceError(_NO_SOUND)
            resampler, frame_bytes = av.AudioResampler("s16", codec.layout, codec.rate), 2 * codec.channels
            yield codec.channels, codec.rate
            samples = bytearray()
            for packet in container.demux(stream):
                with contextlib.suppress(av.InvalidDataError):  # Tags and padding pass for packets.
                    for piece in (each for frame in packet.decode() for each in resampler.resample(frame)):
                        samples += memoryview(piece.planes[0])[: piece.samples * frame_bytes]
                if len(samples) > _PIECE:  # Some stay behind, so that none at the end means none at all.
                    yield bytes(samples[:-frame_bytes])
                    del samples[:-frame_bytes]
            if not samples:
                raise SourceError(_NO_SOUND)
            yield bytes(samples)
    except (av.FFmpegError, ValueError) as error:
        raise SourceError(f"The sound cannot be decoded: {error}.") from None
