"""The subtitles of an HLS stream: WebVTT in segments, each of which is fetched when its time comes."""

import bisect
import functools
import re
from collections.abc import Callable, Iterator, Mapping

from .cues import SubtitleCue, seconds
from .encodings import decode
from .m3u import Piece, SegmentSeries
from .pieces import Pieces
from .subtitle_files import SubtitleFile

_LARGEST = 1 << 20
_TICKS = 90_000
_MOST_AT_ONCE = 4


class SegmentedSubtitles:
    """One list of WebVTT segments. `origins` is as in `SeriesContainer`."""

    def __init__(
        self,
        pieces: Pieces,
        series: list[SegmentSeries],
        origins: Mapping[int, float],
        notice: Callable[[str], None],
    ) -> None:
        self._pieces, self._origins, self._notice = pieces, origins, notice
        self._segments = [(segment, each) for each in series for segment in each.segments]
        self._read = functools.lru_cache(2 * _MOST_AT_ONCE)(self._read_piece)

    def during(self, low: float, high: float, cancelled: Callable[[], bool]) -> Iterator[SubtitleCue]:
        """A cue stands in every segment during which it shows."""
        first = bisect.bisect(self._segments, low, key=lambda entry: entry[0].end)
        for segment, series in self._segments[first : first + _MOST_AT_ONCE]:
            if segment.time < high and not cancelled():
                file, stamp = self._read(segment.piece)
                origin = self._origins.get(series.clock)
                # With no map to the clock, writers count from the beginning of the series.
                shift = series.segments[0].time if stamp is None or origin is None else stamp - origin
                for cue in file.during(low - shift, high - shift, cancelled):
                    yield SubtitleCue(cue.start + shift, cue.end + shift, cue.text)

    def close(self) -> None:
        self._read.cache_clear()

    def _read_piece(self, piece: Piece) -> tuple[SubtitleFile, float | None]:
        """Its cues, and the media's time stamp at their time 0 if it says so."""
        text = decode(self._pieces.open(piece).read_at(0, _LARGEST))
        ticks = re.search(r"^X-TIMESTAMP-MAP=.*MPEGTS:(\d{1,12})", text, re.MULTILINE)
        local = re.search(r"^X-TIMESTAMP-MAP=.*LOCAL:((?:\d{1,6}:){1,2}\d\d\.\d{3})", text, re.MULTILINE)
        stamp = int(ticks[1]) / _TICKS - (seconds(local[1]) if local else 0) if ticks else None
        return SubtitleFile(text or "WEBVTT", self._notice), stamp
