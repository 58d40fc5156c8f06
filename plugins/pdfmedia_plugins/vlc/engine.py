"""libVLC's player, with its commands made synchronous and its clock made exact."""

import contextlib
import math
import threading
from collections.abc import Callable
from time import perf_counter
from typing import Any

import vlc

from pdfmedia.plugin import PlayerError

from .._shared.container import MediaPart
from .feed import Feed

_EVENTS = ("Playing", "Paused", "EndReached", "EncounteredError", "Buffering", "TimeChanged")
_WAKE_UP = 0.010
"""After a seek, VLC's clock starts this much before the position."""
_BUFFER_SECONDS = 0.1
_SET_BACK = 0.25
_STEP_SECONDS = 20.0


class VlcEngine:
    """One libVLC player and its clock.

    `halted` is called on VLC's thread, from which libVLC must not be called, when it no longer plays.

    VLC stops at the end once it has handed everything over. The clock runs on from there.
    """

    def __init__(
        self, player: Any, feed: Feed, halted: Callable[[], object], resources: contextlib.ExitStack
    ) -> None:
        self._player, self._feed, self._halted = player, feed, halted
        self.changed = threading.Condition()
        self._state, self._buffered = "opening", False
        self._anchor = self.stopped_at = 0.0
        self._since: float | None = None
        self.cued_at: float | None = None
        self.rate = 1.0
        self.failed = self.at_end = self._moved = self._told = False
        self._events = vlc.libvlc_media_player_event_manager(player)  # The method would cache it for good.
        for name in _EVENTS:
            kind = getattr(vlc.EventType, "MediaPlayer" + name)
            self._events.event_attach(kind, self._on_event, name)
            resources.callback(self._events.event_detach, kind)

    def start(self) -> None:
        """The media's options have it open paused."""
        self._state = "opening"
        self._buffered = self.at_end = self._moved = False
        self._player.play()
        self.wait(lambda: self._state == "Paused", _STEP_SECONDS, "open the media")

    def cue(self, position: float, part: MediaPart) -> None:
        """Media with no index is opened again for its start, since a seek there misses the first key frame."""
        self.cued_at = None
        from_start = position == part.time and (self._feed.lead > 0 or not self._player.is_seekable())
        if self._state == "EndReached" or (from_start and self._moved) or part != self._feed.part:
            self._player.stop()
            self._feed.part = part
            self.start()
        self._anchor = anchor = position - _WAKE_UP * self.rate
        if not from_start and self._player.is_seekable():
            with self.changed:
                self._buffered, self.at_end, self._moved = False, False, True
            self._player.set_time(round((position - part.time) * 1000))
        self.wait(lambda: self._buffered, _BUFFER_SECONDS)
        if not self._buffered:  # A paused VLC that has read to the end waits for ever for its buffer to fill.
            self.resume()
            self.wait(lambda: self._buffered or self.at_end, _STEP_SECONDS, "seek")
            self.halt()
            self._anchor = anchor

    def stand_back(self, position: float) -> None:
        """Set the clock to before the cue. VLC stays there until `resume` is called at `cued_at` or later."""
        self._anchor, self.cued_at = position, self._anchor

    def resume(self) -> None:
        with self.changed:
            # Going on from the end would close the media, so only the clock does.
            if self.at_end or self.time() < (self.cued_at or -math.inf):
                self._set_clock(running=True)
                return
            self._state, self._moved, self.cued_at = "resuming", True, None
        self._player.set_pause(0)
        self.wait(lambda: self._state != "resuming", _STEP_SECONDS, "resume")

    def halt(self) -> None:
        with self.changed:
            if self._state != "Playing":
                self._set_clock(running=False)
                return
            self._state = "pausing"
        self._player.set_pause(1)
        self.wait(lambda: self._state != "pausing", _STEP_SECONDS, "pause")

    def show_held_picture(self) -> None:
        """At the end. VLC seeks badly after such a step, so the next cue opens the media again."""
        self._state = "EndReached"
        self._player.next_frame()

    def time(self) -> float:
        with self.changed:
            return self._anchor + (0 if self._since is None else (perf_counter() - self._since) * self.rate)

    def wait(self, condition: Callable[[], bool], timeout: float, doing: str | None = None) -> None:
        """With `doing`, a timeout is a failure."""
        with self.changed:
            met = self.changed.wait_for(lambda: condition() or self.failed or bool(self._feed.error), timeout)
        if self._feed.error:
            raise self._feed.error
        if self.failed or (doing and not met):
            raise PlayerError(f"VLC could not {doing or 'decode the media'}: it may be damaged.")

    def _set_clock(self, *, running: bool) -> None:
        self._anchor, self._since, self._told = self.time(), perf_counter() if running else None, False

    def _on_event(self, event: Any, name: str) -> None:
        with self.changed:
            change = self._state, name
            if name == "Buffering":
                self._buffered = event.u.new_cache >= 100
                if self._state == "Playing":
                    self._set_clock(running=self._buffered)
            elif name == "TimeChanged":
                self._on_time(self._feed.part.time + event.u.new_time / 1000)
            elif change != ("opening", "Playing"):
                by_itself = self._state == "Playing"
                self._set_clock(running=name == "Playing" or by_itself)
                self.failed |= name == "EncounteredError" or change == ("opening", "EndReached")
                self.at_end |= name == "EndReached" or change == ("Playing", "Paused")
                self._state = name
                if name != "Playing":
                    self.stopped_at = self._anchor
                    self._halted()
            self.changed.notify_all()

    def _on_time(self, told: float) -> None:
        """News can only come late, and very late where frames are sparse. So only the first may set us back."""
        behind = self.time() - told
        if self._state == "Playing" and self._since is not None and behind < (0 if self._told else _SET_BACK):
            self._anchor, self._since, self._told = told, perf_counter(), True
