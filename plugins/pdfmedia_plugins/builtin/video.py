"""The pictures of a video stream, deinterlaced where they need it."""

import contextlib
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
import av.filter

from pdfmedia.plugin import check_picture

from .._shared import survey
from .._shared.truncation import SHORTFALL, is_truncated
from .demux import Demuxer, Timed

_SMALLEST_INTERLACED = 16


class Video:
    """A video stream, as a source of pictures."""

    def __init__(self, demuxer: Demuxer) -> None:
        self._demuxer = demuxer
        stream = demuxer.stream
        self.size: tuple[int, int] = stream.codec_context.width, stream.codec_context.height
        check_picture(*self.size)
        self.frame_rate = float(stream.guessed_rate or stream.average_rate or 0) or None
        self.aspect = float(stream.sample_aspect_ratio or 1)

    def frames(self, start: float) -> Iterator[Timed]:
        fields: _Deinterlacer | None = None
        container = None
        for timed in self._demuxer.frames(start):
            frame = timed.frame
            if container is not (container := self._demuxer.container):  # The files of a playlist may differ.
                self.aspect = float(self._demuxer.stream.sample_aspect_ratio or 1)
            if fields and fields.form != _form(frame):
                yield from fields.push(None)
                fields = None
            if not fields and frame.interlaced_frame and min(frame.width, frame.height) >= _SMALLEST_INTERLACED:
                fields = _Deinterlacer(frame)
            yield from fields.push(timed) if fields else (timed,)
        if fields:
            yield from fields.push(None)

    def end_after(self, last: Timed) -> float:
        """A last picture may stay for longer than it says itself, as when a recorder saw no more change."""
        container = self._demuxer.container
        stated = survey.stated_end(container, self._demuxer.stream)
        return (
            last.end
            if stated > last.end + SHORTFALL and is_truncated(container.source)
            else max(stated, last.end)
        )

    def frame_time(self, start: float, count: int) -> float | None:
        return survey.frame_time(self._demuxer.container, self._demuxer.number, start, count)


def _form(frame: Any) -> tuple[int, int, str]:
    return frame.width, frame.height, frame.format.name


class _Deinterlacer:
    """A filter that gives one picture for each that it is given, one behind, since it looks at the next."""

    def __init__(self, first: Any) -> None:
        self.form = width, height, pixels = _form(first)
        self._waiting: deque[Timed] = deque()
        self._count = 0
        self._graph = graph = av.filter.Graph()
        graph.link_nodes(
            graph.add_buffer(width=width, height=height, format=pixels, time_base=Fraction(1)),
            graph.add("bwdif", "mode=send_frame:deint=interlaced"),
            graph.add("buffersink"),
        ).configure()

    def push(self, timed: Timed | None) -> list[Timed]:
        """None brings out the last."""
        if timed:
            timed.frame.pts = self._count = self._count + 1
            self._waiting.append(timed)
        self._graph.push(timed.frame if timed else None)
        done = []
        with contextlib.suppress(av.BlockingIOError, av.EOFError):
            while self._waiting:
                frame = self._graph.pull()
                done.append(Timed(*self._waiting.popleft()[:2], frame))
        return done
