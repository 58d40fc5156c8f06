"""Adding up the rings of several clips. Nothing that is read from a ring is trusted."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._base.sound import RING_PAIRS, Ring

Block = NDArray[np.float32]
"""Samples from -1 to 1, with a row for each pair."""


class Voice:
    """One clip as the mixer reads it: a ring and a gain."""

    def __init__(self, memory: memoryview, gain: float) -> None:
        self._ring, self.gain = Ring(memory), gain
        self._revision, self._end, self._gain = 0, 0, gain

    def look(self) -> int | None:
        """Take in what has changed since the last look, and give the first position that it touches."""
        before = self._revision, self._gain
        old_end = self._end
        self._revision, self._end, self._gain = self._ring.revision, self._ring.end, self.gain
        if before != (self._revision, self._gain):
            return 0
        return None if old_end == self._end else min(old_end, self._end)

    def reaches(self, position: int) -> bool:
        """Whether it has samples from this position on."""
        return position < self._end <= position + RING_PAIRS

    def ends_between(self, start: int, end: int) -> bool:
        return start <= self._end < end

    def add_to(self, block: Block, position: int) -> None:
        start, end = max(position, self._end - RING_PAIRS), min(position + len(block), self._end)
        if start >= end or not self._gain:
            return
        copy = bytearray().join(self._ring.parts(start, end - start))  # The writer cannot change this.
        samples = np.frombuffer(copy, np.float32).reshape(-1, 2)
        with np.errstate(all="ignore"):
            if not (samples.min() >= -1 and samples.max() <= 1):
                np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
                samples.clip(-1, 1, out=samples)
        if self._gain != 1:
            samples *= self._gain
        block[start - position : end - position] += samples


def mix(voices: Iterable[Voice], position: int, count: int) -> Block:
    """The sum of `count` pairs. One voice with a gain of 1 comes out bit for bit."""
    block = np.zeros((count, 2), np.float32)
    for voice in voices:
        voice.add_to(block, position)
    return block.clip(-1, 1, out=block)
