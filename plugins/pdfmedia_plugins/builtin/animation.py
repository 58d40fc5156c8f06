"""Animated PNG and WebP, on Pillow. Like a GIF, each plays once unless the rendition repeats it."""

import bisect
import itertools
import struct
from collections.abc import Iterator

import av

from pdfmedia.plugin import MediaInfo, PlayerError, Request, Source

from .._shared.survey import EPSILON
from .demux import Timed
from .pictures import Pictures
from .playback import TimedPlayback
from .still import opened, to_rgba

_SHORTEST_DELAY, _USUAL_DELAY = 0.011, 0.1
"""Browsers show a frame for the second of these if it asks for less than the first."""
_MOST_CHUNKS = 200_000


class AnimationPlayback(TimedPlayback):
    """An animated PNG or WebP."""

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        animation = _Animation(request.source)
        self.pictures = Pictures(animation, lambda: animation, request)
        self.end = animation.times[-1]
        self.info = MediaInfo(animation.times[-1], True, animation.frame_rate, has_sound=False)


class _Animation:
    aspect = 1.0

    def __init__(self, source: Source) -> None:
        self._source = source
        with opened(source) as image:
            self.size = image.size
            delays = _png_delays(source) if image.format == "PNG" else _webp_delays(source)
            self._first = int(bool(image.info.get("default_image")))
            """A PNG may begin with a picture for programs that cannot animate it."""
            self._count: int = getattr(image, "n_frames", 1) - self._first
        lengths = (_USUAL_DELAY if each < _SHORTEST_DELAY else each for each in delays)
        self.times = [0.0, *itertools.accumulate(itertools.islice(lengths, self._count))]
        if len(self.times) < 2:
            raise PlayerError("The animation has no frames.")
        self.frame_rate: float | None = (len(self.times) - 1) / self.times[-1]

    def frames(self, start: float) -> Iterator[Timed]:
        with opened(self._source) as image:
            for number in range(self._number_at(start), self._count):
                if number + 1 >= len(self.times):
                    raise PlayerError(f"The animation is cut short at {self.times[-1]:.1f} s.")
                image.seek(self._first + number)
                rgba = to_rgba(image)
                frame = av.VideoFrame.from_bytes(rgba.tobytes(), *rgba.size)
                yield Timed(self.times[number], self.times[number + 1], frame)

    def end_after(self, last: Timed) -> float:
        return last.end

    def frame_time(self, start: float, count: int) -> float:
        return self.times[min(self._number_at(start + EPSILON) + count, len(self.times) - 1)]

    def _number_at(self, time: float) -> int:
        return min(bisect.bisect_right(self.times, time), len(self.times) - 1) - 1


# Pillow tells a frame's delay only once it has decoded the frame, which is too late to know the duration.


def _png_delays(source: Source) -> Iterator[float]:
    at = 8
    for _ in range(_MOST_CHUNKS):
        if len(head := source.read_at(at, 32)) < 32:
            return
        length, name, numerator, denominator = struct.unpack(">I4s20xHH", head)
        if name == b"fcTL":
            yield numerator / (denominator or 100)
        at += 12 + length


def _webp_delays(source: Source) -> Iterator[float]:
    at = 12
    for _ in range(_MOST_CHUNKS):
        if len(head := source.read_at(at, 23)) < 23:
            return
        name, length, milliseconds = struct.unpack("<4sI12x3s", head)
        if name == b"ANMF":
            yield int.from_bytes(milliseconds, "little") / 1000
        at += 8 + length + length % 2
