"""The text of a subtitle track at any time, in either direction. FFmpeg reads the formats."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import av

from pdfmedia.plugin import Reporter

from .._shared.container import Container
from .._shared.survey import EPSILON

_LOOK_BACK = 20.0
"""A cue that overlaps a later one is found after a seek if it began at most this long before."""
_STEP = 1.0
"""How far ahead the track is read."""
_INTERLEAVING = 2.0
"""How much later than the picture and sound of its time a cue may be stored."""
_UNSTATED_LENGTH = 4.0
_LONGEST_TEXT = 4096


class _Cue(NamedTuple):
    start: float
    end: float
    text: str


class Captions:
    """One track, which is opened when first needed. Only the cues about the time being played are held."""

    def __init__(self, open_container: Callable[[], Container], number: int, report: Reporter) -> None:
        self._open, self._number, self._report = open_container, number, report
        self._container: Container | None = None
        self._reader: Iterator[_Cue] = iter(())
        self._cues: list[_Cue] = []
        self._from, self._to = math.inf, -math.inf
        """Every cue that is on show between these times is in `_cues`."""
        self._failed = False

    def close(self) -> None:
        if self._container:
            self._container.close()

    def give_up(self, error: Exception) -> None:
        self._failed = True
        self._report.notice(f"The subtitles cannot be read, so the clip plays without them. {error}")

    def between(self, start: float, end: float, cancelled: Callable[[], bool]) -> Iterator[tuple[float, str]]:
        """The text, with the seconds from `start` at which it is due. The same may come several times."""
        time, way = start, 1 if start <= end else -1
        while not self._failed:
            self._cover(time - _STEP, time + _STEP, cancelled)
            now = time + way * EPSILON
            texts = dict.fromkeys(cue.text for cue in self._cues if cue.start <= now < cue.end)
            yield abs(time - start), "\n".join(texts)
            changes = (way * (edge - time) for cue in self._cues for edge in (cue.start, cue.end))
            time += way * min((each for each in changes if EPSILON < each < _STEP), default=_STEP)
            if way * (end - time) <= EPSILON:
                return

    def _cover(self, low: float, high: float, cancelled: Callable[[], bool]) -> None:
        if not self._from <= low <= self._to + _LOOK_BACK:
            self._from = low - _LOOK_BACK
            self._cues, self._to, self._reader = [], -math.inf, self._read(self._from - _LOOK_BACK)
        self._from = max(self._from, low - _LOOK_BACK)
        self._cues = [cue for cue in self._cues if cue.end > self._from]
        while self._to <= high and not cancelled():
            cue = next(self._reader, _Cue(math.inf, math.inf, ""))
            self._to = max(self._to, cue.start)
            if cue.text and cue.end > self._from:
                self._cues.append(cue)

    def _read(self, start: float) -> Iterator[_Cue]:
        """Cues in order. Where streams are interleaved, empty ones tell how far the others have got."""
        self._container = container = self._container or self._open()
        can_seek = start > 0 and container.format in ("mov", "matroska")
        if not (can_seek and container.seek(container.streams("subtitles")[self._number], start)):
            container.rewind()
        stream = container.streams("subtitles")[self._number]
        others = () if container.format == "mov" else (container.streams("audio") + container.streams("video"))
        for packet in container.packets(stream, *others[:1]):
            if packet.stream.index != stream.index:
                if packet.dts is not None:
                    yield _Cue(container.time(packet.stream, packet.dts) - _INTERLEAVING, 0, "")
            elif packet.pts is not None:
                time = container.time(stream, packet.pts)
                length = float((packet.duration or 0) * stream.time_base) or _UNSTATED_LENGTH
                yield _Cue(time, time + length, _text(packet))


def _text(packet: Any) -> str:
    """FFmpeg turns the markup of every format into ASS overrides, and PyAV leaves those out."""
    try:
        subtitles = packet.decode() if 0 < packet.size <= _LONGEST_TEXT else ()
    except av.FFmpegError:
        return ""
    lines = (line for each in subtitles for line in each.dialogue.decode("utf-8", "replace").splitlines())
    return "\n".join(filter(None, (" ".join(line.replace("\u2060", "").split()) for line in lines)))
