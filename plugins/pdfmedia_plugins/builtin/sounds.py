"""The samples of a span, in either direction and at any rate."""

import contextlib
import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
import av.filter
import numpy as np

from .._shared.downmix import to_stereo
from .._shared.laps import Lap
from .._shared.speaker import RATE, Block
from .demux import Demuxer

_WARM_UP = 0.2
"""Decoders need a few packets before their output is right."""
_GAP = 0.1
_REVERSE_SECONDS = 2.0
_SHORT_LAP = 0.5


class Sounds:
    """One sound track, as stereo at the mixer's rate."""

    def __init__(self, demuxer: Demuxer) -> None:
        self._demuxer = demuxer
        self._short_lap = functools.lru_cache(2)(lambda *span: list(self.between(*span)))

    def of_lap(self, lap: Lap, speed: float) -> Iterator[Block]:
        """The last short laps are kept, since finding their beginning costs more than playing them."""
        if abs(lap.end - lap.start) / speed > _SHORT_LAP:
            return self.between(lap.start, lap.end, speed)
        return iter(self._short_lap(lap.start, lap.end, speed))

    def between(self, start: float, end: float, speed: float) -> Iterator[Block]:
        """Unbroken sound from `start`. `end` may lie before it."""
        blocks = self._forwards(start, end) if start <= end else self._backwards(start, end)
        return blocks if speed == 1 else self._at_speed(blocks, speed)

    def _forwards(self, start: float, end: float) -> Iterator[Block]:
        wanted = math.inf if end == math.inf else round((end - start) * RATE)
        given = 0
        at: int | None = None
        for time, block in self._resampled(max(start - _WARM_UP, 0)):
            stamped = round((time - start) * RATE)
            at = stamped if at is None or stamped - at > _GAP * RATE else at
            while given < min(at, wanted):
                silence = int(min(at - given, wanted - given, RATE))
                yield np.zeros((silence, 2), np.float32)
                given += silence
            piece = block[max(given - at, 0) : int(max(min(wanted - at, len(block)), 0))]
            at += len(block)
            if len(piece):
                yield piece
                given += len(piece)
            if given >= wanted:
                return

    def _backwards(self, start: float, end: float) -> Iterator[Block]:
        while start > end:
            lower = max(start - _REVERSE_SECONDS, end)
            whole = np.zeros((round((start - lower) * RATE), 2), np.float32)
            at = 0
            for block in self._forwards(lower, start):
                whole[at : at + len(block)] = block
                at += len(block)
            yield from np.array_split(whole[::-1], 20)
            start = lower

    def _resampled(self, start: float) -> Iterator[tuple[float, Block]]:
        form: tuple[str, str, int] | None = None
        resampler, names = None, tuple[str, ...]()
        time = 0.0
        for time, _, frame in self._demuxer.frames(start):
            before, form = form, (frame.format.name, frame.layout.name, frame.sample_rate)
            if resampler is None or form != before:
                resampler = av.AudioResampler("flt", frame.layout, RATE, threads=1)
                names = tuple(channel.name for channel in frame.layout.channels)
            frame.pts = None
            for piece in resampler.resample(frame):
                yield time, to_stereo(_samples(piece), names)
        for piece in resampler.resample(None) if resampler else ():  # Without its last few, a loop would click.
            yield time, to_stereo(_samples(piece), names)

    def _at_speed(self, blocks: Iterator[Block], speed: float) -> Iterator[Block]:
        """Keeps the pitch. One atempo filter slows down by half at most."""
        graph, stages = av.filter.Graph(), max(math.ceil(abs(math.log2(speed))), 1)
        graph.threads = 1
        graph.link_nodes(
            graph.add_abuffer(sample_rate=RATE, format="flt", layout="stereo", time_base=Fraction(1, RATE)),
            *(graph.add("atempo", str(speed ** (1 / stages))) for _ in range(stages)),
            graph.add("abuffersink"),
        ).configure()

        def pull() -> Iterator[Block]:
            with contextlib.suppress(av.BlockingIOError, av.EOFError):
                while True:
                    yield _samples(graph.pull())

        for block in filter(len, blocks):
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(block).reshape(1, -1), "flt", "stereo")
            frame.sample_rate = RATE
            graph.push(frame)
            yield from pull()
        graph.push(None)
        yield from pull()


def _samples(frame: Any) -> Block:
    channels = frame.layout.nb_channels
    return np.frombuffer(frame.planes[0], np.float32, frame.samples * channels).reshape(-1, channels)
