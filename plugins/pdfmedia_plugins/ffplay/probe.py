"""What ffprobe tells of a clip."""

import bisect
import contextlib
import json
import re
import subprocess
from collections.abc import Generator, Iterator
from fractions import Fraction
from typing import IO, Any

from pdfmedia.plugin import MediaInfo, PlayerError, Request, check_picture

from .._shared.ogg_pages import link_starts
from .._shared.tracks import Candidate, choose_sound
from .launch import INPUT_LIMITS, start

Stream = dict[str, Any]

EPSILON = 1e-3
"""Time stamps are rounded, in Matroska to milliseconds."""

_BARE_FORMATS = ("mpegvideo", "m4v", "h264")
"""Their duration is a guess from the stated bit rate, and can be far out."""
_ESTIMATED_FORMATS = ("mp3", "aac")
_FROM_ZERO_FORMATS = ("matroska", "flv")
"""Their duration counts from time stamp 0, however late the first frame is."""
_VARIABLE_FORMATS = ("mov", "matroska", "flv", "asf")
_LATE_START = 0.25
_REORDERED = 16
"""A frame is stored at most this many places from where it is shown."""


class Probe:
    """`video` and `sound` are the streams to play, in ffprobe's words."""

    def __init__(self, url: str, request: Request) -> None:
        self._url, self._request = url, request
        sections = "-show_program_version", "-show_format", "-show_streams", "-show_chapters"
        with self._ask("-of", "json", *sections) as answer:
            found = json.loads(answer.read().decode(errors="replace") or "{}")
        self.video, self.sound = _choose(found.get("streams", ()), request)
        self._played = [each for each in (self.video, self.sound) if each]
        if not self._played:
            raise PlayerError("The media is damaged or in an unknown format.")
        if any("codec_name" not in each for each in self._played):
            raise PlayerError("There is no decoder for the media.")
        if self.video:
            check_picture(self.video.get("width", 0), self.video.get("height", 0))
        self.build: str = found["program_version"].get("configuration", "")
        self.format: str = found["format"]["format_name"].partition(",")[0]
        if self.format == "ogg" and len(link_starts(request.source)) > 1:
            raise PlayerError("The media is several Ogg files joined together, and ffplay would play only one.")
        self.is_indexed = self.format in ("mov", "matroska")
        self.origin = float(found["format"].get("start_time", 0))
        """The time stamp at which the media starts."""
        chapters = reversed(found.get("chapters", ()))
        self.info = MediaInfo(
            self._duration(float(found["format"].get("duration", 0))),
            bool(self.video),
            _rate(self.video["r_frame_rate"]) if self.video else None,
            {each.get("tags", {}).get("title", ""): max(float(each["start_time"]), 0) for each in chapters},
        )

    def frame_time(self, start: float, count: int) -> float | None:
        """As in `Playback`."""
        video = self.video
        if not video or self.format not in _VARIABLE_FORMATS:
            return None
        if self.format == "mov" and video["r_frame_rate"] == video["avg_frame_rate"]:
            return None
        times, later = [], 0
        with contextlib.closing(self._packets(video, start if self.is_indexed else 0)) as packets:
            for time, _ in packets:
                if time is None:
                    return None
                times.append(time)
                later += time > start + EPSILON
                if later > count + _REORDERED:
                    break
        times.sort()
        place = max(bisect.bisect_right(times, start + EPSILON) - 1, 0) + count
        return max(times[place], 0) if place < len(times) else self.info.duration

    def _duration(self, stated: float) -> float | None:
        """The media ends with the streams that are played, though another may be longer."""
        stated = 0 if self.format in _BARE_FORMATS else max(stated, 0)
        is_unsure = not stated or self.format in _ESTIMATED_FORMATS
        if is_unsure and self._request.needs_duration and self._request.source.size():
            return max(map(self._measure, self._played)) or None
        if self.format in _FROM_ZERO_FORMATS and _LATE_START < self.origin < stated:
            stated -= self.origin
        ends = [self.stated_end(each) for each in self._played]
        return (min(stated, max(ends)) if min(ends) > 0 else stated) or None

    def stated_end(self, stream: Stream) -> float:
        """0 if the format does not say."""
        if self.format == "mov" and "duration" in stream:
            return float(stream.get("start_time", 0)) + float(stream["duration"]) - self.origin
        found = re.fullmatch(r"(\d{1,4}):(\d\d):(\d\d\.\d+)", stream.get("tags", {}).get("DURATION", ""))
        return int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3]) - self.origin if found else 0

    def _measure(self, stream: Stream) -> float:
        end = 0.0
        for time, length in self._packets(stream, 0):
            end = end + length if time is None or self.format in _BARE_FORMATS else max(end, time + length)
        return end

    def _packets(self, stream: Stream, start: float) -> Generator[tuple[float | None, float], None, None]:
        """Their times and lengths, from the key frame before `start`."""
        options = ["-select_streams", str(stream["index"]), "-show_entries", "packet=pts_time,duration_time"]
        options += ["-read_intervals", f"{start + self.origin:.6f}"] if start else []
        with self._ask("-of", "csv", *options) as answer:
            for line in answer:
                if line.startswith(b"packet,"):
                    time, length = (None if b"N/A" in each else float(each) for each in line.split(b",")[1:3])
                    yield None if time is None else time - self.origin, length or 0

    @contextlib.contextmanager
    def _ask(self, *options: str) -> Iterator[IO[bytes]]:
        command = ["ffprobe", "-v", "error", *INPUT_LIMITS, *options, self._url]
        child = start(
            command, self._url, self._request, screen=False, loudspeaker=False, stdout=subprocess.PIPE
        )
        assert child.process.stdout
        with child.process.stdout, contextlib.closing(child):
            yield child.process.stdout


def _choose(streams: list[Stream], request: Request) -> tuple[Stream | None, Stream | None]:
    """Cover art is no video."""
    videos = [s for s in streams if s.get("codec_type") == "video" and not s["disposition"]["attached_pic"]]
    sounds = [s for s in streams if s.get("codec_type") == "audio"]
    sound = choose_sound([_candidate(*each) for each in enumerate(sounds)], request.preferences)
    video = max(videos, key=lambda each: each["disposition"]["default"], default=None)
    return video, sounds[sound.id] if sound else None


def _candidate(number: int, stream: Stream) -> Candidate:
    tags, flags = stream.get("tags", {}), frozenset(name for name, on in stream["disposition"].items() if on)
    return Candidate(number, tags.get("language", ""), tags.get("title") or tags.get("name", ""), flags)


def _rate(fraction: str) -> float | None:
    return None if fraction.endswith("/0") else float(Fraction(fraction)) or None
