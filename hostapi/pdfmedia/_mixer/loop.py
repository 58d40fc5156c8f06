"""The thread that watches the rings and feeds the device."""

import contextlib
import random
import sys
import traceback
from collections import deque
from collections.abc import Callable

from .._base.clock import RealClock
from .._base.sound import RATE
from .backend import Backend
from .fallback import find_backend
from .feeder import Feeder
from .mixing import Voice

# A confined decoder has no way to call the mixer, so the rings are looked at in turn. These are the seconds
# between two looks: when samples may come at the last moment, while sound plays, and while the device rests.
_HURRIED = 0.016 if sys.platform == "win32" else 0.004  # Windows has no shorter wait.
_PLAYING, _RESTING = 0.05, 0.25
_REACTION_SECONDS = 0.085
"""For a look and the device's delay together. A slow device is made up for by looking more often."""
_LEAST_LEAD = 0.025
"""With less, a busy machine often loses the first milliseconds of a clip."""
_HURRY_SECONDS = 0.3
_MEASURE_SECONDS = 0.25
_STUCK_SECONDS = 10.0
_QUIET_SECONDS = 5.0
"""How long the device plays silence before it rests."""

_now = RealClock().now


class MixerLoop:
    """The mixer's thread.

    `tell` gets "state", "awake", "devices" or "failed", with its details. Other threads use `post` alone.
    """

    def __init__(self, name: str, tell: Callable[..., None]) -> None:
        self._name, self._tell = name, tell
        self._is_over = False
        self._busy_since: float | None = None
        self._orders: deque[Callable[[], object]] = deque()
        self._backend: Backend | None = None
        self._feeder: Feeder | None = None
        self._voices: dict[int, Voice] = {}
        self._device: str | None = None
        self._changed: int | None = None
        """The first position at which the stream does not hold the present mix."""
        self._play_until = self._hurry_until = self._measure_at = 0.0
        self._wake = self._listing = 0
        """The number of the host's last request of each kind, until it has been answered."""
        self._told = -1.0, ""

    @property
    def is_stuck(self) -> bool:
        """Whether a call into the sound system has not come back."""
        return (since := self._busy_since) is not None and _now() - since > _STUCK_SECONDS

    def post(self, order: Callable[[], object]) -> None:
        self._orders.append(order)
        if backend := self._backend:
            backend.interrupt()

    def stop(self) -> None:
        self._is_over = True

    def update(
        self, rings: dict[int, memoryview], gains: dict[int, float], device: str | None, wake: int, listing: int
    ) -> None:
        """`gains` has every open channel. `wake` and `listing` are the numbers of requests, or 0.

        Whatever the host has to say, a player may be about to act on it too, so the loop hurries for a moment.
        """
        if self._voices.keys() - gains.keys():
            self._changed = 0
        voices = self._voices | {number: Voice(ring, gains[number]) for number, ring in rings.items()}
        self._voices = {number: voices[number] for number in gains}
        for number, gain in gains.items():
            voices[number].gain = gain
        self._device, self._wake, self._listing = device, wake or self._wake, listing or self._listing
        self._hurry_until = max(self._hurry_until, _now() + (_HURRY_SECONDS if wake else _PLAYING))
        if wake:
            self._play_until = _now() + _QUIET_SECONDS
        if listing and self._backend:
            self._backend.look_for_devices()

    def run(self) -> None:
        try:
            with contextlib.closing(find_backend(self._name)) as self._backend:
                while not self._is_over:
                    self._busy_since = _now()
                    while self._orders:
                        self._orders.popleft()()
                    seconds = self._step(self._backend)
                    self._busy_since = None
                    self._backend.wait(0 if self._orders or self._is_over else seconds)
        except Exception:
            self._tell("failed", traceback.format_exc())

    def _step(self, backend: Backend) -> float | None:
        """Do what is due, and give the seconds until the next step."""
        now = _now()
        self._look_at_rings(now)
        if self._listing and backend.devices is not None:
            self._tell("devices", self._listing, list(backend.devices.items()))
            self._listing = 0
        if now >= self._play_until:
            backend.rest()
            self._feeder = None
            return _RESTING if self._voices else None
        stream = backend.play(self._device)
        if stream and (now >= self._measure_at or not stream.timing.is_known(now)):
            stream.measure()
            self._measure_at = now + (_MEASURE_SECONDS if stream.timing.is_settled else _HURRIED)
        if not (stream and stream.timing.is_known(now := _now())):
            self._changed = 0
            if backend.problem:
                self._report(0.0, backend.problem)
            return _HURRIED if now < self._hurry_until else _PLAYING
        if not self._feeder or self._feeder.stream is not stream:
            self._feeder = Feeder(stream)
        self._feeder.feed(now, self._voices.values(), self._changed)
        self._changed = None
        self._report(max(self._feeder.lead + _HURRIED, _LEAST_LEAD), "")
        if self._is_hurried(now, self._feeder.lead):
            return _HURRIED
        # An even pace could fall in step with the server's, and then every measurement would be equally late.
        return min(max(_REACTION_SECONDS - self._feeder.lead, 0.02), _PLAYING) * random.uniform(0.8, 1)

    def _look_at_rings(self, now: float) -> None:
        for voice in self._voices.values():
            if (changed := voice.look()) is not None:
                self._changed = changed if self._changed is None else min(changed, self._changed)
            if voice.reaches(round(now * RATE)):
                self._play_until = now + _QUIET_SECONDS

    def _is_hurried(self, now: float, lead: float) -> bool:
        """Whether a clip is about to start, or has just been cleared, or is running out of samples."""
        start, end = round((now - _HURRY_SECONDS) * RATE), round((now + lead + 2 * _PLAYING) * RATE)
        return now < self._hurry_until or any(voice.ends_between(start, end) for voice in self._voices.values())

    def _report(self, lead: float, problem: str) -> None:
        if abs(lead - self._told[0]) > 0.002 or problem != self._told[1]:
            self._told = lead, problem
            self._tell("state", lead, problem)
        if self._wake:
            self._tell("awake", self._wake)
            self._wake, self._hurry_until = 0, _now() + _HURRY_SECONDS
