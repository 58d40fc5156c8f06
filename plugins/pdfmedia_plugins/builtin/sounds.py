"""The samples of a span, in either direction and at any rate."""

import contextlib
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
import av.filter
import numpy as np

from .._shared.device import Block
from .._shared.downmix import to_stereo
from .demux import Demuxer

_WARM_UP = 0.2
"""Decoders need a few packets before their output is right."""
_GAP = 0.1
_REVERSE_SECONDS = 2.0


class Sounds:
    def __init__(self, demuxer: Demuxer, rate: int) -> None:
        self._demuxer = demuxer
        self.rate = rate

    def between(self, start: float, end: float, speed: float) -> Iterator[Block]:
        """Unbroken sound from `start`. `end` may lie before it."""
        blocks = self._forwards(start, end) if start <= end else self._backwards(start, end)
        return blocks if speed == 1 else self._at_speed(blocks, speed)

    def _forwards(self, start: float, end: float) -> Iterator[Block]:
        wanted = math.inf if end == math.inf else round((end - start) * self.rate)
        given = 0
        at: int | None = None
        for time, block in self._resampled(max(start - _WARM_UP, 0)):
            stamped = round((time - start) * self.rate)
            at = stamped if at is None or stamped - at > _GAP * self.rate else at
            while given < min(at, wanted):
                silence = int(min(at - given, wanted - given, self.rate))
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
            whole = np.zeros((round((start - lower) * self.rate), 2), np.float32)
            at = 0
            for block in self._forwards(lower, start):
                whole[at : at + len(block)] = block
                at += len(block)
            yield from np.array_split(whole[::-1], 20)
            start = lower

    def _resampled(self, start: float) -> Iterator[tuple[float, Block]]:
        form: tuple[str, str, int] | None = None
        resampler, names = None, tuple[str, ...]()
        for time, _, frame in self._demuxer.frames(start):
            before, form = form, (frame.format.name, frame.layout.name, frame.sample_rate)
            if resampler is None or form != before:
                resampler = av.AudioResampler("flt", frame.layout, self.rate)
                names = tuple(channel.name for channel in frame.layout.channels)
            frame.pts = None
            for piece in resampler.resample(frame):
                yield time, to_stereo(_samples(piece), names)

    def _at_speed(self, blocks: Iterator[Block], speed: float) -> Iterator[Block]:
        """Keeps the pitch. One atempo filter slows down by half at most."""
        graph, stages = av.filter.Graph(), max(math.ceil(abs(math.log2(speed))), 1)
        graph.link_nodes(
            graph.add_abuffer(
                sample_rate=self.rate, format="flt", layout="stereo", time_base=Fraction(1, self.rate)
            ),
            *(graph.add("atempo", str(speed ** (1 / stages))) for _ in range(stages)),
            graph.add("abuffersink"),
        ).configure()

        def pull() -> Iterator[Block]:
            with contextlib.suppress(av.BlockingIOError, av.EOFError):
                while True:
                    yield _samples(graph.pull())

        for block in filter(len, blocks):
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(block).reshape(1, -1), "flt", "stereo")
            frame.sample_rate = self.rate
            graph.push(frame)
            yield from pull()
        graph.push(None)
        yield from pull()


def _samples(frame: Any) -> Block:
    channels = frame.layout.nb_channels
    return np.frombuffer(frame.planes[0], np.float32, frame.samples * channels).reshape(-1, channels)
