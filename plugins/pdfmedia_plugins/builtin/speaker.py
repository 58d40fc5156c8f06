"""The loudspeaker, on miniaudio."""

import threading
from collections import deque
from collections.abc import Generator

import miniaudio
import numpy as np

from .pace import Pace
from .sounds import Block

_PERIOD_MILLISECONDS = 20
_PERIODS = 3
_JITTER = 0.004
"""An error in the pace below this is not worth waking those who wait on it."""
_JUMP = 0.08
"""An error in the pace beyond this is set right at once. A smaller one is averaged out."""


class Speaker:
    """Once open, it stays so from run to run, and sounds silence while it has nothing to play."""

    latency = 0.025
    """How much longer a sample takes to be heard than a picture to be seen: two periods, less one refresh."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._lock = threading.Lock()
        self._blocks: deque[Block] = deque()
        self._pace = Pace()
        self._played = 0
        self._device: miniaudio.PlaybackDevice | None = None
        self.gain = 1.0

    def open(self) -> bool:
        """False if there is no device. Sound can be queued first, so a clip that waits holds no device."""
        real = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
        try:
            self._device = miniaudio.PlaybackDevice(
                miniaudio.SampleFormat.FLOAT32,
                2,
                self._rate,
                buffersize_msec=_PERIOD_MILLISECONDS,
                callback_periods=_PERIODS,
                backends=real,
                app_name="pdfmedia",
            )
            feed = self._feed()
            next(feed)
            self._device.start(feed)
        except miniaudio.MiniaudioError:
            self._blocks = deque(maxlen=0)
            return False
        return True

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

    def _feed(self) -> Generator[bytes, int, None]:
        count = yield b""
        while True:
            out = np.zeros((count, 2), np.float32)
            with self._lock:
                if self._pace.running and self._blocks:
                    error = self._played / self._rate - self.latency - self._pace.now()
                    if abs(error) > _JITTER:
                        self._pace.shift(error if abs(error) > _JUMP else error / 8)
                    self._played += self._fill(out)
            count = yield np.nan_to_num(out * self.gain).clip(-1, 1).tobytes()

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
