"""libVLC's audio callbacks, which hand its samples to our loudspeaker.

VLC's own outputs lose sound at a resume now and then, and cannot be paused while they play out a clip's end.
"""

import ctypes
import threading
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
import vlc

from .._shared.device import Block, Device

_RATE = 48000
_SURROUND_PREAMP = 12.0 - 7.7
"""In decibels. VLC's equalizer is neutral at 12, and its mix to stereo adds up to 7.7, which would clip."""
_DRIFT = 0.15
"""Sound that is further than this from the clock is set right, by a gap or a skip."""


class Sound:
    """Times are the media's. `clock` tells where it is."""

    def __init__(self, player: Any, clock: Callable[[], float], *, is_surround: bool) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._blocks: deque[tuple[float, Block]] = deque()
        self._device: Device | None = None
        self._until: float | None = None
        """Where to fall silent, or None while it stands still."""
        self._flowing = False
        self.gain = self.speed = 1.0
        self.end: float | None = None
        """Of the last samples that VLC has given since it last jumped."""
        decorators = vlc.CallbackDecorators
        self._callbacks = decorators.AudioPlayCb(self._take), decorators.AudioFlushCb(lambda *_: self.clear())
        player.audio_set_callbacks(self._callbacks[0], None, None, self._callbacks[1], None, None)
        player.audio_set_format("S16N", _RATE, 2)
        if is_surround:
            equalizer = vlc.AudioEqualizer()
            equalizer.set_preamp(_SURROUND_PREAMP)
            player.set_equalizer(equalizer)
            equalizer.release()

    def open(self) -> bool:
        """False if there is no device."""
        self._device = Device.open(_RATE, self._fill)
        return self._device is not None

    def close(self) -> None:
        if self._device:
            self._device.close()

    def run(self, until: float) -> None:
        with self._lock:
            self._until, self._flowing = until, False

    def halt(self) -> None:
        with self._lock:
            self._until = None

    def clear(self) -> None:
        with self._lock:
            self._blocks.clear()
            self.end = None

    def skip_to(self, time: float) -> None:
        with self._lock:
            self._skip_to(time)

    def _take(self, _opaque: Any, samples: int, count: int, due: int) -> None:
        if not count:
            return
        block = np.frombuffer(ctypes.string_at(samples, 4 * count), np.int16).astype(np.float32)
        block = block.reshape(-1, 2) / np.float32(32768)
        now = self._clock()
        time = now + (due - vlc.libvlc_clock()) / 1e6 * self.speed
        with self._lock:
            if self.end is not None and abs(time - self.end) < _DRIFT * self.speed:
                time = self.end
            self._blocks.append((time, block))
            self.end = time + self._seconds(count)
            if not self._device:
                self._skip_to(now - _DRIFT * self.speed)

    def _fill(self, out: Block) -> None:
        heard_at = self._clock() + Device.latency * self.speed
        with self._lock:
            if self._until is None:
                return
            if self._blocks and self._blocks[0][0] < heard_at - 2 * _DRIFT * self.speed:
                self._skip_to(heard_at)
            filled, early = 0, _DRIFT * self.speed * self._flowing
            while self._blocks and filled < len(out):
                time, block = self._blocks[0]
                count = int(min(len(block), len(out) - filled, (self._until - time) / self._seconds(1)))
                if count <= 0 or time > heard_at + self._seconds(filled) + early + 1e-3:
                    break
                out[filled : filled + count] = block[:count] * self.gain
                self._consume(count)
                filled += count
            self._flowing = filled > 0

    def _skip_to(self, time: float) -> None:
        while self._blocks and (count := round((time - self._blocks[0][0]) / self._seconds(1))) > 0:
            self._consume(count)

    def _consume(self, count: int) -> None:
        time, block = self._blocks.popleft()
        if count < len(block):
            self._blocks.appendleft((time + self._seconds(count), block[count:]))

    def _seconds(self, count: int) -> float:
        return count / _RATE * self.speed
