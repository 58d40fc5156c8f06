"""The sound device, on miniaudio."""

from collections.abc import Callable, Generator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Block = NDArray[np.float32]
"""Frames from -1 to 1, with a column for each channel."""

_PERIOD_MILLISECONDS = 30
_PERIODS = 3
_MIXERS = ("PULSEAUDIO", "WASAPI", "COREAUDIO")


class Device:
    """Plays stereo until it is closed."""

    latency = 0.015
    """How much longer a sample takes to be heard than a picture to be seen. A device's own delay is a guess."""

    def __init__(self, playing: Any) -> None:
        self._playing = playing

    @classmethod
    def open(cls, rate: int, fill: Callable[[Block], None]) -> Self | None:
        """None if there is no device. `fill` is given silence to write over, on the device's thread."""
        device = cls.connect(rate)
        return device if device and device.start(fill) else None

    @classmethod
    def connect(cls, rate: int, *, mixer_only: bool = False) -> Self | None:
        """The slow half of `open`, which makes no sound. A connection to a mixer keeps no one else out."""
        import miniaudio

        real = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
        try:
            return cls(
                miniaudio.PlaybackDevice(
                    miniaudio.SampleFormat.FLOAT32,
                    2,
                    rate,
                    buffersize_msec=_PERIOD_MILLISECONDS,
                    callback_periods=_PERIODS,
                    backends=[each for each in real if each.name in _MIXERS or not mixer_only],
                    app_name="pdfmedia",
                )
            )
        except miniaudio.MiniaudioError:
            return None

    def start(self, fill: Callable[[Block], None]) -> bool:
        """False if it cannot start, and then it is closed."""
        import miniaudio

        feed = _feed(fill)
        next(feed)
        try:
            self._playing.start(feed)
        except miniaudio.MiniaudioError:
            self.close()
            return False
        return True

    def close(self) -> None:
        self._playing.close()


def _feed(fill: Callable[[Block], None]) -> Generator[bytes, int, None]:
    count = yield b""
    while True:
        out = np.zeros((count, 2), np.float32)
        fill(out)
        # `nan_to_num` and `clip` would do, but they are written in Python and cost several times as much.
        out[np.isnan(out)] = 0
        count = yield np.minimum(np.maximum(out, -1), 1).tobytes()
