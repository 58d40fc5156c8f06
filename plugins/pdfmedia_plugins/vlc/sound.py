"""libVLC's audio callbacks, which hand its samples to the mixer."""

import ctypes
import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
import vlc

from pdfmedia.plugin import SoundOutput

from .._shared.pace import Pace
from .._shared.speaker import RATE, Speaker

_SURROUND_PREAMP = 12.0 - 7.7
"""In decibels. VLC's equalizer is neutral at 12, and its mix to stereo adds up to 7.7, which would clip."""
_DRIFT = 0.15
"""Sound that is further than this from the clock is set right, by a gap or a skip."""


class VlcSound:
    """The samples of one libVLC player. Times are the media's, and `clock` tells where VLC is."""

    def __init__(
        self, player: Any, clock: Callable[[], float], output: SoundOutput, *, is_surround: bool
    ) -> None:
        self._clock, self._output, self._lock = clock, output, threading.Lock()
        self.speaker = Speaker(output, Pace())
        self._start, self._until = 0.0, math.inf
        self.speed = 1.0
        self.end: float | None = None
        """Of the last samples that VLC has given since it last jumped."""
        decorators = vlc.CallbackDecorators
        self._callbacks = decorators.AudioPlayCb(self._take), decorators.AudioFlushCb(lambda *_: self.clear())
        player.audio_set_callbacks(self._callbacks[0], None, None, self._callbacks[1], None, None)
        player.audio_set_format("S16N", RATE, 2)
        if is_surround:
            equalizer = vlc.AudioEqualizer()
            equalizer.set_preamp(_SURROUND_PREAMP)
            player.set_equalizer(equalizer)
            equalizer.release()

    def begin(self, pace: Pace, start: float, until: float) -> None:
        """From now on, take the samples between these times. The pace is at 0 at `start`."""
        with self._lock:
            self.speaker, self._start, self._until = Speaker(self._output, pace), start, until

    def clear(self) -> None:
        with self._lock:
            self.speaker.drop()
            self.end = None

    def _take(self, _opaque: Any, samples: int, count: int, due: int) -> None:
        if not count:
            return
        block = np.frombuffer(ctypes.string_at(samples, 4 * count), np.int16).astype(np.float32)
        block = block.reshape(-1, 2) / np.float32(32768)
        time = self._clock() + (due - vlc.libvlc_clock()) / 1e6 * self.speed
        with self._lock:
            if self.end is not None and abs(time - self.end) < _DRIFT * self.speed:
                time = self.end
            self.end = time + count / RATE * self.speed
            wanted = min(max((self._until - time) / self.speed * RATE, 0), count)
            self.speaker.add(round((time - self._start) / self.speed * RATE), block[: round(wanted)])
            self.speaker.follow()
