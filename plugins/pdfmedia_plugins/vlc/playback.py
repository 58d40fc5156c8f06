"""Driving libVLC to the frame.

VLC stops only to within a quarter of a second, and its pictures come with no time stamp. But it shows each
one on time, and tells the time exactly. So a picture's time is that of its arrival, and we pause VLC ourselves.
"""

import contextlib
import functools
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import vlc

from pdfmedia.plugin import Frame, MediaInfo, PdfMediaError, Playback, PlayerError, Request

from . import facts
from .complaints import Complaints
from .engine import Engine
from .feed import Feed
from .markers import read_markers
from .video import Video

_ARGUMENTS = (
    *("--ignore-config", "--quiet", "--no-lua", "--no-osd", "--no-spu", "--no-stats", "--no-volume-save"),
    *("--no-video-title-show", "--no-sub-autodetect-file", "--no-metadata-network-access"),
    "--prefetch-buffer-size=4096",  # In KB. Reading the usual 16 MB ahead holds up the first picture.
)
_JITTER = 0.003
_BUFFER = 0.45
"""VLC seeks well only to where this much media is left."""
_SHORTFALL = 0.75
"""Indexed media that ends this much before its stated duration has lost data."""
_PICTURE_SECONDS = 3.0


@functools.cache
def _keep_modules_loaded() -> object:
    """libVLC unloads its modules with its last instance, and loading them again is slow and leaks memory."""
    return vlc.Instance(*_ARGUMENTS)


