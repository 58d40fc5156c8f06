"""What libVLC 3 does not tell of a clip, read through PyAV: its colours, mirroring, lengths and frame times."""

import contextlib
import itertools
from typing import Any, NamedTuple

import av

from pdfmedia.plugin import MediaInfo, PlayerError, Request, check_picture

from .._shared import ogg, survey
from .._shared.container import WHOLE, Container, MediaPart
from .._shared.orientation import Orientation
from .._shared.threads import decoder_threads
from .._shared.tracks import choose_sound

_COLOUR_TAGS = ("colorspace", "color_range", "color_trc", "color_primaries")
_PACKETS_TO_A_PICTURE = 60
_INDEXED_FORMATS = ("mov", "matroska")


class VlcLook(NamedTuple):
    """How the stored pictures are to be shown."""

    size: tuple[int, int]
    aspect: float
    tags: dict[str, int]
    """By PyAV's names."""
    orientation: Orientation | None
    """None if PyAV cannot decode the video."""
    interlaced: bool
    threads: int
    """How many the decoder is to use."""


class VlcClip:
    """The facts of one clip. Its container stays open, to tell the times of frames."""

    def __init__(self, request: Request, resources: contextlib.ExitStack) -> None:
        source = request.source
        self.parts = parts = ogg.links(source) if source.read_at(0, 4) == b"OggS" else [WHOLE]
        self._container = container = resources.enter_context(contextlib.closing(Container(source, parts[0])))
        self.format = container.format
        self._video = survey.video_number(container)
        videos, sounds = container.streams("video"), container.streams("audio")
        if self._video is None and not sounds:
            raise PlayerError("The media holds no video or sound.")
        chosen = choose_sound(survey.sound_tracks(container), request.preferences)
        self.sound_number = chosen.id if chosen else 0
        video, sound = (
            None if self._video is None else videos[self._video],
            sounds and sounds[self.sound_number],
        )
        self.is_surround = bool(chosen and sound and sound.codec_context.channels > 2)
        self.picture_end = survey.stated_end(container, video) if video else 0.0
        """0 if the format does not say."""
        frame_rate = float(video.guessed_rate or video.average_rate or 0) if video else 0
        self.look = _look(container, video) if video else None
        with contextlib.ExitStack() as stack:
            if len(parts) > 1:
                container = stack.enter_context(contextlib.closing(Container(source, parts[-1])))
            duration = survey.duration(container, measure=request.needs_duration)
        markers = survey.markers(self._container)
        self.info = MediaInfo(duration, bool(video), frame_rate or None, markers, has_sound=bool(sound))
        self.seam = survey.seam(self._container, duration, timed=True)
        self.step = 1 / (frame_rate or 25)

    def part_at(self, time: float) -> MediaPart:
        return next(each for each in reversed(self.parts) if each.time <= time)

    def frame_time(self, start: float, count: int) -> float | None:
        return None if self._video is None else survey.frame_time(self._container, self._video, start, count)

    def frame_start(self, time: float, count: int = 0) -> float:
        """When the frame begins that is on show at `time`, or so many after it."""
        listed = self.frame_time(time, count) if self.format in _INDEXED_FORMATS else None
        return (int(time / self.step + 0.025) + count) * self.step if listed is None else listed


def _look(container: Container, stream: Any) -> VlcLook:
    if any(key.lower() == "alpha_mode" and value == "1" for key, value in stream.metadata.items()):
        raise PlayerError("The video is partly transparent, and libVLC would show it opaque.")
    codec = stream.codec_context
    if codec is None:
        raise PlayerError("There is no decoder for the media's video.")
    check_picture(codec.width, codec.height)
    first = _first_picture(container, stream)
    described = first or codec
    return VlcLook(
        (described.width, described.height),
        float(stream.sample_aspect_ratio or 1),
        {name: getattr(described, name) for name in _COLOUR_TAGS},
        Orientation.of(first) if first else None,
        bool(first and first.interlaced_frame),
        decoder_threads(stream),
    )


def _first_picture(container: Container, stream: Any) -> Any:
    packets = (each for each in container.packets(stream) if each.size)
    for packet in itertools.chain(itertools.islice(packets, _PACKETS_TO_A_PICTURE), [None]):
        with contextlib.suppress(av.FFmpegError):
            for picture in stream.codec_context.decode(packet):
                return picture
    return None
