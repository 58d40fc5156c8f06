"""What all media that moves has in common: a run starts at each seek."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

from pdfmedia.plugin import Playback, PlayerError, Request, Schedule

from .._shared.laps import Lap, Loop
from .._shared.truncation import SHORTFALL, is_truncated
from .pictures import Pictures
from .run import Run

if TYPE_CHECKING:
    from .captions import Captions
    from .sounds import Sounds


class TimedPlayback(Playback):
    """A clip that moves or sounds.

    A subclass sets `info` and `end`, and those of `pictures`, `sounds` and `captions` that the media has.
    """

    exact = True

    def __init__(self, request: Request) -> None:
        self.request = request
        self.pictures: Pictures | None = None
        self.sounds: Callable[[], Sounds] | None = None
        self.captions: Captions | None = None
        self.end = math.inf
        """Where the media joins its own beginning in a loop. Infinite if only playing it will tell."""
        self._run: Run | None = None
        self._loop: Loop | None = None
        self._rate = 1.0

    def take_over(self, schedule: Schedule) -> bool:
        self._loop = Loop.of(schedule, self.info, self.end)
        return self._loop is not None

    def seek(self, position: float, until: float | None) -> None:
        self.cancel_run()
        laps: Callable[[], Iterator[Lap]]
        if self._loop:
            laps = partial(self._loop.laps, position, self._rate < 0, self._loop.done)
        else:
            # A stated duration may be an estimate, so a run to the end goes on for as long as there is media.
            to_the_end = until is None or (until >= (self.info.duration or math.inf) and self._rate > 0)
            laps = [Lap(position, math.inf if until is None or to_the_end else until)].__iter__
        self._run = Run(self.request, laps, abs(self._rate), self._check)
        self._run.prepare(self.pictures, self.sounds() if self.sounds else None, self.captions)

    def cancel_run(self) -> None:
        run, self._run = self._run, None
        if run:
            run.cancel()
        if run and self._loop:
            self._loop.done += run.repeats

    def _check(self, lap: Lap, played: float) -> None:
        expected = abs(min(lap.end, self.info.duration or math.inf) - lap.start)
        if played < expected - SHORTFALL < math.inf and is_truncated(self.request.source):
            raise PlayerError(f"The media is damaged or cut short at {lap.start + played:.1f} s.")
        if not (played or lap.start or (self._run and self._run.has_shown)) and self.info.duration is None:
            raise PlayerError("Nothing in the media can be decoded.")

    def play(self) -> None:
        self.play_at(perf_counter(), False)

    def play_at(self, when: float, in_step: bool) -> None:
        if self._run:
            self._run.play_at(when, in_step)

    def pause(self) -> None:
        if self._run:
            self._run.pause()

    def stop(self) -> None:
        self.cancel_run()

    def set_rate(self, rate: float) -> None:
        self._rate = rate

    def frame_time(self, start: float, count: int) -> float | None:
        return self.pictures.source.frame_time(start, count) if self.pictures else None

    def position(self) -> float | None:
        return self._run.position() if self._run else None

    def redraw(self) -> None:
        if self._run and self.pictures:
            self._run.redraw(self.pictures)