class VlcPlayback(Playback):
    exact = True

    def __init__(self, request: Request) -> None:
        with ThreadPoolExecutor(1, "pdfmedia-vlc") as pool:
            pool.submit(_keep_modules_loaded)  # Meanwhile the feed may have to inflate the clip to measure it.
            self._request, self._feed = request, Feed(request.source)
        self._latest: Frame | None = None
        self._latest_at = 0.0
        self._shown: Frame | None = None
        self._until = self._last_picture = math.inf
        self._running = self._showing = self._fresh = False
        self._cancel_end: Callable[[], None] = lambda: None
        self._gain = 1.0
        with contextlib.ExitStack() as resources:
            self._open(resources)
            self._resources = resources.pop_all()

    def _open(self, resources: contextlib.ExitStack) -> None:
        instance = vlc.Instance(*_ARGUMENTS, *["--aout=adummy"] * self._request.headless)
        if instance is None:
            raise PlayerError("libVLC does not start. Its plugins may be missing: install vlc-plugin-base.")
        resources.callback(instance.release)
        self._complaints = Complaints(instance, self._request.report.notice)
        player, media = self._feed.open_player(instance, resources)
        self._player = player
        self._lane = self._request.clock.lane()
        resources.callback(self._lane.join, 1)
        resources.callback(self._lane.close)
        self._video = Video(player, media, self._on_picture)
        self._engine = Engine(player, self._feed, lambda: self._lane.post(self._watch), resources)
        self._engine.start()
        self._engine.cue(0)
        picture, has_sound = facts.tracks(media)
        if picture is None and not has_sound:
            raise self._feed.error or PlayerError("The media holds no video or sound that VLC knows.")
        duration = 0 if self._feed.is_bare else max(player.get_length(), 0) / 1000
        frame_rate = picture and (picture.frame_rate or player.get_fps() or None)
        markers = read_markers(instance, self._request.source) if player.get_chapter_count() > 0 else {}
        self.info = MediaInfo(duration or None, bool(picture), frame_rate, markers)
        self._fresh = True

    def seek(self, position: float, until: float | None) -> None:
        self.pause()
        duration, step = self.info.duration or math.inf, 1 / (self.info.frame_rate or 25)
        self._until = until if until is not None and until < duration else math.inf
        self._last_picture = self._until - step / 5
        target = max(min(position, duration - step), 0)
        if not self.info.has_picture:
            self._cue(target)
            return
        target = math.floor(target / step + 0.025) * step
        if target:
            # The media's first picture must be in before we leave it, or it would pass for the one sought.
            if self._fresh and not self._feed.lead:
                self._engine.wait(lambda: self._latest is not None, _PICTURE_SECONDS / 10)
            stale = self._latest or self._shown
            self._cue(max(min(target - self._feed.lead, duration - _BUFFER), 0))
            self._run_up(target, step, stale)
        else:
            self._cue(0)
            self._await_first_picture()
        if self._latest:
            self._show(self._latest)
        elif not self._shown and not target:
            raise self._video.error or self._feed.error or PlayerError("VLC cannot decode the video.")

    def _cue(self, position: float) -> None:
        if position or not self._fresh:
            self._latest = None
            self._engine.cue(position)
        self._fresh = False

    def _await_first_picture(self) -> None:
        """Where the picture starts after the sound, or the decoder holds frames back, fetch it and return."""
        engine = self._engine
        if not self._feed.lead:  # Media with no index is not sought here, so a paused VLC decodes nothing.
            engine.wait(lambda: self._latest is not None, _PICTURE_SECONDS / 10)
        if self._latest is None and not self._shown:
            with engine.running_muted():
                engine.wait(lambda: self._latest is not None or engine.at_end, _PICTURE_SECONDS)
            engine.cue(0)

    def _run_up(self, target: float, step: float, stale: Frame | None) -> None:
        """After a seek VLC shows no picture, the one from before, or an early one. Run until ours is due."""
        engine = self._engine

        def arrived() -> bool:
            return self._latest is not None and self._latest_at >= due

        def is_new() -> bool:
            return not (stale and self._latest and stale.data == self._latest.data)

        with engine.running_muted():
            wait = (target - engine.time()) / engine.rate
            due = time.monotonic() + wait - _JITTER
            engine.wait(lambda: arrived() and is_new(), wait + 2 * step / engine.rate)
            engine.wait(lambda: arrived() or engine.at_end, 0.25)

    def play(self) -> None:
        if self._engine.at_end or self._engine.time() >= min(self._until, self.info.duration or math.inf):
            self._request.report.ended()
            return
        self.set_volume(self._gain)
        self._running = self._showing = True
        self._engine.resume()
        self._lane.post(self._watch)

    def pause(self) -> None:
        self._running = self._showing = False
        self._engine.halt()

    def stop(self) -> None:
        self._running = self._showing = False
        self._resources.close()

    def set_volume(self, gain: float) -> None:
        self._gain = gain
        self._player.audio_set_volume(round(100 * math.cbrt(gain)))  # VLC cubes it.

    def set_rate(self, rate: float) -> None:
        self.pause()
        self._engine.rate, self._fresh = rate, False
        self._player.set_rate(rate)

    def position(self) -> float | None:
        return max(self._engine.time(), 0)

    def _watch(self) -> None:
        """Runs on our lane, and ends the run when its time comes or VLC stops by itself."""
        self._cancel_end()
        if not self._running:
            return
        engine, report, at = self._engine, self._request.report, self._engine.time()
        if not (self._feed.error or engine.failed or engine.at_end or at >= self._until):
            self._cancel_end = self._lane.post(self._watch, min((self._until - at) / engine.rate, 0.25))
            return
        self._running, missing = False, min(self._until, self.info.duration or 0) - at
        if self._feed.error or engine.failed:
            report.failed(self._feed.error or "VLC could not go on: the media may be damaged.")
        elif self._feed.is_indexed and missing > _SHORTFALL * max(engine.rate, 1):
            report.failed(f"The media is damaged or cut short at {at:.1f} s.")
        else:
            with contextlib.suppress(PdfMediaError):
                engine.halt()
            report.ended()

    def _show(self, frame: Frame) -> None:
        self._shown, self._latest = frame, None
        self._request.surface.show(frame)

    def _on_picture(self) -> None:
        """The media's last picture may come just after VLC has paused at the end."""
        try:
            if not self._showing:
                frame = self._video.frame()
                with self._engine.changed:
                    self._latest, self._latest_at = frame, time.monotonic()
                    self._engine.changed.notify_all()
            elif self._engine.time() < self._last_picture:
                self._show(self._video.frame())
        except Exception as error:
            self._request.report.failed(error)
