"""The samples of one run, on their way to the mixer."""

import threading
from collections import deque
from time import perf_counter

import numpy as np
from numpy.typing import NDArray

from pdfmedia.plugin import SoundOutput

from .pace import Pace

Block = NDArray[np.float32]
"""Samples from -1 to 1, with a column for each channel."""

RATE = SoundOutput.RATE
_LONGEST_PIECE = RATE // 10


class Speaker:
    """The samples that have yet to be heard, kept so that they can be handed over again after a pause.

    Call `follow` after each change of the pace, and a few times a second while it `has_unheard` samples.
    """

    def __init__(self, output: SoundOutput, pace: Pace) -> None:
        self._output, self._pace, self._lock = output, pace, threading.Lock()
        self._written: deque[tuple[int, Block]] = deque()
        self._waiting: deque[tuple[int, Block]] = deque()
        self._zero: float | None = None

    @property
    def has_unheard(self) -> bool:
        with self._lock:
            return bool(self._waiting or self._written)

    def add(self, index: int, block: Block) -> None:
        """`index` counts the samples that come before the block in the run."""
        with self._lock:
            for at in range(0, len(block), _LONGEST_PIECE):
                self._waiting.append((index + at, block[at : at + _LONGEST_PIECE]))

    def drop(self) -> None:
        """Forget every sample, and fall silent."""
        with self._lock:
            if self._written:
                self._output.clear()
            self._written.clear()
            self._waiting.clear()

    def follow(self) -> None:
        """Hand over what is due soon, at the times that the pace now gives it."""
        with self._lock:
            zero, heard = self._pace.zero, round(self._pace.now() * RATE)
            while self._written and self._written[0][0] + len(self._written[0][1]) <= heard:
                self._written.popleft()
            if zero != self._zero and self._written:
                self._output.clear()
                self._waiting.extendleft(reversed(self._written))
                self._written.clear()
            self._zero = zero
            if zero is not None:
                self._write(zero, heard)

    def _write(self, zero: float, heard: int) -> None:
        horizon = (perf_counter() + SoundOutput.AHEAD - zero) * RATE
        while self._waiting and self._waiting[0][0] + len(self._waiting[0][1]) <= horizon:
            index, block = self._waiting.popleft()
            if (past := max(heard - index, 0)) < len(block):
                self._written.append((index + past, block[past:]))
                self._output.write(block[past:].data, zero + (index + past) / RATE)
