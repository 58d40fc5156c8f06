"""One clip's way into the mixer."""

import math
from collections.abc import Callable

from .._base.sound import RING_BYTES, RingOutput, SoundOutput
from .._workers.shared_memory import SharedMemory

_LOUDEST = 1000.0


class SoundChannel:
    """A ring for one clip's samples, and their gain. Any thread may use it."""

    def __init__(self, now: Callable[[], float], changed: Callable[["SoundChannel"], None]) -> None:
        self.memory = SharedMemory(RING_BYTES)
        """To pass to a worker, which writes through `RingOutput(memory.view)`."""
        self.output: SoundOutput = RingOutput(self.memory.view, now)
        """For a player in this process."""
        self.gain = 1.0
        self.closed = False
        self._changed = changed

    def set_gain(self, gain: float) -> None:
        """A factor for every sample. It is heard within 0.1 s, with no click."""
        gain = 0.0 if math.isnan(gain) else min(max(float(gain), 0.0), _LOUDEST)
        if gain != self.gain:
            self.gain = gain
            self._changed(self)

    def close(self) -> None:
        """It falls silent within 0.1 s, whatever is written to it."""
        if not self.closed:
            self.closed = True
            self._changed(self)
