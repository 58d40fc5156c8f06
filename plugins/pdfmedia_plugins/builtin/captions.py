"""The text of a subtitle track at any time, in either direction."""

import itertools
from collections.abc import Callable, Iterator
from typing import Protocol

from pdfmedia.plugin import Reporter

from .._shared.survey import EPSILON
from .cues import SubtitleCue

_STEP = 1.0
"""How far ahead the track is read."""
_MOST_CUES = 256
"""Within a step."""


class SubtitleTrack(Protocol):
    """An open track: a file beside the clip, a stream within it, or a list of HLS."""

    def during(self, low: float, high: float, cancelled: Callable[[], bool]) -> Iterator[SubtitleCue]:
        """The cues that show at some time between these two, the earliest first."""

    def close(self) -> None: ...


class Captions:
    """What one track shows. It is opened when first needed."""

    def __init__(self, open_track: Callable[[], SubtitleTrack], report: Reporter) -> None:
        self._open, self._report = open_track, report
        self._track: SubtitleTrack | None = None
        self.has_failed = False

    def close(self) -> None:
        if self._track:
            self._track.close()

    def give_up(self, error: Exception) -> None:
        self.has_failed = True
        self._report.notice(f"The subtitles cannot be read, so the clip plays without them. {error}")

    def between(self, start: float, end: float, cancelled: Callable[[], bool]) -> Iterator[tuple[float, str]]:
        """The text, with the seconds from `start` at which it is due. The same may come several times."""
        time, way = start, 1 if start <= end else -1
        while not self.has_failed:
            now = time + way * EPSILON
            cues = self._during(min(time, time + way * _STEP), max(time, time + way * _STEP), cancelled)
            texts = dict.fromkeys(cue.text for cue in cues if cue.text and cue.start <= now < cue.end)
            yield abs(time - start), "\n".join(texts)
            changes = (way * (edge - time) for cue in cues for edge in (cue.start, cue.end))
            time += way * min((each for each in changes if EPSILON < each < _STEP), default=_STEP)
            if way * (end - time) <= EPSILON:
                return

    def _during(self, low: float, high: float, cancelled: Callable[[], bool]) -> list[SubtitleCue]:
        self._track = self._track or self._open()
        return list(itertools.islice(self._track.during(low, high, cancelled), _MOST_CUES))
