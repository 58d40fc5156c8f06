"""Driving libVLC to the frame.

VLC stops only to within a quarter of a second, and its pictures come with no time stamp. But it shows each
one on time, and tells the time exactly. So a picture's time is that of its arrival, and we pause VLC ourselves.
VLC runs ahead of our pace by as long as sound takes to be heard, and each picture waits for its time.
"""

import contextlib
import functools
import math
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter, sleep
from typing import Any

import vlc

from pdfmedia.plugin import Playback, PlayerError, Request, system_cure

from .._shared.pace import Pace
from .._shared.truncation import SHORTFALL, is_truncated
from .clip import VlcClip
from .engine import VlcEngine
from .feed import Feed
from .sound import VlcSound
from .video import VlcVideo, look_alike

_ARGUMENTS = (
    *("--ignore-config", "--quiet", "--no-lua", "--no-osd", "--no-spu", "--no-stats", "--no-volume-save"),
    *("--no-video-title-show", "--no-sub-autodetect-file", "--no-metadata-network-access"),
    *("--aout=adummy", "--text-renderer=tdummy"),  # Neither is used, and the real ones are slow to load.
    "--prefetch-buffer-size=4096",  # In KB. Reading the usual 16 MB ahead holds up the first picture.
)
_JITTER = 0.003
_BUFFER = 0.45
"""VLC seeks well only to where this much media is left."""
_LONG_FRAME = 0.1
"""A seek further than this into a frame does not start from that frame's beginning."""
_PICTURE_SECONDS = 3.0
_BEHIND = 0.1
"""If VLC falls this far behind the pace, as when it waits for data, the pace is set back."""
START_SECONDS = 0.03
"""How long VLC takes to give its first samples."""


@functools.cache
def _keep_modules_loaded() -> object:
    """libVLC unloads its modules with its last instance, and loading them again is slow and leaks memory."""
    return vlc.Instance(*_ARGUMENTS)


