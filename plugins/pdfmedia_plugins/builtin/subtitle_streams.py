"""The cues of a subtitle stream within a clip, read from about the time that is being played."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import av

from .._shared.container import Container
from .._shared.matroska import stated_spans
from .._shared.survey import EPSILON
from .cue_text import LONGEST, plain, tidy
from .cues import SubtitleCue

_LOOK_BACK = 20.0
"""Cues are kept for this long. After a seek they are read from twice as far back, to find those that last."""
_INTERLEAVING = 2.0
"""How much later than the picture and sound of its time a cue may be stored."""
_UNSTATED_LENGTH = 4.0


class SubtitleStream:
    """One stream of a container, which it owns. Only the cues about the time last asked for are held."""

    def __init__(self, container: Container, number: int) -> None:
        self._container, self._number = container, number
        self._reader: Iterator[SubtitleCue] = iter(())
        self._cues: list[SubtitleCue] = []
        self._from, self._to = math.inf, -math.inf
        """Every cue that is on show between these times is in `_cues`."""
        self._long: list[tuple[float, float]] | None = None

    def close(self) -> None:
        self._container.close()

    def during(self, low: float, high: float, cancelled: Callable[[], bool]) -> Iterator[SubtitleCue]:
        """The cues that show at some time between these two, the earliest first."""
        if not self._from <= low <= self._to + _LOOK_BACK:
            self._from = low - _LOOK_BACK
            self._cues, self._to, self._reader = [], -math.inf, self._read(self._from - _LOOK_BACK)
        self._from = max(self._from, low - _LOOK_BACK)
        self._cues = [cue for cue in self._cues if cue.end > self._from]
        while self._to <= high and not cancelled():
            cue = next(self._reader, SubtitleCue(math.inf, math.inf, ""))
            self._to = max(self._to, cue.start)
            if cue.text:
                self._cues.append(cue)
        return (cue for cue in self._cues if cue.end > low and cue.start < high)

    @property
    def _stream(self) -> Any:
        return self._container.streams("subtitles")[self._number]

    def _read(self, start: float) -> Iterator[SubtitleCue]:
        """In order: the long cues that last past `start`, and all from there on."""
        container = self._container
        can_seek = start > 0 and container.format in ("mov", "matroska")
        for begin in self._long_ones_at(start) if can_seek else ():
            for cue in self._read_on() if container.seek(self._stream, begin + EPSILON) else ():
                if cue.start > begin + EPSILON:
                    break
                yield cue
        if not (can_seek and container.seek(self._stream, start)):
            container.rewind()
        yield from self._read_on()

    def _long_ones_at(self, time: float) -> list[float]:
        """When they begin. MP4's cues never overlap, so a seek finds the one on show however long it is."""
        container = self._container
        if self._long is None:
            spans = stated_spans(container.source) if container.format == "matroska" else ()
            self._long = [
                (begin - container.origin, end - container.origin)
                for begin, end in spans
                if end - begin > _LOOK_BACK
            ]
        return sorted({begin for begin, end in self._long if begin < time < end})

    def _read_on(self) -> Iterator[SubtitleCue]:
        """From where the container stands. Cues with no text tell how far it has got."""
        container, stream = self._container, self._stream
        others = () if container.format == "mov" else (container.streams("audio") + container.streams("video"))
        for packet in container.packets(stream, *others[:1]):
            if packet.stream.index != stream.index:
                if packet.dts is not None:
                    yield SubtitleCue(container.time(packet.stream, packet.dts) - _INTERLEAVING, 0, "")
            elif packet.pts is not None:
                time = container.time(stream, packet.pts)
                end = time + (float((packet.duration or 0) * stream.time_base) or _UNSTATED_LENGTH)
                yield SubtitleCue(
                    time, end, _text(packet) if end > self._from and 0 < packet.size <= LONGEST else ""
                )


def _text(packet: Any) -> str:
    """FFmpeg turns markup into ASS overrides, which PyAV leaves out, and with them any text in braces."""
    data, codec = bytes(packet), packet.stream.name
    if codec in ("srt", "subrip", "webvtt"):
        return plain(data.decode("utf-8", "replace"), webvtt=codec == "webvtt")
    if codec == "mov_text":
        text = data[2 : 2 + int.from_bytes(data[:2])]
        return plain(text.decode("utf-16" if text[:2] == b"\xfe\xff" else "utf-8", "replace"), webvtt=True)
    try:
        lines = [each.dialogue.decode("utf-8", "replace") for each in packet.decode()]
    except av.FFmpegError:
        return ""
    return tidy("\n".join(lines).replace("\u2060", ""))
