"""An HLS stream as a clip: one of its qualities, with the sound and subtitles that go with it."""

import contextlib
import functools
from collections.abc import Callable
from functools import partial

from pdfmedia.plugin import PdfMediaError, PlayerError, Source

from .._shared import survey
from .._shared.container import Container
from .._shared.tracks import Candidate
from .captions import SubtitleTrack
from .contents import Contents
from .demux import Leg
from .hls_subtitles import SegmentedSubtitles
from .m3u import Playlist, SegmentSeries
from .pieces import OpenNamed, Pieces, SeriesContainer

_LONGEST_LIST = 4 << 20
_BEST_HEIGHT = 1080
_MOST_TRIED = 3
_FLAGS = {"DEFAULT": "default", "FORCED": "forced"}
_CHARACTERISTICS = {b"describes-video": "visual_impaired", b"describes-music-and-sound": "hearing_impaired"}


def read_list(source: Source) -> Playlist:
    """The host refuses any name in a list that is longer than this reads."""
    return Playlist(source.read_at(0, _LONGEST_LIST))


def open_hls(playlist: Playlist, open_named: OpenNamed, notice: Callable[[str], None]) -> Contents:
    """Of a master list, the best quality of at most 1080 lines that can be opened."""
    if not playlist.is_master:
        return HlsContents(_MediaList(playlist, open_named), open_named, [], [], notice)
    variants = sorted(
        playlist.variants(), key=lambda each: (max(each.height, _BEST_HEIGHT), not each.height, -each.bandwidth)
    )
    failure: PdfMediaError | None = None
    for variant in variants[:_MOST_TRIED]:
        sounds, texts = (
            playlist.renditions(*each)
            for each in ((b"AUDIO", variant.sound), (b"SUBTITLES", variant.subtitles))
        )
        try:
            return HlsContents(_MediaList.named(open_named, variant.name), open_named, sounds, texts, notice)
        except PdfMediaError as error:
            failure = failure or error
    raise failure or PlayerError("The playlist names nothing to play.")


class _MediaList:
    """A list of segments, with the way to their bytes."""

    def __init__(self, playlist: Playlist, open_named: OpenNamed) -> None:
        if playlist.is_master:
            raise PlayerError("The master list names another master list, which HLS does not allow.")
        self.series, self.is_live, self.pieces = playlist.series(), playlist.is_live, Pieces(open_named)

    @classmethod
    def named(cls, open_named: OpenNamed, name: bytes) -> "_MediaList":
        return cls(read_list(open_named(name)), partial(open_named, name))


class HlsContents(Contents):
    """`sounds` and `texts` are the attributes of its renditions, whose lists are read when they are chosen."""

    def __init__(
        self,
        main: _MediaList,
        open_named: OpenNamed,
        sounds: list[dict[str, bytes]],
        texts: list[dict[str, bytes]],
        notice: Callable[[str], None],
    ) -> None:
        self._main, self._notice = main, notice
        self._list = functools.cache(partial(_MediaList.named, open_named))
        self._origins: dict[int, float] = {}
        with contextlib.closing(self._open(main, main.series[0], 0, 0)) as first:
            self._video, own = survey.video_number(first), survey.sound_tracks(first)
        # A rendition that names no list describes the sound within the main one.
        sounds = [each for each in sounds if "URI" in each or own]
        self._sound_lists, self._text_lists = (
            [each.get("URI", b"") for each in renditions] for renditions in (sounds, texts)
        )
        self.sounds = [_candidate(*each) for each in enumerate(sounds)] or own
        self.texts = [_candidate(*each) for each in enumerate(texts)]
        self.has_picture, self.duration = self._video is not None, main.series[-1].segments[-1].end
        if not (self.has_picture or self.sounds):
            raise PlayerError("The media holds no video or sound.")
        if main.is_live:
            notice(f"The stream is live, and only the {self.duration:.0f} s that it lists just now are played.")

    def picture_legs(self, offset: float = 0) -> list[Leg]:
        return self._legs(self._main, self._video or 0, offset)

    def sound_legs(self, track: int, offset: float = 0) -> list[Leg]:
        if not self._sound_lists:
            return self._legs(self._main, track, offset)
        name = self._sound_lists[track]
        return self._legs(self._list(name) if name else self._main, 0, offset)

    def subtitles(self, track: int) -> SubtitleTrack:
        listed = self._list(self._text_lists[track])
        return SegmentedSubtitles(listed.pieces, listed.series, self._origins, self._notice)

    def _legs(self, listed: _MediaList, number: int, offset: float) -> list[Leg]:
        return [
            Leg(
                offset + each.segments[0].time,
                partial(self._open, listed, each, offset),
                number,
                offset + each.segments[-1].end,
            )
            for each in listed.series
        ]

    def _open(self, listed: _MediaList, series: SegmentSeries, offset: float, start: float) -> Container:
        return SeriesContainer(listed.pieces, series, self._origins, offset, start)


def _candidate(number: int, told: dict[str, bytes]) -> Candidate:
    flags = {flag for name, flag in _FLAGS.items() if told.get(name) == b"YES"}
    flags |= {flag for words, flag in _CHARACTERISTICS.items() if words in told.get("CHARACTERISTICS", b"")}
    language, title = (told.get(name, b"").decode("utf-8", "replace") for name in ("LANGUAGE", "NAME"))
    return Candidate(number, language, title, frozenset(flags))
