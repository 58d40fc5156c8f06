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
_JUMP = 0.08
"""An error in the pace beyond this is set right at once. A smaller one is jitter, and is averaged out."""


class NoDevice(Exception):
    pass


class Speaker:
    """Stays open from run to run, and sounds silence while it has nothing to play."""

    latency = 0.025
    """How much longer a sample takes to be heard than a picture to be seen: two periods, less one refresh."""

    def __init__(self, rate: int, channels: int) -> None:
        self._rate, self._channels = rate, channels
        self._lock = threading.Lock()
        self._blocks: deque[Block] = deque()
        self._pace = Pace()
        self._played = 0
        self.gain = 1.0
        real = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
        try:
            self._device = miniaudio.PlaybackDevice(
                miniaudio.SampleFormat.FLOAT32,
                channels,
                rate,
                buffersize_msec=_PERIOD_MILLISECONDS,
                callback_periods=_PERIODS,
                backends=real,
                app_name="pdfmedia",
            )
            feed = self._feed()
            next(feed)
            self._device.start(feed)
        except miniaudio.MiniaudioError as error:
            raise NoDevice(error) from None

    def follow(self, pace: Pace) -> None:
        """Drop what is queued, and play from now on while `pace` runs."""
        with self._lock:
            self._blocks.clear()
            self._pace, self._played = pace, 0

    def queue(self, block: Block) -> None:
        with self._lock:
            self._blocks.append(block)

    def close(self) -> None:
        self._device.close()

    def _feed(self) -> Generator[bytes, int, None]:
        count = yield b""
        while True:
            out = np.zeros((count, self._channels), np.float32)
            with self._lock:
                if self._pace.running and self._blocks:
                    error = self._played / self._rate - self.latency - self._pace.now()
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
