"""The pictures of a span, in either direction, and their conversion for a surface."""

import functools
import itertools
import math
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from time import perf_counter
from typing import Any, Protocol

from pdfmedia.plugin import Frame, Request

from .._shared.convert import Converter
from .._shared.laps import Lap, with_following
from .._shared.survey import EPSILON
from .demux import Timed

_REVERSE_PIXELS = 40_000_000
"""How much decoded video is held at once to be shown backwards."""
_KEPT_PIXELS = 100_000_000
"""How much is kept of a loop that is too short for the time that it takes to reach its beginning."""
_SEAM_MARGIN = 1.0
"""The next lap is got ready this many seconds sooner than seems necessary."""

LapPictures = Iterator[tuple[float, Any]]
"""Frames, each with the seconds from the start at which it is due. Last comes None, for the end."""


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
    """A clip's pictures. `open_spare` gives a second source, with which a loop gets its next lap ready."""

    def __init__(
        self, source: PictureSource, open_spare: Callable[[], PictureSource], request: Request
    ) -> None:
        self.source, self._spare = source, functools.cache(open_spare)
        self.step = 1 / (source.frame_rate or 25)
        self._converter = Converter(request.drawn_size, request.surface.canvas)

    def of_laps(self, laps: Iterator[Lap], speed: float) -> Generator[tuple[Lap, LapPictures], None, None]:
        """Each lap with its pictures, which must be taken before the next lap is."""
        sources = (self._spare() if is_spare else self.source for is_spare in itertools.cycle([False, True]))
        with ThreadPoolExecutor(1, "pdfmedia-builtin") as thread:
            relay = _Relay(sources, thread, speed, _KEPT_PIXELS // _pixels(self.source))
            for lap, following in with_following(laps):
                yield lap, relay.pictures(lap, following)

    def convert(self, frame: Any, *, hurry: bool = False) -> Frame:
        return self._converter.convert(frame, self.source.aspect, hurry=hurry)


class _Relay:
    """Two sources that take laps in turn, so that the next lap's first picture is decoded while this one plays.

    A lap that is too short for that is kept whole, if it fits in what is left of `room` pictures.
    """

    def __init__(self, sources: Iterator[PictureSource], thread: Executor, speed: float, room: int) -> None:
        self._sources, self._thread, self._speed, self._room = sources, thread, speed, room
        self._kept: dict[Lap, list[tuple[float, Any]]] = {}
        self._coming: Future[tuple[LapPictures, float]] | None = None

    def pictures(self, lap: Lap, following: Lap | None) -> LapPictures:
        frames, delay = self._coming.result() if self._coming else self._begin(lap)
        self._coming = None
        if is_short := following is not None and delay > lap.length / 2:
            frames = self._keep(lap, frames)
        get_ready_at = lap.length - 2 * delay - _SEAM_MARGIN * self._speed
        for count, (offset, frame) in enumerate(frames):
            will_be_kept = is_short and following == lap and count < self._room
            is_time = frame is None or (offset > get_ready_at and not will_be_kept)
            if following and is_time and not self._coming:
                self._coming = self._thread.submit(self._begin, following)
            yield offset, frame

    def _begin(self, lap: Lap) -> tuple[LapPictures, float]:
        """Its pictures, and how many of the media's seconds go by until the first is there."""
        if lap in self._kept:
            return iter(self._kept[lap]), 0
        began, frames = perf_counter(), between(next(self._sources), lap.start, lap.end)
        first = next(frames)
        return itertools.chain([first], frames), (perf_counter() - began) * self._speed

    def _keep(self, lap: Lap, frames: LapPictures) -> LapPictures:
        passed = []
        for offset, frame in itertools.islice(frames, self._room):
            passed.append((offset, frame))
            if frame is None:
                self._kept[lap], self._room = passed, self._room - len(passed)
            yield offset, frame
        del passed
        yield from frames


def between(source: PictureSource, start: float, end: float) -> LapPictures:
    """`end` may lie before `start`."""
    if start <= end:
        yield from ((max(time - start, 0), frame) for time, frame in _forwards(source, start, end))
        return
    window = max(min(_REVERSE_PIXELS // _pixels(source), 50), 2) / (source.frame_rate or 25)
    upper = shown = start
    while upper > end + EPSILON:
        lower = max(upper - window, end)
        for time, frame in reversed(list(_forwards(source, lower, upper))[:-1]):
            if time < shown or shown == start:
                yield start - shown, frame
                shown = min(time, start - EPSILON)
        upper = min(lower, shown)
    yield start - end, None


def _pixels(source: PictureSource) -> int:
    return max(math.prod(source.size), 1)


def _forwards(source: PictureSource, start: float, end: float) -> Iterator[tuple[float, Any]]:
    """The frame that is on show at `start`, all that begin before `end`, and None."""
    last: Timed | None = None
    held = False
    for timed in source.frames(start + EPSILON if start else 0):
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
    yield min(source.end_after(last), end) if last else start, None
