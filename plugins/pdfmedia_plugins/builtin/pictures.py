"""The pictures of a span, in either direction, and their conversion for a surface."""

import math
from collections.abc import Iterator
from typing import Any, Protocol

from pdfmedia.plugin import Frame, Request

from .._shared.convert import Converter
from .._shared.survey import EPSILON
from .demux import Timed

_REVERSE_PIXELS = 40_000_000
"""How much decoded video is held at once to be shown backwards."""


class PictureSource(Protocol):
    """A video stream or an animated image."""

    size: tuple[int, int]
    aspect: float
    frame_rate: float | None

    def frames(self, start: float) -> Iterator[Timed]:
        """From the one on show at `start`, or an earlier one."""

    def end_after(self, last: Timed) -> float:
        """When the pictures end, given the last of them."""

    def frame_time(self, start: float, count: int) -> float | None:
        """As in `Playback`."""


class Pictures:
    def __init__(self, source: PictureSource, request: Request) -> None:
        self.source = source
        self.step = 1 / (source.frame_rate or 25)
        self._window = self.step * max(min(_REVERSE_PIXELS // max(math.prod(source.size), 1), 50), 2)
        self._converter = Converter(request.drawn_size)

    def between(self, start: float, end: float) -> Iterator[tuple[float, Any]]:
        """Frames, each with the seconds from `start` at which it is due. `end` may lie before `start`.

        Last comes None, with the seconds at which the pictures are over.
        """
        if start <= end:
            yield from ((max(time - start, 0), frame) for time, frame in self._forwards(start, end))
            return
        upper = shown = start
        while upper > end + EPSILON:
            lower = max(upper - self._window, end)
            for time, frame in reversed(list(self._forwards(lower, upper))[:-1]):
                if time < shown or shown == start:
                    yield start - shown, frame
                    shown = min(time, start - EPSILON)
            upper = min(lower, shown)
        yield start - end, None

    def _forwards(self, start: float, end: float) -> Iterator[tuple[float, Any]]:
        """The frame that is on show at `start`, all that begin before `end`, and None."""
        last: Timed | None = None
        held = False
        for timed in self.source.frames(start + EPSILON if start else 0):
            if timed.time < start - EPSILON:
                last, held = timed, True
                continue
            if last and held and timed.time > start + EPSILON:
                yield last.time, last.frame
            elif held:
                last = None
            if last and timed.time >= end - EPSILON:
                yield end, None
                return
            last, held = timed, False
            yield timed.time, timed.frame
        if last and held:
            yield last.time, last.frame
        yield min(self.source.end_after(last), end) if last else start, None

    def convert(self, frame: Any) -> Frame:
        return self._converter.convert(frame, self.source.aspect)
