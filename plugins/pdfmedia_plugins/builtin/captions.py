"""The text of a subtitle track at any time, in either direction."""

import itertools
from collections.abc import Callable, Iterator

from pdfmedia.plugin import Reporter

from .._shared.container import Container
from .._shared.survey import EPSILON
from .cues import SubtitleCue
from .subtitle_files import SubtitleFile
from .subtitle_streams import SubtitleStream

_STEP = 1.0
"""How far ahead the track is read."""
_MOST_CUES = 256
"""Within a step."""


class Captions:
    """One track, which is opened when first needed: a subtitle file, or the stream `number` of a container."""

    def __init__(
        self, open_track: Callable[[], Container | SubtitleFile], number: int, report: Reporter
    ) -> None:
        self._open, self._number, self._report = open_track, number, report
        self._track: SubtitleFile | SubtitleStream | None = None
        self._failed = False

    def close(self) -> None:
        if self._track:
            self._track.close()

    def give_up(self, error: Exception) -> None:
        self._failed = True
        self._report.notice(f"The subtitles cannot be read, so the clip plays without them. {error}")

    def between(self, start: float, end: float, cancelled: Callable[[], bool]) -> Iterator[tuple[float, str]]:
        """The text, with the seconds from `start` at which it is due. The same may come several times."""
        time, way = start, 1 if start <= end else -1
        while not self._failed:
            now = time + way * EPSILON
            cues = self._during(min(time, time + way * _STEP), max(time, time + way * _STEP), cancelled)
            texts = dict.fromkeys(cue.text for cue in cues if cue.text and cue.start <= now < cue.end)
            yield abs(time - start), "\n".join(texts)
            changes = (way * (edge - time) for cue in cues for edge in (cue.start, cue.end))
            time += way * min((each for each in changes if EPSILON < each < _STEP), default=_STEP)
            if way * (end - time) <= EPSILON:
                return

    def _during(self, low: float, high: float, cancelled: Callable[[], bool]) -> list[SubtitleCue]:
        if self._track is None:
            opened = self._open()
            self._track = opened if isinstance(opened, SubtitleFile) else SubtitleStream(opened, self._number)
            if isinstance(opened, SubtitleFile) and opened.notice:
                self._report.notice(opened.notice)
        return list(itertools.islice(self._track.during(low, high, cancelled), _MOST_CUES))