class VlcPlayback(Playback):
    """One libVLC player, which runs from a seek to `until`."""

    exact = True

    def __init__(self, request: Request) -> None:
        self._request, self._commanding = request, threading.RLock()
        """Our lane gives commands too, when a run ends."""
        self._wanted: Callable[[Any], bool] = lambda _: True
        """Tells the picture that a seek waits for."""
        self._found: Any = None
        self._latest: Any = None
        self._shown: Any = None
        self._until = self._last_picture = math.inf
        self._next_picture = 0.0
        self._running, self._released, self._fresh = False, False, True
        self._cancel_end: Callable[[], None] = lambda: None
        self._cancel_picture: Callable[[], None] = lambda: None
        self._early: deque[tuple[float, Any]] = deque()
        """Pictures that wait for their time on the pace."""
        self._start = self._lead = 0.0
        self.pace = Pace()
        self.slipped = 0.0
        """The seconds by which the pace has been set back since the last seek."""
        self.on_end: Callable[[], None] = request.report.ended
        with contextlib.ExitStack() as resources:
            self._open(resources)
            self._resources = resources.pop_all()

    def _open(self, resources: contextlib.ExitStack) -> None:
        request = self._request
        with ThreadPoolExecutor(1, "pdfmedia-vlc") as pool:
            pool.submit(_keep_modules_loaded)  # Meanwhile the clip may have to be inflated to be measured.
            self.clip = clip = VlcClip(request, resources)
            self._feed, self.info = Feed(request.source, clip), clip.info
        instance = vlc.Instance(*_ARGUMENTS)
        if instance is None:
            cure = system_cure("them", apt="vlc-plugin-base")
            raise PlayerError(f"libVLC does not start. Its plugins may be missing. {cure}")
        resources.callback(instance.release)
        player, media = self._feed.open_player(instance, resources)
        self._player = player
        self._lane = request.clock.lane()
        resources.callback(self._lane.join, 1)
        resources.callback(self._lane.close)
        self._engine = VlcEngine(player, self._feed, lambda: self._lane.post(self._watch), resources)
        self._video = VlcVideo(player, media, clip.look, request, self._on_picture) if clip.look else None
        self._sound = VlcSound(player, self._engine.time, request.sound, is_surround=clip.is_surround)
        self._engine.start()
        self._engine.cue(0, clip.parts[0])

    # Seeking

    def seek(self, position: float, until: float | None, *, unseen: bool = False) -> None:
        """If `unseen`, the picture is shown only when it is played."""
        self.pause()
        self._early.clear()
        self.pace, self._start, self.slipped = Pace(), position, 0.0
        self._sound.begin(
            self.pace,
            position,
            math.inf if until is None or until >= (self.info.duration or math.inf) else until,
        )
        clip, duration = self.clip, self.info.duration or math.inf
        self._until = until if until is not None and until < duration else math.inf
        self._last_picture, self._next_picture = self._until - min(clip.step / 5, _LONG_FRAME), 0
        if not self._video:
            self._cue(max(min(position, duration - clip.step), 0))
            return
        start = clip.frame_start(max(min(position, duration - clip.step / 2), 0)) if position else 0
        start = min(start, position)
        self._fetch_picture(start)
        if picture := self._found or self._latest:
            self._shown, self._found, self._latest = picture, None, None
            self._early.append((0, picture)) if unseen else self._show(picture)
        elif not self._shown and not start:
            raise self._video.error or self._feed.error or PlayerError("VLC cannot decode the video.")
        if position - start > _LONG_FRAME:
            self._enter_long_frame(position)

    def _enter_long_frame(self, position: float) -> None:
        """VLC starts from the next packet that it finds, which with no sound is the next picture."""
        following = self.clip.frame_start(position, 1)
        self._next_picture = following - _JITTER
        if self.info.has_sound:
            self._cue(position)
        else:
            self._cue(min(following, self.info.duration or math.inf))
            self._engine.stand_back(position)

    def _cue(self, position: float) -> None:
        if position or not self._fresh:
            self._found = self._latest = None
            self._sound.clear()
            self._engine.cue(position, self.clip.part_at(position))
        self._fresh = self._released = False

    def _fetch_picture(self, start: float) -> None:
        if not start:
            self._wanted = lambda _: True
            self._cue(0)
            self._await_first_picture()
            return
        # The media's first picture must be in before we leave it, or it would pass for the one sought.
        if self._fresh and not self._feed.lead:
            self._engine.wait(lambda: self._latest is not None, _PICTURE_SECONDS / 10)
        stale, self._wanted = self._latest or self._shown, lambda _: False
        latest = (self.info.duration or math.inf) - _BUFFER
        self._cue(max(min(start - self._feed.lead, latest), self.clip.part_at(start).time))
        self._run_up(start, stale)

    def _await_first_picture(self) -> None:
        """Where the picture starts after the sound, or the decoder holds frames back, fetch it and return."""
        engine = self._engine
        if not self._feed.lead:  # Media with no index is not sought here, so a paused VLC decodes nothing.
            engine.wait(lambda: self._found is not None, _PICTURE_SECONDS / 10)
        if self._found is None and not self._shown:
            engine.resume()
            engine.wait(lambda: self._found is not None or engine.at_end, _PICTURE_SECONDS)
            engine.halt()
            engine.cue(0, self.clip.parts[0])

    def _run_up(self, start: float, stale: Any) -> None:
        """After a seek VLC shows no picture, the one from before, or an early one. Run until ours is due."""
        engine = self._engine

        def is_due() -> bool:
            return engine.time() >= start - _JITTER

        self._wanted = lambda picture: is_due() and not (stale and look_alike(stale, picture))
        engine.resume()
        wait = (start - engine.time() + min(2 * self.clip.step, _LONG_FRAME)) / engine.rate
        engine.wait(lambda: self._found is not None, wait)
        self._wanted = lambda _: is_due()
        engine.wait(lambda: self._found is not None or engine.at_end, 0.25)
        engine.halt()

    def frame_time(self, start: float, count: int) -> float | None:
        return self.clip.frame_time(start, count)

    # Running

    def play(self) -> None:
        self.play_at(perf_counter(), False)

    def play_at(self, when: float, in_step: bool) -> None:
        if not in_step:
            when = max(when, perf_counter()) + START_SECONDS * self.info.has_sound
        self._lead = max(when - perf_counter(), 0)
        ahead = self._on_pace(self._engine.time()) - self.pace.now()
        self._running = True
        self.pace.start(when)
        self._sound.speaker.follow()
        self._lane.post(self._show_what_is_due)
        sleep(min(max(ahead, 0), self._lead))  # Or VLC would get further ahead with each pause.
        self._engine.resume()
        self._lane.post(self._watch)

    def pause(self) -> None:
        with self._commanding:
            self.pace.halt()
            self._sound.speaker.follow()
            self._engine.halt()
            self._running = False

    def stop(self) -> None:
        with self._commanding:
            self._running = False
            self.pace.cancel()
            self._sound.clear()
        self._resources.close()

    def set_rate(self, rate: float) -> None:
        self.pause()
        self._engine.rate = self._sound.speed = rate
        self._fresh = False
        self._player.set_rate(rate)

    def position(self) -> float | None:
        return self._start + self.pace.now() * self._engine.rate

    def _on_pace(self, time: float) -> float:
        return (time - self._start) / self._engine.rate

    def _watch(self) -> None:
        """Runs on our lane, and ends the run when its time comes."""
        with self._commanding:
            self._cancel_end()
            if not self._running:
                return
            try:
                self._follow()
            except Exception as error:
                self._running = False
                self._request.report.failed(error)

    def _follow(self) -> None:
        engine, end = self._engine, self._end()
        if engine.cued_at is not None:
            engine.resume()
        due = min(end, engine.cued_at or end, self._release_last_picture(end))
        if (time := engine.time()) < end:
            left = max(due - time, 0) / engine.rate
            if (behind := self.pace.now() - self._on_pace(time)) > _BEHIND:
                self.pace.set_back(self._on_pace(time), self._lead)
                self.slipped += behind + self._lead
        else:
            engine.halt()
            left = self._on_pace(end) - self.pace.now()
        self._sound.speaker.follow()
        if time < end or left > 0:
            self._cancel_end = self._lane.post(self._watch, min(left, 0.25))
            return
        self._show_what_is_due(all_of_it=True)
        later = [each.time for each in self.clip.parts if self._feed.part.time < each.time < self._until]
        if later:
            self.seek(later[0], self._until)
            self.play_at(perf_counter() + self._lead, False)
        else:
            self._running = False
            self.on_end()

    def _release_last_picture(self, end: float) -> float:
        """VLC may stop at the end with a picture still in hand. Returns when that is yet to be shown."""
        if not (self._video and self._engine.at_end) or self._released:
            return math.inf
        due = self.clip.frame_start(max(self._engine.stopped_at, 0), 1)
        if self._engine.time() < due:
            return due
        self._released = True
        if due < end - _LONG_FRAME:
            self._engine.show_held_picture()
        return math.inf

    def _end(self) -> float:
        """Where this run ends, as far as is known by now."""
        engine, clip = self._engine, self.clip
        if self._feed.error or engine.failed:
            raise self._feed.error or PlayerError("VLC could not go on: the media may be damaged.")
        if not engine.at_end:
            return self._until
        given, stated = max(engine.stopped_at, self._sound.end or 0), self.info.duration or 0
        if min(self._until, stated) - given > SHORTFALL and is_truncated(self._request.source):
            raise PlayerError(f"The media is damaged or cut short at {given:.1f} s.")
        last_picture = clip.picture_end or min(engine.stopped_at + 2 * clip.step, stated or math.inf)
        return min(self._until, max(self._sound.end or 0, last_picture if self._video else 0))

    # Pictures

    def redraw(self) -> None:
        if self._shown and not self._running:
            self._show(self._shown)

    def _show(self, picture: Any) -> None:
        assert self._video
        self._request.surface.show(self._video.convert(picture))

    def _show_what_is_due(self, *, all_of_it: bool = False) -> None:
        """Runs on our lane."""
        try:
            with self._commanding:
                while self._early and (zero := self.pace.zero) is not None:
                    if not all_of_it and (left := zero + self._early[0][0] - perf_counter()) > 0:
                        self._cancel_picture()
                        self._cancel_picture = self._lane.post(self._show_what_is_due, left)
                        return
                    self._shown = self._early.popleft()[1]
                    self._show(self._shown)
        except Exception as error:
            self._request.report.failed(error)

    def _on_picture(self, picture: Any) -> None:
        try:
            if not self._running:
                with self._engine.changed:
                    self._latest = picture
                    self._found = self._found or (picture if self._wanted(picture) else None)
                    self._engine.changed.notify_all()
            elif self._next_picture <= (time := max(self._engine.time(), 0)) < self._last_picture:
                self._found = self._latest = None
                self._early.append((self._on_pace(time), picture))
                self._lane.post(self._show_what_is_due)
        except Exception as error:
            self._request.report.failed(error)
