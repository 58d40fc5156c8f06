"""Where an isolated clip has got to, and whether it has stopped getting anywhere. It is told the time."""

import math

from pdfmedia_core.timeline import Schedule

from ..._workers.worker import SILENT_SECONDS

_LONGEST_STEP = 1.0
"""A longer time between two looks is the host's delay, or the machine's sleep."""


class Progress:
    """A clip's position, by its player's word or else by the clock."""

    def __init__(self) -> None:
        self.until: float | None = None
        self.rate = 1.0
        self.playing = False
        self._position = self._looked = self._silence = 0.0
        self._told = False

    def stand(self, position: float, until: float | None) -> None:
        self._position, self.until, self.playing = position, until, False

    def repeat(self, now: float, schedule: Schedule) -> None:
        """The player has begun the next iteration of this schedule."""
        self.rate *= -1 if schedule.palindrome else 1
        reach = min(schedule.end - schedule.begin, schedule.duration or math.inf)
        start = schedule.begin if self.rate > 0 else schedule.end
        self.until = start + math.copysign(reach, self.rate) if reach < math.inf else None
        self.note(now, start)

    def set_playing(self, playing: bool, now: float) -> None:
        self._position = self.position(now)
        self.playing, self._looked, self._silence = playing, now, 0.0

    def position(self, now: float) -> float:
        """Where the player last said that it was, or else where the clock puts it."""
        moved = max(now - self._looked, 0) * self.rate if self.playing and not self._told else 0
        position = max(self._position + moved, 0.0)
        return position if self.until is None else (min if self.rate > 0 else max)(position, self.until)

    def last_known(self, now: float) -> tuple[float, float]:
        """A position, and the time at which the clip was there."""
        return self.position(now), self._looked if self._told else max(now, self._looked)

    def note(self, now: float, told: float | None) -> None:
        """Take the player's word for where it is, if it knows."""
        self._position = self.position(now) if told is None else told
        self._looked, self._told = max(now, self._looked), told is not None

    def is_stuck(self, now: float, told: float | None, *, active: bool, end: float, owes_frames: bool) -> bool:
        """Note one look at the player, which says that it is at `told`, if it knows.

        It is `active` if it has shown a frame or waited for data since the last look. Failing that, a position
        that moves is a sign of life, up to `end`. With no position, only one that `owes_frames` can be stuck.
        """
        step, before = min(now - self._looked, _LONGEST_STEP), self._position
        self.note(now, told)
        alive = active or (not owes_frames if told is None else told != before and told <= end)
        self._silence = self._silence + step if self.playing and not alive else 0.0
        return self._silence >= SILENT_SECONDS
