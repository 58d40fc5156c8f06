"""Telling a playlist from a media file, and playing a plain list's files one after another."""

import contextlib
import itertools
import math
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from pdfmedia.plugin import PdfMediaError, PlayerError, Preferences, Request, Source, sniff

from .._shared.tracks import Candidate, choose_sound
from .contents import Contents, FileContents
from .demux import Leg
from .hls import open_hls, read_list
from .pieces import OpenNamed

_M3U = "application/vnd.apple.mpegurl"
_NAMED_AS_LIST = re.compile(rb"\.m3u8?(\?|$)", re.IGNORECASE)
_MOST_FILES = 200
"""Each is looked at before the clip starts, since the lengths that such lists give are rough or missing."""
_AT_ONCE = 4


def open_playlist(request: Request) -> Contents | None:
    """None if the clip is no playlist."""
    sniffed = sniff(request.source) if request.open_named else None
    if request.open_named is None or not (
        sniffed == _M3U if sniffed else "mpegurl" in (request.content_type or "")
    ):
        return None
    return _Opener(request.report.notice).open_list(request.source, request.open_named, _AT_ONCE)


class _Opener:
    """Opens the lists of one clip, and counts the files in them all."""

    def __init__(self, notice: Callable[[str], None]) -> None:
        self._notice, self._files = notice, 0

    def open_list(self, source: Source, open_named: OpenNamed, at_once: int = 1) -> Contents:
        playlist = read_list(source)
        if playlist.is_hls:
            return open_hls(playlist, open_named, self._notice)
        self._files += len(playlist.names)
        if self._files > _MOST_FILES:
            raise PlayerError(f"The playlist names more files than the limit of {_MOST_FILES}.")
        names = list(dict.fromkeys(playlist.names))
        with ThreadPoolExecutor(at_once, "pdfmedia-builtin") as threads:
            found = dict(zip(names, threads.map(partial(self._look, open_named), names), strict=True))
        files = [each for name in playlist.names if isinstance(each := found[name], Contents)]
        failures = [each for each in found.values() if isinstance(each, str)]
        if not files:
            raise PlayerError(failures[0] if failures else "The playlist names nothing to play.")
        for failure in failures:
            self._notice(f"Part of the playlist is left out. {failure}")
        return files[0] if len(files) == 1 else Succession(self._up_to_an_endless_one(files))

    def _look(self, open_named: OpenNamed, name: bytes) -> Contents | str:
        """What the file holds, or why it cannot be played."""
        try:
            source = open_named(name)
            sniffed = sniff(source)
            if sniffed == _M3U or (sniffed is None and _NAMED_AS_LIST.search(name)):
                return self.open_list(source, partial(open_named, name))
        except PdfMediaError as error:
            return str(error)
        try:
            with contextlib.closing(FileContents(source, measure=False)) as contents:
                if contents.duration:
                    return contents
            with contextlib.closing(FileContents(source, measure=True)) as contents:
                return contents
        except PdfMediaError as error:
            return f"'{name.rpartition(b'/')[2].decode('utf-8', 'replace')[:100]}' cannot be played. {error}"

    def _up_to_an_endless_one(self, files: list[Contents]) -> list[Contents]:
        count = next((number for number, each in enumerate(files, 1) if each.duration is None), len(files))
        if count < len(files):
            self._notice("Part of the playlist is left out. It comes after a stream that has no known length.")
        return files[:count]


class Succession(Contents):
    """Several clips, one after another, each with its default sound. Their formats may differ."""

    def __init__(self, files: list[Contents]) -> None:
        times = list(itertools.accumulate((each.duration or math.inf for each in files), initial=0.0))
        self._files = list(zip(files, times, times[1:], strict=False))
        self.has_picture = any(each.has_picture for each in files)
        self.sounds = [Candidate(0)] if any(each.sounds for each in files) else []
        self.duration = times[-1] if times[-1] < math.inf else None

    def picture_legs(self, offset: float = 0) -> list[Leg]:
        return self._legs(offset, lambda file, time: file.picture_legs(time) if file.has_picture else [])

    def sound_legs(self, track: int, offset: float = 0) -> list[Leg]:
        def legs(file: Contents, time: float) -> list[Leg]:
            sound = choose_sound(file.sounds, Preferences())
            return file.sound_legs(sound.id, time) if sound else []

        return self._legs(offset, legs)

    def _legs(self, offset: float, of_file: Callable[[Contents, float], list[Leg]]) -> list[Leg]:
        return [
            leg
            for file, time, end in self._files
            for leg in of_file(file, offset + time) or [Leg(offset + time, None, end=offset + end)]
        ]
