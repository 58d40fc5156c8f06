"""One clip's way into the mixer."""

import math
from collections.abc import Callable
from functools import cached_property

from .._base.sound import RING_BYTES, RingOutput, SoundOutput
from .._workers.shared_memory import SharedMemory

_LOUDEST = 1000.0


class Channel:
    """A ring for one clip's samples, and their gain. Its memory is made on first use. Any thread may use it."""

    def __init__(self, now: Callable[[], float], changed: Callable[["Channel"], None]) -> None:
        self._now, self._changed = now, changed
        self._memory: SharedMemory | None = None
        self.gain = 1.0
        self.closed = False

    @property
    def is_used(self) -> bool:
        return self._memory is not None

    @property
    def memory(self) -> SharedMemory:
        """To pass to a worker, which writes through `RingOutput(memory.view)`."""
        if self._memory is None:
            self._memory = SharedMemory(RING_BYTES)
            self._changed(self)
        return self._memory

    @cached_property
    def output(self) -> SoundOutput:
        """For a player in this process."""
        return RingOutput(self.memory.view, self._now)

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
