"""The mix, kept in memory in place of being played."""

import threading

import numpy as np

from .._base.clock import Clock
from .._base.sound import RATE
from .channel import SoundChannel
from .mixing import Block, Voice, mix

_EVERY_SECONDS = 0.1


class SoundRecorder:
    """A mixer in this process, on any clock. With no delay and no fades, each sample is where it was put."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._voices: dict[SoundChannel, Voice] = {}
        self._start = self._position = round(clock.now() * RATE)
        self._blocks: list[tuple[int, Block]] = []
        """All but the silence, by position."""
        self._is_collecting = False

    def follow(self, channel: SoundChannel) -> None:
        """Take a change in the channel, from now on."""
        with self._lock:
            self._catch_up()
            if channel.closed:
                self._voices.pop(channel, None)
            else:
                self._voices[channel] = Voice(channel.memory.view, channel.gain)
            must_start = bool(self._voices) and not self._is_collecting
            self._is_collecting |= must_start
        if must_start:
            self._lane = self._clock.lane()
            self._lane.post(self._collect, _EVERY_SECONDS)

    def heard(self, since: float | None) -> Block:
        """From a time, or from the recorder's start, until now."""
        with self._lock:
            self._catch_up()
            start = self._start if since is None else min(round(since * RATE), self._position)
            whole = np.zeros((self._position - start, 2), np.float32)
            for position, block in self._blocks:
                wanted = block[max(start - position, 0) :]
                whole[max(position - start, 0) :][: len(wanted)] = wanted
        return whole

    def _collect(self) -> None:
        lane = self._lane
        with self._lock:
            self._catch_up()
            goes_on = self._is_collecting = bool(self._voices)
        if goes_on:
            lane.post(self._collect, _EVERY_SECONDS)
        else:
            lane.close()

    def _catch_up(self) -> None:
        start, self._position = self._position, round(self._clock.now() * RATE)
        for voice in self._voices.values():
            voice.look()
        if sounding := [voice for voice in self._voices.values() if voice.reaches(start)]:
            self._blocks.append((start, mix(sounding, start, self._position - start)))
