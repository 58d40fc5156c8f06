"""Duration, freeze and repeat (13.2.5) as a state machine. It does no I/O and is told the time."""

import math
from dataclasses import dataclass
from enum import Enum

_SHORTEST_ITERATION = 0.01
"""Keeps an endless repeat of next to nothing from spinning."""
_LONGEST_LEAD = 0.5
_EPSILON = 1e-6


@dataclass(frozen=True, slots=True)
class Schedule:
    """What is played, in seconds of the media."""

    begin: float = 0.0
    """Where each iteration starts."""
    end: float = math.inf
    """Infinite if the media's end is unknown, or if it has no notion of time."""
    duration: float | None = None
    """Of one iteration, frozen on the last frame past `end`. None is `end - begin`."""
    repeat: float = 1.0
    """How many iterations play. It may be fractional or infinite."""
    palindrome: bool = False
    """Whether every second iteration runs the other way."""


@dataclass(frozen=True, slots=True)
class Cue:
    """A command to show `position` and get ready to run to `until`, at a signed rate."""

    position: float
    until: float | None
    rate: float


class Step(Enum):
    """A command with no details: for the player to run or halt, or for the session to repeat or end."""

    RUN = "run"
    HALT = "halt"
    REPEATED = "repeated"
    FINISHED = "finished"


Command = Cue | Step


class Phase(Enum):
    """How far an iteration has come."""

    STARTING = "waiting for the player to get under way"
    RUNNING = "the media moves"
    FROZEN = "the media is over and the duration is not"
    OVER = "over"


