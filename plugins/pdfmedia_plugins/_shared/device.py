"""The sound device, on miniaudio."""

from collections.abc import Callable, Generator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Block = NDArray[np.float32]
"""Frames from -1 to 1, with a column for each channel."""

_PERIOD_MILLISECONDS = 20
_PERIODS = 3


class Device:
    """Plays stereo until it is closed."""

    latency = 0.025
    """How much longer a sample takes to be heard than a picture to be seen: two periods, less one refresh."""

    def __init__(self, playing: Any) -> None:
        self._playing = playing

    @classmethod
    def open(cls, rate: int, fill: Callable[[Block], None]) -> Self | None:
        """None if there is no device. `fill` is given silence to write over, on the device's thread."""
        import miniaudio

        real = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
        try:
            device = miniaudio.PlaybackDevice(
                miniaudio.SampleFormat.FLOAT32,
                2,
                rate,
                buffersize_msec=_PERIOD_MILLISECONDS,
                callback_periods=_PERIODS,
                backends=real,
                app_name="pdfmedia",
            )
            feed = _feed(fill)
            next(feed)
            device.start(feed)
        except miniaudio.MiniaudioError:
            return None
        return cls(device)

    def close(self) -> None:
        self._playing.close()


def _feed(fill: Callable[[Block], None]) -> Generator[bytes, int, None]:
    count = yield b""
    while True:
        out = np.zeros((count, 2), np.float32)
        fill(out)
        count = yield np.nan_to_num(out).clip(-1, 1).tobytes()
