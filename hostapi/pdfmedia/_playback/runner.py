"""Runs one session: chooses a plan, follows its timeline, and moves on when a player fails.

Its work is done on the session's lane, which never waits for a player or for the host.
"""

import math
import threading
import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import MediaInfo, Plan, Track, TrackKind
from pdfmedia_core.model.system import Ability
from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.sections import Span
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_core.timeline import Phase, Schedule, Timeline

from .._base.log import explain, log
from .._plugins.registry import PlayerStatus
from . import events
from .context import SessionContext
from .driver import News, TimelineDriver
from .picture import SharedPicture
from .plan_queue import PlanQueue
from .preparation import Preparation
from .requests import window_title
from .session import Session, State
from .snapshot import Snapshot
from .start import Place, take_place
from .waiting import wait_on_host
from .watched_player import STOP_SECONDS, WatchedPlayer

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


class SessionRunner:
    """What lies behind a Session. `begin` plays it, and `get_ready` may come first."""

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
        self._plans: PlanQueue
        self._host_thread: threading.Thread | None = None
        self._player: WatchedPlayer | None = None
        self._driver: TimelineDriver | None = None
        self._ahead: Preparation | None = None
        """While it is got ready and no one has asked for it."""
        self._is_held = False
        """Whether it stands still until it is asked for and has its surface."""
        self._closing: set[WatchedPlayer] = set()
        self._outcome: Callable[[Session], events.SessionEvent] | None = None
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

    def get_ready(self, plan: Plan, status: PlayerStatus, preparation: Preparation) -> None:
        """Open the clip and bring it to its first picture, paused and unknown to the host."""
        self._ahead, self._is_held, self.plan = preparation, True, plan
        self._player = WatchedPlayer(self, plan, status)
        self.post(self._player.open, preparation.yields)

    def begin(
        self,
        snapshot: Snapshot,
        paused: bool | None,
        announce: Callable[[], None] = lambda: None,
        refusal: Reason | None = None,
    ) -> None:
        """Play it, or fail it with `refusal`. Call it on the host's thread.

        `announce` tells the views, before the player can show anything.
        """
        self._plans = PlanQueue(internals(self.media).rendition, snapshot, self.context)
        self._host_thread = threading.current_thread()
        self._playing = self.commanded = None if paused is None else not paused
        self.stopping = refusal is not None
        announce()
        self.post(self._begin, None if self.stopping else take_place(self.context), refusal)

    def ask_to_play(self, playing: bool) -> None:
        self.commanded = playing
        self.post(
            self._set_playing, playing, take_place(self.context) if playing and not self.stopping else None
        )

    def stop(self) -> None:
        self.stopping = True
        self.post(self.end, "stopped")

    def wait(self, timeout: float | None) -> bool:
        assert self._host_thread
        return wait_on_host(self.context.host, self._host_thread, lambda: self.delivered, timeout)

    def join(self) -> None:
        self._lane.join(2 * STOP_SECONDS)

    # Choosing

    def _begin(self, place: Place | None, refusal: Reason | None) -> None:
        """A clip that was got ready goes on, if the decision is still the same."""
        ahead, self._ahead, self._place = self._ahead, None, place
        if refusal:
            self.fail((refusal,), attempted=False)
        if self.stopping:
            self._leave_place()
            return
        plan, player = self._plans.next(), self._player
        if ahead and player and plan == player.plan and not player.has_lost_its_worker:
            for event in ahead.untold:
                self._emit(event)
            player.open_surface(self._release_hold)
            return
        if ahead:
            self._forget_preparation()
        self._try(plan)

    def _forget_preparation(self) -> None:
        self.caption, self.tracks = "", ()
        self._release()
        self.picture.clear()
        self.plan = self.info = self.volume = self.rate = self._start_at = self.picture.expected_size = None

    def _try_next(self) -> None:
        if not (self.stopping or self._outcome):
            self._try(self._plans.next())

    def _try(self, plan: Plan | None) -> None:
        if plan is None:
            failures = self._plans.failures
            self.fail((*failures, *self._plans.refusals), attempted=bool(failures))
        elif all(map(self.context.consents.is_granted, plan.consents)):
            self._open(plan)
        else:
            self._place = self._place and self._place.put_off()
            self.context.host.dispatch(partial(self._ask, plan))

    def _ask(self, plan: Plan) -> None:
        """Settle the plan's consents, on the host's thread. The session may stop during a question."""
        consents, url = self.context.consents, internals(plan).found.remote
        if consents.must_wait(plan.consents, self.context.host.dispatch, partial(self._ask, plan)):
            return
        if all(not self.stopping and consents.settle(each, self.media, url) for each in sorted(plan.consents)):
            self.post(self._open, plan)
        else:
            self.post(self._plans.reconsider)
            self.post(self._try_next)

    def _open(self, plan: Plan) -> None:
        if self.stopping:
            return
        if self.plan and internals(self.plan).clip is not internals(plan).clip:
            self._start_at = None
        self.plan, self._is_held = plan, False
        self._player = player = WatchedPlayer(self, plan, self._plans.status(plan))
        player.open_surface(player.open)

    def opened(self, plan: Plan, info: MediaInfo, span: Span) -> None:
        assert self._player
        self.info, self.span, self.tracks = info, span, tuple(info.tracks)
        self.volume = self.volume if self.volume is not None and self._can(Ability.VOLUME) else plan.volume
        self.rate = self.rate if self.rate and self._can_run_at(self.rate) else plan.rate
        schedule = Schedule(*self.span, plan.duration, plan.repeat, plan.palindrome)
        self._player.prepare(schedule, self.volume, partial(self._prepared, schedule))

    def _prepared(self, schedule: Schedule, exact: bool, taken_over: bool) -> None:
        assert self._player
        self.exact = exact
        timeline = Timeline(schedule, self.rate or 1.0, exact=exact, taken_over=taken_over)
        self._driver = driver = TimelineDriver(timeline, self._player, self)
        if self._is_held:
            driver.command(partial(Timeline.start, playing=False, position=self._start_at))
            driver.when_done(self._ahead.settle if self._ahead else lambda: None)
        else:
            self._start(driver, partial(Timeline.start, playing=self._is_to_play, position=self._start_at))

    def _release_hold(self) -> None:
        self._is_held, self.picture.expected_size = False, None
        if self._player and self._driver:
            self._player.show_again()
            self._start(self._driver, Timeline.resume if self._is_to_play else Timeline.pause)

    def _start(self, driver: TimelineDriver, start: News) -> None:
        assert self._player and self.info
        self._player.tell_of_shortfall()
        if self.info.duration == math.inf:  # A still is ready at once, and no clip should hurry for its sake.
            self._leave_place()
        place, self._place = self._place, None
        driver.command(start, place)
        driver.when_done(partial(self._started, driver))

    def _started(self, driver: TimelineDriver) -> None:
        assert self.plan
        playing = driver.timeline.playing
        self._move("started" if playing else "started paused")
        self._emit(partial(events.Started, plan=self.plan, paused=not playing))
        driver.synchronise()

    @property
    def _is_to_play(self) -> bool:
        return bool(self.plan and self.plan.autoplay) if self._playing is None else self._playing

    def _leave_place(self) -> None:
        place, self._place = self._place, None
        if place:
            place.leave()

    # The host's commands

    def _set_playing(self, playing: bool, place: Place | None) -> None:
        self._playing = playing
        if self._driver and not self._is_held:
            self._driver.command(Timeline.resume if playing else Timeline.pause, place)
            if self._move("resume" if playing else "pause"):
                self._emit_when_done(events.Resumed if playing else events.Paused)
        elif place:
            self._leave_place()
            self._place = place
            if self._outcome:
                self._leave_place()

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

    # The end

    def player_failed(self, plan: Plan, message: str) -> None:
        clip = internals(plan).clip
        where = clip.where.strip() if clip else ""
        reason = Reason(
            "13.2.2",
            f"{plan.player} failed. {message}",
            where,
            rendition=plan.rendition or "",
            player=plan.player,
        )
        self._pass_over(reason)

    def host_failed(self, plan: Plan, message: str) -> None:
        """A player that needs no surface, or another kind of window, may still do."""
        self._pass_over(Reason("13.2.6.1", message, rendition=plan.rendition or ""))

    def _pass_over(self, reason: Reason) -> None:
        if self._gives_up_ahead():
            return
        self._plans.failed(reason)
        if self._driver and not self._is_held:
            self._playing = self._driver.timeline.playing
        self._release()
        self._move("retry")
        self._emit(partial(events.PassedOver, reason=reason))
        self._try_next()

    def _gives_up_ahead(self) -> bool:
        """A clip that comes to grief while it is got ready is opened afresh if it is asked for after all."""
        if not self._ahead or self.stopping:
            return False
        self._release()
        self._ahead.settle(failed=True)
        return True

    def end(self, cause: Literal["finished", "stopped"]) -> None:
        if not self._gives_up_ahead():
            self._conclude("end", partial(events.Ended, cause=cause))

    def fail(self, reasons: tuple[Reason, ...], *, attempted: bool) -> None:
        if self._outcome is None and not self._gives_up_ahead():
            self.reasons = reasons
            self._move("retry")
            self._conclude("fail", partial(events.Failed, reasons=reasons, attempted=attempted))

    def _conclude(self, move: str, outcome: Callable[[Session], events.SessionEvent]) -> None:
        if self._move(move):
            self.stopping, self._outcome = True, outcome
            self._leave_place()
            self._release()
            self._released(None)

    def _release(self) -> None:
        self.show_caption("")
        self._start_at = self.position() if self._driver else self._start_at
        player, driver, self._player, self._driver = self._player, self._driver, None, None
        if driver:
            driver.close()
        if player:
            self._closing.add(player)
            player.close(partial(self._released, player))

    def _released(self, player: WatchedPlayer | None) -> None:
        self._closing -= {player}
        if self._outcome and not self._closing:
            if self._host_thread:
                self.context.emit(self._outcome(self.session))
            self._lane.close()
            if self._ahead:
                self._ahead.closed.set()

    def _move(self, happening: str) -> bool:
        state = _TRANSITIONS.get((self.state, happening))
        self.state = state or self.state
        return state is not None