class Timeline:
    """Where a clip is in its schedule.

    Each method returns the commands for the player.

    A player is `exact` if it stops at a cue's `until` and reports it; otherwise the clock ends each iteration.
    One that has `taken_over` runs the whole schedule, and reports each repeat and the end.
    """

    def __init__(self, schedule: Schedule, rate: float, *, exact: bool, taken_over: bool = False) -> None:
        self._schedule, self._exact, self._taken_over = schedule, exact or taken_over, taken_over
        self._length = schedule.end - schedule.begin
        self._elapsed = 0.0
        self._since: float | None = None
        self._began = 0.0
        self._lead: float | None = None
        """How long the player took to get going. A freeze ends that much early, to keep iterations even."""
        self.rate = rate
        self.iteration = 0
        self.playing = False
        self.phase = Phase.STARTING

    def start(self, now: float, *, playing: bool, position: float | None = None) -> list[Command]:
        self.playing, self._began, self._lead = playing, now, None if playing else 0.0
        if self._period <= 0:
            return self._finish()
        return self._cue(0.0) if position is None else self.seek(now, position)

    def under_way(self, now: float) -> None:
        """The player has done as RUN said, so its time counts from `now`, which may be yet to come."""
        if self.phase is Phase.STARTING and self.playing:
            self.phase, self._since = Phase.RUNNING, now
            if self._lead is None:
                self._lead = min(now - self._began, _LONGEST_LEAD)

    def pause(self, now: float) -> list[Command]:
        if not self.playing or self.phase is Phase.OVER:
            return []
        self._elapsed, self._since, self.playing = self._elapsed_at(now), None, False
        if self.phase is Phase.FROZEN:
            return []
        self.phase = Phase.STARTING
        return [Step.HALT]

    def resume(self, now: float) -> list[Command]:
        if self.playing or self.phase is Phase.OVER:
            return []
        self.playing = True
        if self.phase is Phase.FROZEN:
            self._since = now
            return []
        return [Step.RUN]

    def seek(self, now: float, position: float) -> list[Command]:
        if self.phase is Phase.OVER:
            return []
        return self._cue(min(self._offset_of(position), self._reach))

    def skip(self, seconds: float) -> Cue | None:
        """Before the player runs, leave out so much real time. None if no media would then be left to play."""
        offset = self._elapsed + seconds * abs(self.rate)
        if self.iteration + 1 < self._schedule.repeat:
            offset %= self._period
        return self._stand_at(offset) if offset < self._reach else None

    def seconds_left(self) -> float:
        """Of this iteration, in real time from where the player was last cued or paused."""
        return (self._period - self._elapsed) / abs(self.rate)

    def set_rate(self, now: float, rate: float) -> list[Command]:
        position, elapsed, turns = self.position(now), self._elapsed_at(now), rate * self.rate < 0
        self.rate = rate
        if self.phase is Phase.FROZEN and not turns:
            self._elapsed, self._since = elapsed, now if self.playing else None
            return []
        return self.seek(now, position)

    def synchronise(self, now: float, position: float) -> None:
        """Take the player's own word for where it is."""
        if self.phase is Phase.RUNNING and now >= (self._since or 0):
            self._elapsed, self._since = self._offset_of(position), now

    def media_ended(self, now: float) -> list[Command]:
        """The player has reached `until`, or the end of the media."""
        if self.phase in (Phase.FROZEN, Phase.OVER):
            return []
        if self._taken_over:
            return self._finish()
        elapsed = self._elapsed_at(now)
        if self._length == math.inf and (self._reach == math.inf or elapsed < self._reach - 0.25):
            self._length = elapsed
        return self._freeze(now)

    def player_repeated(self, now: float) -> list[Command]:
        """A player that has taken over has begun its next iteration."""
        if self.phase is Phase.OVER or not self._taken_over:
            return []
        if self._length == math.inf and self._schedule.duration is None:
            self._length = self._elapsed_at(now)
        if self.iteration + 1 >= self._schedule.repeat:
            return self._finish()
        self.iteration += 1
        if self.phase is Phase.RUNNING:  # Otherwise a seek or a pause has overtaken the news.
            self._elapsed, self._since = 0.0, now
        return [Step.REPEATED]

    def deadline(self) -> float | None:
        """When `tick` must be called."""
        if self._since is None:
            return None
        if self.phase is Phase.FROZEN or (self._taken_over and self._limit < self._period):
            target = self._limit
        elif not self._exact:
            target = self._reach
        else:
            return None
        due = self._since + (target - self._elapsed) / abs(self.rate)
        if self.iteration + 1 < self._schedule.repeat:
            lead = (self._lead or 0) if self.phase is Phase.FROZEN else 0
            due = max(due - lead, self._began + _SHORTEST_ITERATION)
        return due if due < math.inf else None

    def tick(self, now: float) -> list[Command]:
        due = self.deadline()
        if due is None or now < due - _EPSILON:
            return []
        if self.phase is Phase.RUNNING and not self._taken_over:
            return [Step.HALT, *self._freeze(now)]
        if self.iteration + 1 >= self._schedule.repeat or self._period <= 0:
            return self._finish()
        self.iteration, self._began = self.iteration + 1, now
        self._lead = None
        return [Step.REPEATED, *self._cue(0.0)]

    def position(self, now: float) -> float:
        """Absolute seconds in the media."""
        return self._at(min(self._elapsed_at(now), self._length))

    @property
    def _period(self) -> float:
        return self._length if self._schedule.duration is None else self._schedule.duration

    @property
    def _limit(self) -> float:
        """How long this iteration lasts: a fractional repeat count shortens the last one."""
        return self._period * min(self._schedule.repeat - self.iteration, 1)

    @property
    def _reach(self) -> float:
        """How much of the media this iteration plays."""
        return min(self._length, self._limit)

    @property
    def _backwards(self) -> bool:
        turned = self._schedule.palindrome and self.iteration % 2 == 1
        return self._schedule.end < math.inf and (self.rate < 0) != turned

    def _at(self, offset: float) -> float:
        return self._schedule.end - offset if self._backwards else self._schedule.begin + offset

    def _offset_of(self, position: float) -> float:
        offset = self._schedule.end - position if self._backwards else position - self._schedule.begin
        return max(offset, 0.0)

    def _elapsed_at(self, now: float) -> float:
        return self._elapsed + (0 if self._since is None else max(now - self._since, 0) * abs(self.rate))

    def _cue(self, offset: float) -> list[Command]:
        return [self._stand_at(offset), *[Step.RUN] * self.playing]

    def _stand_at(self, offset: float) -> Cue:
        self.phase, self._elapsed, self._since = Phase.STARTING, offset, None
        open_ended = self._reach == math.inf or (self._schedule.end == math.inf and self._reach >= self._length)
        rate = -abs(self.rate) if self._backwards else abs(self.rate)
        return Cue(self._at(offset), None if open_ended else self._at(self._reach), rate)

    def _freeze(self, now: float) -> list[Command]:
        self.phase, self._elapsed, self._since = Phase.FROZEN, self._reach, now if self.playing else None
        return self.tick(now)

    def _finish(self) -> list[Command]:
        self.phase, self._since = Phase.OVER, None
        return [Step.FINISHED]
