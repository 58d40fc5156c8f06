"""A session while one player is at work on it. `runner.py` chooses that player, and ends the session."""

import math
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import MediaInfo, Plan, Track, TrackKind
from pdfmedia_core.model.system import Ability
from pdfmedia_core.reasons import Reason
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_core.timeline import Phase, Timeline

from .._base.log import explain, log
from . import events
from .context import SessionContext
from .driver import News, TimelineDriver
from .picture import SharedPicture
from .preparation import Preparation
from .requests import window_title
from .session import Session, State
from .start import Place, take_place
from .watched_player import WatchedPlayer

_TRANSITIONS: dict[tuple[State, str], State] = {
    (State.OPENING, "started"): State.PLAYING,
    (State.OPENING, "started paused"): State.PAUSED,
    (State.PLAYING, "pause"): State.PAUSED,
    (State.PAUSED, "resume"): State.PLAYING,
    (State.PLAYING, "retry"): State.OPENING,
    (State.PAUSED, "retry"): State.OPENING,
    **{(state, "end"): State.ENDED for state in (State.OPENING, State.PLAYING, State.PAUSED)},
    (State.OPENING, "fail"): State.FAILED,
}


class SessionCommands(ABC):
    """The state of a session, and the commands and events that pass between its host and its present player."""

    def __init__(self, media: Media, context: SessionContext) -> None:
        self.media, self.context = media, context
        self._session: Callable[[], Session | None] = lambda: None
        self.state = State.OPENING
        self.plan: Plan | None = None
        self.info: MediaInfo | None = None
        self.span: tuple[float, float] = (0.0, math.inf)
        self.volume: float | None = None
        self.rate: float | None = None
        self.picture = SharedPicture()
        self.tracks: tuple[Track, ...] = ()
        self.caption = ""
        self.reasons: tuple[Reason, ...] = ()
        self.stopping = self.delivered = self.exact = False
        self.commanded: bool | None = None
        self._playing: bool | None = None
        self._start_at: float | None = None
        self._place: Place | None = None
        self._player: WatchedPlayer | None = None
        self._driver: TimelineDriver | None = None
        self._ahead: Preparation | None = None
        """While it is got ready and no one has asked for it."""
        self._is_held = False
        """Whether it stands still until it is asked for and has its surface."""
        self._now, self._lane = context.host.clock.now, context.host.clock.lane()

    @property
    def session(self) -> Session:
        """Held weakly, so that it goes with its last frame as soon as the host lets go of it."""
        if (session := self._session()) is None:
            self._session = weakref.ref(session := Session(self))
        return session

    @property
    def title(self) -> str:
        return window_title(self.media, self.plan, self.context)

    @property
    def is_paused(self) -> bool:
        """By the last command, even if the lane has yet to get to it."""
        return self.state is State.PAUSED if self.commanded is None else not self.commanded

    @property
    def is_at_rest(self) -> bool:
        """Whether it is frozen on its last frame for good."""
        timeline = self._driver.timeline if self._driver else None
        return (
            timeline is not None
            and timeline.phase is Phase.FROZEN
            and timeline.playing
            and not timeline.deadline()
        )

    @property
    def bytes_held(self) -> int:
        """Of the clip's data, if that had to be decoded whole into memory."""
        source = player.inputs.source if (player := self._player) else None
        return source.size() if isinstance(source, BytesSource) else 0

    @abstractmethod
    def fail(self, reasons: tuple[Reason, ...], *, attempted: bool) -> None: ...
    @abstractmethod
    def stop(self) -> None: ...
    @abstractmethod
    def wait(self, timeout: float | None) -> bool: ...

    def position(self) -> float:
        driver = self._driver
        return driver.timeline.position(self._now()) if driver else self._start_at or 0.0

    def post(self, method: Callable[..., None], *arguments: Any, delay: float = 0) -> Callable[[], None]:
        def task() -> None:
            try:
                method(*arguments)
            except Exception as error:
                if not isinstance(error, PdfMediaError):
                    log.exception("A session failed unexpectedly")
                self.fail(
                    (Reason("13.2.2", f"The clip could not be played. {explain(error)}"),), attempted=True
                )

        return self._lane.post(task, delay)

    def _move(self, happening: str) -> bool:
        state = _TRANSITIONS.get((self.state, happening))
        self.state = state or self.state
        return state is not None

    def _leave_place(self) -> None:
        place, self._place = self._place, None
        if place:
            place.leave()

    # The host's commands

    def ask_to_play(self, playing: bool) -> None:
        self.commanded = playing
        self.post(
            self._set_playing, playing, take_place(self.context) if playing and not self.stopping else None
        )

    def _set_playing(self, playing: bool, place: Place | None) -> None:
        self._playing = playing
        if self._driver and not self._is_held:
            self._driver.command(Timeline.resume if playing else Timeline.pause, place)
            if self._move("resume" if playing else "pause"):
                self._emit_when_done(events.Resumed if playing else events.Paused)
        elif place and self.stopping:
            place.leave()
        elif place:
            self._leave_place()
            self._place = place

    def seek(self, position: float) -> None:
        self._start_at = position
        if self._driver:
            self._driver.command(partial(Timeline.seek, position=position))
            self._emit_when_done(events.Seeked)

    def set_volume(self, volume: float) -> None:
        if self.plan and not self._can(Ability.VOLUME):
            self.notice(f"{self.plan.player} cannot change the volume.")
            return
        self.volume = volume
        if self._player and self.info:
            self._player.set_volume(volume)

    def set_rate(self, rate: float) -> None:
        if self.plan and not self._can_run_at(rate):
            self.notice(f"{self.plan.player} cannot play at a rate of {rate:g}.")
            return
        self.rate = rate
        if self._driver:
            self._driver.command(partial(Timeline.set_rate, rate=rate))

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        if self._player and self._driver:
            self.tracks = tuple(
                replace(each, chosen=each.id == track_id) if each.kind == kind else each for each in self.tracks
            )
            self._player.select_track(kind, track_id)
            self._driver.command(partial(Timeline.seek, position=self.position()))

    def redraw(self) -> None:
        if self._player and self._driver:
            self._player.redraw()

    def _can(self, ability: Ability) -> bool:
        """With no player at work, the next one will be asked."""
        return self._player is None or ability in self._player.abilities

    def _can_run_at(self, rate: float) -> bool:
        return (abs(rate) == 1 or self._can(Ability.RATE)) and (rate > 0 or self._can(Ability.REVERSE))

    # Events

    def _emit(self, event: Callable[[Session], events.Event]) -> None:
        if self._ahead:
            self._ahead.untold.append(event)
        else:
            self.context.emit(event(self.session))

    def _emit_when_done(self, kind: Callable[[Session, float], events.Event]) -> None:
        if self._driver and not self._is_held:
            self._driver.when_done(partial(self.context.emit, kind(self.session, self.position())))

    def tell_timeline(self, news: News) -> None:
        if self._driver:
            self._driver.tell(news)

    def repeated(self, iteration: int) -> None:
        self._emit(partial(events.Repeated, iteration=iteration))

    def notice(self, message: str) -> None:
        self._emit(partial(events.Notice, message=message))

    def show_caption(self, text: str) -> None:
        if text != self.caption:
            self.caption = text
            self._emit(partial(events.Caption, text=text))
