"""Decoding a compressed sound to WAV, for extraction. It needs PyAV."""

import contextlib
import wave
from typing import IO, Any

import av

from pdfmedia_core.errors import SourceError
from pdfmedia_core.sources.base import Source

from .._plugins.helpers.formats import FFMPEG_DEMUXERS

_ANY_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
"""Older PyAV refuses media whose tags are not UTF-8 unless told otherwise, and newer has no such option."""


def to_wav(source: Source, out: IO[bytes]) -> None:
    options = {"format_whitelist": FFMPEG_DEMUXERS, "protocol_whitelist": "none"}
    try:
        with av.open(source.open(), "r", container_options=options, **_ANY_TAGS) as container:
            if not container.streams.audio or not container.streams.audio[0].codec_context:
                raise SourceError("The sound object holds no sound that can be decoded.")
            stream = container.streams.audio[0]
            codec = stream.codec_context
            if not codec.rate or not codec.channels:
                raise SourceError("The sound object holds no sound that can be decoded.")
            resampler = av.AudioResampler("s16", codec.layout, codec.rate)
            with wave.open(out, "wb") as wav:
                wav.setparams((codec.channels, 2, codec.rate, 0, "NONE", ""))
                for packet in container.demux(stream):
                    with contextlib.suppress(av.InvalidDataError):  # Tags and padding pass for packets.
                        for frame in packet.decode():
                            for piece in resampler.resample(frame):
                                wav.writeframesraw(piece.to_ndarray().tobytes())
                if not wav.tell():
                    raise SourceError("The sound object holds no sound that can be decoded.")
    except (av.FFmpegError, ValueError) as error:
        raise SourceError(f"The sound cannot be decoded: {error}.") from None
