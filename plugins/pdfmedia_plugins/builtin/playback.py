"""What all media that moves has in common: a run starts at each seek."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from pdfmedia.plugin import Playback, Request

from .._shared.truncation import SHORTFALL, is_truncated
from .pictures import Pictures
from .run import Audio, Run

if TYPE_CHECKING:
    from .captions import Captions


class TimedPlayback(Playback):
    """A subclass sets `info`, and those of `pictures`, `audio` and `captions` that the media has."""

    exact = True

    def __init__(self, request: Request) -> None:
        self.request = request
        self.pictures: Pictures | None = None
        self.audio: Callable[[], Audio] | None = None
        self.captions: Captions | None = None
        self._run: Run | None = None
        self._start, self._rate = 0.0, 1.0

    def seek(self, position: float, until: float | None) -> None:
        self.cancel_run()
        duration = self.info.duration or math.inf
        # A stated duration may be an estimate, so a run to the end goes on for as long as there is media.
        end = math.inf if until is None or (until >= duration and self._rate > 0) else until
        expected = abs(min(end, duration) - position)
        self._start = position
        self._run = Run(self.request, position, end, abs(self._rate), partial(self._over, position, expected))
        self._run.start(self.pictures, self.audio, self.captions)

    def cancel_run(self) -> None:
        if self._run:
            self._run.cancel()

    def _over(self, start: float, expected: float, played: float) -> None:
        report = self.request.report
        if played < expected - SHORTFALL < math.inf and is_truncated(self.request.source):
            report.failed(f"The media is damaged or cut short at {start + played:.1f} s.")
        elif not played and not start and not (self._run and self._run.shown) and self.info.duration is None:
            report.failed("Nothing in the media can be decoded.")
        else:
            report.ended()

    def play(self) -> None:
        if self._run:
            self._run.pace.set_running(True)

    def pause(self) -> None:
        if self._run:
            self._run.pace.set_running(False)

    def stop(self) -> None:
        self.cancel_run()
        self._run = None

    def set_rate(self, rate: float) -> None:
        self._rate = rate

    def frame_time(self, start: float, count: int) -> float | None:
        return self.pictures.source.frame_time(start, count) if self.pictures else None

    def position(self) -> float | None:
        return self._start + max(self._run.pace.now(), 0) * self._rate if self._run else None

    def redraw(self) -> None:
        if self._run and self.pictures:
            self._run.redraw(self.pictures)
