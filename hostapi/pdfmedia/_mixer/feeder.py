"""Keeps one stream filled with the mix, and in step with the clock.

The queue is long, so that nothing is missed when the machine is busy. A change is still heard at once, because
the queue is written over from the first pair that the device has not taken. Every write fades in from what
was to be heard in its place. That one fade smooths a pause, a new gain, a leap in time and a corrected drift,
and it changes no bit where old and new are the same.
"""

from collections.abc import Collection

import numpy as np

from .._base.sound import RATE
from .backend import QUEUE_SECONDS, SoundStream
from .mixing import Block, Voice, mix

_FADE = RATE * 4 // 1000
_RAMP = ((1 - np.cos(np.linspace(0, np.pi, _FADE))) / 2).astype(np.float32)[:, None]
_TRANSIT_SECONDS = 0.003
"""For a write to reach the device's queue."""
_FULL, _LOW = round(QUEUE_SECONDS * RATE), round(0.55 * QUEUE_SECONDS * RATE)
_DEAD_BAND, _CLOSE_ENOUGH, _TOO_FAR = (RATE * milliseconds // 1000 for milliseconds in (8, 1, 40))
_PAIRS_PER_SLIP = 1000
"""Drift is corrected by one pair in this many, which is a fiftieth of a semitone."""


class Feeder:
    """The writer of the mix into one stream of a device."""

    def __init__(self, stream: SoundStream) -> None:
        self.stream = stream
        self._origin = stream.timing.origin
        """The one by which the mix is written. It follows the measured one."""
        self._is_correcting = False
        self._written = 0
        self._blocks: list[tuple[int, Block]] = []
        """Recent writes by their index. Each has `_FADE` more pairs than were written."""

    @property
    def lead(self) -> float:
        """Seconds from a call of `feed` to the first pair that it can make heard in full."""
        early = max(self._origin - self.stream.timing.origin, 0)
        return self.stream.timing.delay + _TRANSIT_SECONDS + (_FADE + early) / RATE

    def feed(self, now: float, voices: Collection[Voice], changed: int | None) -> None:
        """Fill the queue if it is low. `changed` is the first position at which the mix is not as it was."""
        timing = self.stream.timing
        first_free = round((now + timing.delay + _TRANSIT_SECONDS) * RATE) - timing.origin
        first_free = max(first_free, 0)
        if self._follow_the_device(any(voice.reaches(round(now * RATE)) for voice in voices)):
            changed = 0
        start = self._written if changed is None else min(self._written, changed - self._origin - _FADE)
        if start == self._written and self._written - first_free > _LOW:
            return
        self._blocks = [(at, block) for at, block in self._blocks if at + len(block) > first_free]
        start, end = max(start, first_free), max(self._written, first_free + _FULL)
        pieces, index = [], start
        while index < end:
            count = min(end - index, _PAIRS_PER_SLIP) if self._slip() else end - index
            pieces.append(self._render(voices, index, count))
            index += count
        if pieces:
            self.stream.write(start, b"".join(pieces))
        self._written = end

    def _follow_the_device(self, is_sounding: bool) -> bool:
        """Leap if that cannot be heard, or if the stream is far out of step. True for the latter."""
        error = abs(self.stream.timing.origin - self._origin)
        self._is_correcting |= error > _DEAD_BAND
        if error > _TOO_FAR or not is_sounding:
            self._origin = self.stream.timing.origin
        return error > _TOO_FAR

    def _slip(self) -> bool:
        """Skip or repeat one pair, if a drift is being corrected."""
        error = self.stream.timing.origin - self._origin
        self._is_correcting &= abs(error) > _CLOSE_ENOUGH
        if self._is_correcting:
            self._origin += 1 if error > 0 else -1
        return self._is_correcting

    def _render(self, voices: Collection[Voice], index: int, count: int) -> memoryview:
        block = mix(voices, self._origin + index, count + _FADE)
        old = self._planned(index)
        block[:_FADE] = old + (block[:_FADE] - old) * _RAMP
        self._blocks.append((index, block))
        return block[:count].data

    def _planned(self, index: int) -> Block:
        """What was to be heard from this index, for the length of a fade."""
        for at, block in reversed(self._blocks):
            if at <= index <= at + len(block) - _FADE:
                return block[index - at : index - at + _FADE]
        return np.zeros((_FADE, 2), np.float32)
