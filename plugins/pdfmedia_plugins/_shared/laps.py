"""The passes over the media that a repeating clip makes, for a player that runs them without a gap."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from pdfmedia.plugin import MediaInfo, Schedule

_SHORTEST = 0.02


class Lap(NamedTuple):
    """One pass, in the media's seconds. It runs backwards if `end` lies before `start`."""

    start: float
    end: float
    length: float = math.inf
    """Until the next begins. The last picture stays for what is beyond `end`. Infinite: as the media lasts."""

    def lasts(self, played: float) -> float:
        """Its length, given how much media there turned out to be."""
        return max(played, _SHORTEST) if self.length == math.inf else self.length

    def position(self, seconds: float) -> float:
        """Where the media is, so long after the lap began."""
        way = self.end - self.start
        return self.start + math.copysign(min(max(seconds, 0), abs(way)), way)


def with_following(laps: Iterator[Lap]) -> Iterator[tuple[Lap, Lap | None]]:
    """Each lap with the next one, which is None for the last."""
    lap = next(laps, None)
    while lap:
        following = next(laps, None)
        yield lap, following
        lap = following


@dataclass
class Loop:
    """A schedule that a player has taken over, and how many of its iterations are done."""

    schedule: Schedule
    open_ended: bool
    """Whether a whole lap goes on for as long as there is media, since the stated length is a guess."""
    done: int = 0

    @classmethod
    def of(
        cls, schedule: Schedule, info: MediaInfo, media_end: float, shortest: float = _SHORTEST
    ) -> Self | None:
        """None if nothing repeats, or if the laps cannot be timed. `media_end` is infinite if only a guess."""
        open_ended = media_end == math.inf and schedule.end >= (info.duration or math.inf)
        schedule = replace(schedule, end=min(schedule.end, media_end))
        open_ended = open_ended and schedule.duration is None and not schedule.palindrome
        period = schedule.end - schedule.begin if schedule.duration is None else schedule.duration
        if schedule.repeat > 1 and schedule.begin < schedule.end < math.inf and shortest <= period < math.inf:
            return cls(schedule, open_ended)
        return None

    def laps(self, position: float, backwards: bool, done: int) -> Iterator[Lap]:
        """From this position, in the iteration that follows `done` others."""
        schedule = self.schedule
        whole = schedule.end - schedule.begin
        period = whole if schedule.duration is None else schedule.duration
        for number in itertools.count(done):
            if (length := period * min(schedule.repeat - number, 1)) <= 0:
                return
            start, way = (schedule.end, -1) if backwards else (schedule.begin, 1)
            reach = min(whole, length)
            skipped = min(max(way * (position - start), 0), reach) if number == done else 0
            if self.open_ended and length == period and not backwards:
                yield Lap(start + skipped, math.inf)
            else:
                yield Lap(start + way * skipped, start + way * reach, length - skipped)
            backwards ^= schedule.palindrome
