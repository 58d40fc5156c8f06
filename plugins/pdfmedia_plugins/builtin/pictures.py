"""The pictures of a span, in either direction, and their conversion for a surface."""

import math
from collections.abc import Iterator
from typing import Any

from pdfmedia.plugin import Frame, Request, check_picture

from .._shared.convert import Converter
from .demux import Demuxer

_EPSILON = 1e-3
"""Time stamps are rounded, in Matroska to milliseconds."""
_REVERSE_PIXELS = 40_000_000
"""How much decoded video is held at once to be shown backwards."""


class Pictures:
    def __init__(self, demuxer: Demuxer, request: Request) -> None:
        self._demuxer = demuxer
        stream = demuxer.stream("video")
        width, height = stream.codec_context.width, stream.codec_context.height
        check_picture(width, height)
        self.frame_rate = float(stream.guessed_rate or stream.average_rate or 0) or None
        self.step = 1 / (self.frame_rate or 25)
        self._aspect = float(stream.sample_aspect_ratio or 1)
        self._window = self.step * max(min(_REVERSE_PIXELS // max(width * height, 1), 50), 2)
        self._converter = Converter(request.drawn_size)

    def between(self, start: float, end: float) -> Iterator[tuple[float, Any]]:
        """Frames, each with the seconds from `start` at which it is due. `end` may lie before `start`."""
        if start <= end:
            yield from ((max(time - start, 0), frame) for time, frame in self._forwards(start, end))
            return
        upper, shown = start, math.inf
        while upper > end + _EPSILON:
            lower = max(upper - self._window, end)
            for time, frame in reversed(list(self._forwards(lower, upper))):
                if time < shown:
                    yield max(start - min(shown, time + self.step), 0), frame
                    shown = time
            upper = lower

    def _forwards(self, start: float, end: float) -> Iterator[tuple[float, Any]]:
        """The frame that is on show at `start`, and all that begin before `end`."""
        held, any_given = None, False
        for time, frame in self._demuxer.frames("video", start + _EPSILON if start else 0):
            if not any_given and time <= start + _EPSILON:
                held = time, frame
                if time < start - _EPSILON:
                    continue
            if held and not any_given:
                any_given = True
                yield held
                if held[1] is frame:
                    continue
            if time >= end - _EPSILON and any_given:
                return
            any_given = True
            yield time, frame
        if held and not any_given:
            yield held

    def convert(self, frame: Any) -> Frame:
        return self._converter.convert(frame, self._aspect)
