"""Sound that follows the pace of a run, and corrects it."""

import threading
from collections import deque

from .._shared.device import Block, Device
from .pace import Pace

_JITTER = 0.004
"""An error in the pace below this is not worth waking those who wait on it."""
_JUMP = 0.08
"""An error in the pace beyond this is set right at once. A smaller one is averaged out."""


class Speaker:
    """Once open, it stays so from run to run, and sounds silence while it has nothing to play."""

    latency = Device.latency

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._lock = threading.Lock()
        self._blocks: deque[Block] = deque()
        self._pace = Pace()
        self._played = 0
        self._device = Device.connect(rate, mixer_only=True)
        self.gain = 1.0

    def open(self) -> bool:
        """False if there is no device. Sound can be queued first."""
        if not (self._device and self._device.start(self._feed)):  # There is no mixer, or it has gone since.
            self._device = Device.open(self._rate, self._feed)
        if self._device is None:
            self._blocks = deque(maxlen=0)
        return self._device is not None

    def follow(self, pace: Pace) -> None:
        """Drop what is queued, and play from now on while `pace` runs."""
        with self._lock:
            self._blocks.clear()
            self._pace, self._played = pace, 0

    def queue(self, block: Block) -> None:
        with self._lock:
            self._blocks.append(block)

    def close(self) -> None:
        if self._device:
            self._device.close()

    def _feed(self, out: Block) -> None:
        with self._lock:
            if self._pace.running and self._blocks:
                error = self._played / self._rate - self.latency - self._pace.now()
                if abs(error) > _JITTER:
                    self._pace.shift(error if abs(error) > _JUMP else error / 8)
                self._played += self._fill(out)
        out *= self.gain

    def _fill(self, out: Block) -> int:
        filled = 0
        while self._blocks and filled < len(out):
            block = self._blocks.popleft()
            taken = min(len(block), len(out) - filled)
            out[filled : filled + taken] = block[:taken]
            filled += taken
            if taken < len(block):
                self._blocks.appendleft(block[taken:])
        return filled
