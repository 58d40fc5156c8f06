"""Video and sound: opens the media, and chooses its tracks."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal

from pdfmedia.plugin import MediaInfo, PlayerError, Request, Track, TrackKind

from .._shared import ogg, survey
from .._shared.container import WHOLE, Container
from .._shared.tracks import choose_sound, choose_subtitles
from .captions import Captions
from .demux import Demuxer
from .pictures import Pictures
from .playback import TimedPlayback
from .recent import RecentBytes
from .subtitle_files import describe, open_subtitles
from .video import Video

if TYPE_CHECKING:
    from .sounds import Sounds


class MoviePlayback(TimedPlayback):
    def __init__(self, request: Request) -> None:
        self._resources = contextlib.ExitStack()
        source = self._resources.enter_context(contextlib.closing(RecentBytes(request.source)))
        super().__init__(replace(request, source=source))
        self._sound: Demuxer | None = None
        self._sound_number = 0
        self._subtitles: dict[int, tuple[Callable[[], Container], int]] = {}
        """How to open each track, and its number in what is opened."""
        self._warned = False
        try:
            self._open()
        except BaseException:
            self.stop()
            raise

    def _open(self) -> None:
        source = self.request.source
        self._parts = ogg.links(source) if source.read_at(0, 4) == b"OggS" else [WHOLE]
        container = self._resources.enter_context(contextlib.closing(Container(source, self._parts[0])))
        video, has_sound = survey.video_number(container), bool(container.streams("audio"))
        if video is None and not has_sound:
            raise PlayerError("The media holds no video or sound.")
        tracks = self._choose_tracks(container)
        if video is not None:
            self.pictures = Pictures(self._video(video, container), partial(self._video, video), self.request)
        if has_sound:
            self.sounds = self._sounds
            self._sound = None if self.pictures else self._demuxer(container, "audio", self._sound_number)
            if container.streams("audio")[self._sound_number].codec_context is None:
                raise PlayerError("There is no decoder for the media's audio.")
        frame_rate = self.pictures.source.frame_rate if self.pictures else None
        markers = survey.markers(container)
        duration = self._duration(container)
        self.info = MediaInfo(duration, video is not None, frame_rate, markers, tracks, has_sound)
        self.end = survey.seam(container, duration, timed=bool(tracks))

    def _video(self, number: int, container: Container | None = None) -> Video:
        return Video(
            self._demuxer(container or Container(self.request.source, self._parts[0]), "video", number)
        )

    def _duration(self, first: Container) -> float | None:
        if len(self._parts) == 1:
            return survey.duration(first, measure=self.request.needs_duration)
        try:
            with contextlib.closing(Container(first.source, self._parts[-1])) as last:
                return survey.duration(last)
        except PlayerError:
            return None

    def _demuxer(self, container: Container, kind: Literal["video", "audio"], number: int) -> Demuxer:
        demuxer = Demuxer(container, self._parts, kind, number, self._damaged)
        return self._resources.enter_context(contextlib.closing(demuxer))

    def _damaged(self) -> None:
        if not self._warned:
            self._warned = True
            self.request.report.notice("Part of the media is damaged, and is skipped.")

    def stop(self) -> None:
        super().stop()
        if self.captions:
            self.captions.close()
        self._resources.close()

    # Tracks

    def _choose_tracks(self, container: Container) -> tuple[Track, ...]:
        request, preferences = self.request, self.request.preferences
        sounds, texts = survey.sound_tracks(container), survey.subtitle_tracks(container)
        sound = choose_sound(sounds, preferences)
        self._sound_number = sound.id if sound else 0
        self._subtitles = {each.id: (partial(Container, request.source), each.id) for each in texts}
        files = []
        for number, name in enumerate(request.subtitles, len(container.streams("subtitles"))):
            files.append(describe(number, name))
            languages = files[-1].language, preferences.language
            self._subtitles[number] = partial(open_subtitles, request.subtitles[name], *languages), 0
        if text := choose_subtitles(files + texts, sound, preferences):
            self.captions = Captions(*self._subtitles[text.id], request.report)
        return (
            *(each.as_track("audio", sound) for each in sounds if len(sounds) > 1),
            *(each.as_track("subtitles", text) for each in texts + files),
        )

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        self.cancel_run()
        if kind == "audio":
            self._sound_number = self._sound_number if track_id is None else track_id
            return
        if self.captions:
            self.captions.close()
        if track_id is None:
            self.captions = None
            self.request.report.caption("")
        else:
            self.captions = Captions(*self._subtitles[track_id], self.request.report)

    def _sounds(self) -> "Sounds":
        from .sounds import Sounds

        if self._sound is None:
            self._sound = self._demuxer(Container(self.request.source, self._parts[0]), "audio", 0)
        self._sound.number = self._sound_number
        return Sounds(self._sound)
