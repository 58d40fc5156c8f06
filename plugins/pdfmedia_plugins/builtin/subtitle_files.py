"""SubRip and WebVTT files beside a clip: what their names say, and their cues by time."""

import bisect
import math
from collections import defaultdict
from collections.abc import Callable, Iterator

from pdfmedia.plugin import PlayerError, Source

from .._shared.tracks import Candidate, standard_tag
from .cue_text import plain
from .cues import SubtitleCue, read_cues
from .encodings import decode

_LARGEST = 8 << 20
_FLAGS = {"forced": "forced", "default": "default", "sdh": "hearing_impaired", "cc": "hearing_impaired"}
_LINES_NAMED = 10


def describe(number: int, name: str) -> Candidate:
    """The track for a name such as `clip.de.forced.srt`. The words that are no language make the title."""
    words = name.split(".")[1:-1]
    flags = frozenset(_FLAGS[word.lower()] for word in words if word.lower() in _FLAGS)
    language = next((word for word in words if word.lower() not in _FLAGS and standard_tag(word)), "")
    return Candidate(number, language, " ".join(word for word in words if word != language), flags)


def open_subtitles(source: Source, notice: Callable[[str], None], *languages: str) -> "SubtitleFile":
    """`languages` are those that the text is likely to be in, the likeliest first."""
    data = source.read_at(0, _LARGEST + 1)
    if len(data) > _LARGEST:
        raise PlayerError(f"The file is past the limit of {_LARGEST >> 20} MB.")
    return SubtitleFile(decode(data, next(filter(None, map(standard_tag, languages)), "")), notice)


class SubtitleFile:
    """The cues of a file. Those of any time are found without a look at the others."""

    def __init__(self, text: str, notice: Callable[[str], None]) -> None:
        cues, bad_lines, self._webvtt = read_cues(text)
        if not (cues or bad_lines or self._webvtt):
            raise PlayerError("The file is neither SubRip nor WebVTT.")
        if bad_lines:
            notice(_skipped(bad_lines))
        self._by_length: defaultdict[float, list[tuple[float, int, SubtitleCue]]] = defaultdict(list)
        """Under the power of two that their length is below, which bounds how far back to look."""
        for start, place, cue in sorted((cue.start, place, cue) for place, cue in enumerate(cues)):
            self._by_length[2 ** math.frexp(cue.end - start)[1]].append((start, place, cue))

    def during(self, low: float, high: float, cancelled: Callable[[], bool]) -> Iterator[SubtitleCue]:
        """The cues that show at some time between these two, the earliest first."""
        near = (
            entry
            for length, entries in self._by_length.items()
            for entry in entries[bisect.bisect(entries, (low - length,)) : bisect.bisect(entries, (high,))]
        )
        for _, _, cue in sorted(near):
            if cue.end > low:
                yield cue._replace(text=plain(cue.text, webvtt=self._webvtt))

    def close(self) -> None:
        self._by_length.clear()


def _skipped(lines: list[int]) -> str:
    if len(lines) == 1:
        return f"A subtitle is left out: its times cannot be read, in line {lines[0]} of its file."
    named = ", ".join(map(str, lines[:_LINES_NAMED])) + " and others" * (len(lines) > _LINES_NAMED)
    return f"{len(lines)} subtitles are left out: their times cannot be read, in lines {named} of their file."
