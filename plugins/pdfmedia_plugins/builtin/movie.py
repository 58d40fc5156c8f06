"""Video and sound: opens the media, and chooses its tracks."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from pdfmedia.plugin import MediaInfo, Request, Track, TrackKind

from .._shared.tracks import choose_sound, choose_subtitles
from .captions import Captions, SubtitleTrack
from .contents import FileContents
from .demux import Demuxer
from .pictures import Pictures
from .playback import TimedPlayback
from .playlists import open_playlist
from .recent import RecentBytes
from .subtitle_files import describe, open_subtitles
from .video import Video

if TYPE_CHECKING:
    from .sounds import Sounds


class MoviePlayback(TimedPlayback):
    """A video, a sound or a playlist of them."""

    def __init__(self, request: Request) -> None:
        self._resources = contextlib.ExitStack()
        source = self._resources.enter_context(contextlib.closing(RecentBytes(request.source)))
        super().__init__(replace(request, source=source))
        self._sound: Demuxer | None = None
        self._sound_number = 0
        self._subtitles: dict[int, Callable[[], SubtitleTrack]] = {}
        self._warned = False
        try:
            self._open()
        except BaseException:
            self.stop()
            raise

    def _open(self) -> None:
        request = self.request
        contents = open_playlist(request) or FileContents(request.source, measure=request.needs_duration)
        self._contents = self._resources.enter_context(contextlib.closing(contents))
        tracks = self._choose_tracks()
        if contents.has_picture:
            self.pictures = Pictures(self._video(), self._video, request)
        if contents.sounds:
            self.sounds = self._sounds
        frame_rate = self.pictures.source.frame_rate if self.pictures else None
        self.info = MediaInfo(
            contents.duration, contents.has_picture, frame_rate, contents.markers, tracks, bool(contents.sounds)
        )
        self.end = contents.seam(timed=bool(tracks))

    def _video(self) -> Video:
        demuxer = Demuxer(self._contents.picture_legs(), "video", self._damaged)
        return Video(self._resources.enter_context(contextlib.closing(demuxer)))

    def _sounds(self) -> "Sounds":
        from .sounds import Sounds

        if self._sound is None:
            self._sound = Demuxer(self._contents.sound_legs(self._sound_number), "audio", self._damaged)
        return Sounds(self._sound)

    def _damaged(self) -> None:
        if not self._warned:
            self._warned = True
            self.request.report.notice("Part of the media is damaged, and is skipped.")

    def frame_time(self, start: float, count: int) -> float | None:
        """A playlist's frames go by its rate, since to count them would fetch them all."""
        return super().frame_time(start, count) if isinstance(self._contents, FileContents) else None

    def stop(self) -> None:
        super().stop()
        if self.captions:
            self.captions.close()
        if self._sound:
            self._sound.close()
        self._resources.close()

    # Tracks

    def _choose_tracks(self) -> tuple[Track, ...]:
        request, preferences = self.request, self.request.preferences
        sounds, texts = self._contents.sounds, self._contents.texts
        sound = choose_sound(sounds, preferences)
        self._sound_number = sound.id if sound else 0
        self._subtitles = {each.id: partial(self._contents.subtitles, each.id) for each in texts}
        files, notice = [], request.report.notice
        for number, name in enumerate(request.subtitles, max(self._subtitles, default=-1) + 1):
            files.append(describe(number, name))
            languages = files[-1].language, preferences.language
            self._subtitles[number] = partial(open_subtitles, request.subtitles[name], notice, *languages)
        if text := choose_subtitles([*files, *texts], sound, preferences):
            self.captions = Captions(self._subtitles[text.id], request.report)
        return (
            *(each.as_track("audio", sound) for each in sounds if len(sounds) > 1),
            *(each.as_track("subtitles", text) for each in (*texts, *files)),
        )

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        self.cancel_run()
        if kind == "audio":
            if self._sound:
                self._sound.close()
            self._sound, self._sound_number = None, self._sound_number if track_id is None else track_id
            return
        if self.captions:
            self.captions.close()
        if track_id is None:
            self.captions = None
            self.request.report.caption("")
        else:
            self.captions = Captions(self._subtitles[track_id], self.request.report)
