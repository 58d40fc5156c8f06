"""What an animation has shown and when, and the loop that it goes round if it has been seen to repeat."""

import bisect
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)

_SLACK = 1e-9
_TRUSTED_AFTER = 3000
"""Changes of picture. One that repeats a few times and then stops is not to be taken for an endless loop."""


class Recording(Generic[T]):
    """Pictures in order of time. Each lasts until the next, and the last until `end`."""

    def __init__(self) -> None:
        self.end = 0.0
        self.seen: dict[T, T] = {}
        """Each picture once, so that equal ones share their memory."""
        self.times: list[float] = []
        self._pictures: list[T] = []
        self._loop_start: float | None = None
        self._next_search = _TRUSTED_AFTER

    @property
    def loops(self) -> bool:
        """Whether it goes round from now on, so that nothing more need be added."""
        return self._loop_start is not None

    def add(self, picture: T) -> None:
        """This is on show from `end`."""
        if self._pictures and picture == self._pictures[-1]:
            return
        self.times.append(self.end)
        self._pictures.append(self.seen.setdefault(picture, picture))
        if len(self.times) > self._next_search:
            self._next_search += self._next_search // 2
            self._find_loop()

    def loop_whole(self) -> None:
        """Take all that there is for one round."""
        self._loop_start = 0.0

    def reaches(self, position: float) -> bool:
        return self.loops or (bool(self.times) and self.end > position + _SLACK)

    def at(self, position: float) -> tuple[T, float]:
        """The picture at these seconds, and when it is over."""
        skipped = 0.0
        if self._loop_start is not None and position + _SLACK >= self.end > self._loop_start:
            length = self.end - self._loop_start
            skipped = (position + _SLACK - self._loop_start) // length * length
        index = max(bisect.bisect_right(self.times, position - skipped + _SLACK) - 1, 0)
        over = self.times[index + 1] if index + 1 < len(self.times) else self.end
        return self._pictures[index], over + skipped

    def _find_loop(self) -> None:
        """It loops if, after a lead-in of a quarter at most, the same round has been seen twice or more."""
        lengths = (round(later - time, 6) for time, later in pairwise(self.times))
        steps = list(zip(map(id, self._pictures), lengths, strict=False))[len(self.times) // 4 :]
        period = _shortest_period(steps)
        if 2 * period <= len(steps):
            self._loop_start = self.times[-1 - period]


def _shortest_period(items: Sequence[object]) -> int:
    """In linear time, from the longest proper prefix that is also a suffix, as Knuth, Morris and Pratt do."""
    borders = [0] * len(items)
    for index in range(1, len(items)):
        border = borders[index - 1]
        while border and items[index] != items[border]:
            border = borders[border - 1]
        borders[index] = border + (items[index] == items[border])
    return len(items) - borders[-1]
