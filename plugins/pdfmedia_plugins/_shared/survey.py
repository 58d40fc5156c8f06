"""What a container tells without being decoded: its length, chapters, tracks and the times of its frames."""

import bisect
import itertools
import math
import re
from typing import Any

import av
from av.stream import Disposition

from .container import Container
from .tracks import Candidate

EPSILON = 1e-3
"""Time stamps are rounded, in Matroska to milliseconds."""

_BARE_FORMATS = ("mpegvideo", "m4v", "h264")
"""Their duration is a guess from the stated bit rate, and can be wrong a hundredfold."""
_ESTIMATED_FORMATS = ("mp3", "aac")
_FROM_ZERO_FORMATS = ("matroska", "flv")
"""Some writers count their duration from time stamp 0, and some from the first frame."""
_VARIABLE_FORMATS = ("mov", "matroska", "flv", "asf", "gif", "mpegts")
_TEXT_CODECS = ("mov_text", "srt", "subrip", "ass", "ssa", "webvtt", "text")
_LATE_START = 0.25
_PADDING = 0.1
_REORDERED = 16
"""A frame is stored at most this many places from where it is shown."""


def video_number(container: Container) -> int | None:
    """The video stream to play, if there is one. Cover art and chapter pictures are no video."""
    streams = container.streams("video")
    numbers = [n for n, each in enumerate(streams) if Disposition.attached_pic not in each.disposition]
    return max(numbers, key=lambda n: Disposition.default in streams[n].disposition, default=None)


def duration(container: Container, *, measure: bool = False) -> float | None:
    """The time at which the media ends. With `measure`, media that does not state it is read through."""
    stated = 0 if container.format in _BARE_FORMATS else max(container.input.duration or 0, 0) / av.time_base
    if stated and container.format in _FROM_ZERO_FORMATS and container.origin > _LATE_START:
        played = container.streams("video") + container.streams("audio")
        if played and container.seek(played[0], stated):
            return max(_last_time(container), stated - container.origin) or None
    if measure and (not stated or container.format in _ESTIMATED_FORMATS) and container.source.size():
        container.rewind()
        return _last_time(container) or None
    return container.part.time + stated or None


def _last_time(container: Container) -> float:
    streams = container.streams("video") + container.streams("audio")
    ends = dict.fromkeys((each.index for each in streams), 0.0)
    for packet in container.packets(*streams):
        stream, before = packet.stream, ends[packet.stream.index]
        length = float((packet.duration or 0) * stream.time_base)
        if container.format in _BARE_FORMATS or packet.pts is None:
            ends[stream.index] = before + length
        else:
            ends[stream.index] = max(before, container.time(stream, packet.pts) + length)
    return max(ends.values(), default=0)


def stated_end(container: Container, stream: Any) -> float:
    """Where one stream ends, if the format has an index that says so, or else 0."""
    if container.format in ("mov", "ogg") and stream.duration:
        return container.time(stream, (stream.start_time or 0) + stream.duration)
    if container.format == "matroska":
        if found := re.fullmatch(r"(\d{1,4}):(\d\d):(\d\d\.\d+)", stream.metadata.get("DURATION", "")):
            own = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])
        else:
            own = float("inf") if len(container.input.streams) == 1 else 0
        return min(own, (container.input.duration or 0) / av.time_base) - container.origin
    return 0


def seam(container: Container, duration: float | None, *, timed: bool) -> float:
    """Where the media joins its own beginning in a loop. It is infinite if only playing it will tell.

    Encoders pad the sound to whole packets, so the picture's length counts if the two are close. Sound alone is
    played for as long as it lasts, unless something else, such as its subtitles, must be `timed` with it.
    """
    video = video_number(container)
    if video is None and container.format != "mov" and not timed:
        return math.inf
    stream = container.streams("audio")[0] if video is None else container.streams("video")[video]
    own = stated_end(container, stream)
    return own if duration and own and abs(duration - own) < _PADDING else duration or math.inf


def markers(container: Container) -> dict[str, float]:
    """Of two chapters with one name, the first counts."""
    return {
        each["metadata"].get("title", ""): max(float(each["start"] * each["time_base"]), 0)
        for each in reversed(container.input.chapters())
        if each["time_base"]
    }


def frame_time(container: Container, number: int, start: float, count: int) -> float | None:
    """`Playback.frame_time` for this video stream."""
    stream = container.streams("video")[number]
    if container.format not in _VARIABLE_FORMATS or _has_even_index(stream):
        return None
    if not (start and container.format in ("mov", "matroska") and container.seek(stream, start)):
        container.rewind()
        stream = container.streams("video")[number]
    times: list[float] = []
    end, later = 0.0, 0
    for packet in container.packets(stream):
        if packet.pts is None:
            return None
        times.append(container.time(stream, packet.pts))
        end = max(end, container.time(stream, packet.pts + (packet.duration or 0)))
        later += times[-1] > start + EPSILON
        if later > count + _REORDERED:
            break
    times.sort()
    place = max(bisect.bisect_right(times, start + EPSILON) - 1, 0) + count
    return max(times[place] if place < len(times) else max(end, stated_end(container, stream)), 0)


def _has_even_index(stream: Any) -> bool:
    """Whether every frame is listed and all are equally long, which spares reading them."""
    entries = stream.index_entries
    if len(entries) < 3 or len(entries) != stream.frames:
        return False
    step = entries[1].timestamp - entries[0].timestamp
    return all(b.timestamp - a.timestamp == step for a, b in itertools.pairwise(entries))


def sound_tracks(container: Container) -> list[Candidate]:
    """Those that can be decoded, each with its stream's number."""
    return [_candidate(n, each) for n, each in enumerate(container.streams("audio")) if each.codec_context]


def subtitle_tracks(container: Container) -> list[Candidate]:
    """Those that are text, each with its stream's number."""
    streams = enumerate(container.streams("subtitles"))
    return [_candidate(n, each) for n, each in streams if each.codec_context and each.name in _TEXT_CODECS]


def _candidate(number: int, stream: Any) -> Candidate:
    flags = frozenset(flag.name or "" for flag in Disposition if flag in stream.disposition)
    title = stream.metadata.get("title") or stream.metadata.get("name", "")
    return Candidate(number, stream.language or "", title, flags)
