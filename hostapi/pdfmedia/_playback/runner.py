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
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.model.system import Ability
from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.sections import Span
from pdfmedia_core.timeline import Command, Cue, Phase, Schedule, Step, Timeline

from .._base.log import explain, log
from . import events
from .context import SessionContext
from .picture import SharedPicture
from .plan_queue import PlanQueue
from .prepared import PreparedClip
from .requests import window_title
from .session import Session, State
from .snapshot import Snapshot
from .waiting import wait_on_host
from .watched_player import STOP_SECONDS, WatchedPlayer

_SYNCHRONISE_SECONDS = 0.5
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
    def __init__(self, media: Media, context: SessionContext, snapshot: Snapshot, paused: bool | None) -> None:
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
        self._playing = None if paused is None else not paused
        self.commanded = self._playing
        self._start_at: float | None = None
        self._plans = PlanQueue(internals(media).rendition, snapshot, context)
        self._player: WatchedPlayer | None = None
        self._ready: PreparedClip | None = None
        self._timeline: Timeline | None = None
        self._closing: set[WatchedPlayer] = set()
        self._outcome: Callable[[Session], events.SessionEvent] | None = None
        self._cancel_tick: Callable[[], None] = lambda: None
        self._runs = 0
        self._host_thread = threading.current_thread()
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
        timeline = self._timeline
        return (
            timeline is not None
            and timeline.phase is Phase.FROZEN
            and timeline.playing
            and not timeline.deadline()
        )

    def position(self) -> float:
        timeline = self._timeline
        return timeline.position(self._now()) if timeline else self._start_at or 0.0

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

    def begin_with(self, prepared: PreparedClip) -> None:
        """Before `try_next`: show its first picture now, and use it if the decision is still the same."""
        self._ready = prepared
        if prepared.plan.window.kind is WindowKind.ANNOTATION and (frame := prepared.frame):
            self.plan = prepared.plan
            self.picture.show(frame)

    def stop(self) -> None:
        self.stopping = True
        self.post(self.end, "stopped")

    def wait(self, timeout: float | None) -> bool:
        return wait_on_host(self.context.host, self._host_thread, lambda: self.delivered, timeout)

    def join(self) -> None:
        self._lane.join(2 * STOP_SECONDS)

    # Choosing

    def try_next(self) -> None:
        if self.stopping or self._outcome:
            return
        plan = self._plans.next()
        if plan is None:
            failures = self._plans.failures
            self.fail((*failures, *self._plans.refusals), attempted=bool(failures))
        elif all(map(self.context.consents.is_granted, plan.consents)):
            self._open(plan)
        else:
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
            self.post(self.try_next)

    def _open(self, plan: Plan) -> None:
        if self.stopping:
            return
        if self.plan and internals(self.plan).clip is not internals(plan).clip:
            self._start_at = None
        self.plan = plan
        if self._ready and self._ready.plan != plan:
            self._discard_prepared()
        prepared, self._ready = self._ready, None
        self._player = WatchedPlayer(self, plan, self._plans.status(plan), prepared)
        self._player.open()

    def _discard_prepared(self) -> None:
        if self._ready:
            self._ready.close()
        self._ready = None

    def opened(self, plan: Plan, info: MediaInfo, span: Span) -> None:
        self.info, self.span, self.tracks = info, span, tuple(info.tracks)
        abilities = self._plans.abilities(plan)
        self.volume = self.volume if self.volume is not None and Ability.VOLUME in abilities else plan.volume
        self.rate = self.rate if self.rate and self._can_run_at(self.rate) else plan.rate
        schedule = Schedule(*self.span, plan.duration, plan.repeat, plan.palindrome)
        assert self._player
        self._player.prepare(schedule, self.volume, partial(self._prepared, schedule, plan))

    def _prepared(self, schedule: Schedule, plan: Plan, exact: bool, taken_over: bool) -> None:
        self.exact = exact
        self._timeline = timeline = Timeline(schedule, self.rate or 1.0, exact=exact, taken_over=taken_over)
        playing = plan.autoplay if self._playing is None else self._playing
        self._follow(timeline.start(self._now(), playing=playing, position=self._start_at))
        if self._player:
            self._player.then(partial(self._started, plan, timeline))

    def _started(self, plan: Plan, timeline: Timeline) -> None:
        self._move("started" if timeline.playing else "started paused")
        self.context.emit(events.Started(self.session, plan, not timeline.playing))
        self._synchronise(timeline)

    # The host's commands

    def set_playing(self, playing: bool) -> None:
        self._playing = playing
        if timeline := self._timeline:
            self._follow(timeline.resume(self._now()) if playing else timeline.pause(self._now()))
            if self._move("resume" if playing else "pause"):
                self._emit_when_done(events.Resumed if playing else events.Paused)

    def seek(self, position: float) -> None:
        self._start_at = position
        if self._timeline:
            self._follow(self._timeline.seek(self._now(), position))
            self._emit_when_done(events.Seeked)

    def set_volume(self, volume: float) -> None:
        if self.plan and Ability.VOLUME not in self._plans.abilities(self.plan):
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
        if self._timeline:
            self._follow(self._timeline.set_rate(self._now(), rate))

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        if self._player and self._timeline:
            self.tracks = tuple(
                replace(each, chosen=each.id == track_id) if each.kind == kind else each for each in self.tracks
            )
            self._player.select_track(kind, track_id)
            self._follow(self._timeline.seek(self._now(), self.position()))

    def redraw(self) -> None:
        if self._player and self._timeline:
            self._player.redraw()

    def _can_run_at(self, rate: float) -> bool:
        abilities = self._plans.abilities(self.plan) if self.plan else frozenset()
        return (abs(rate) == 1 or Ability.RATE in abilities) and (rate > 0 or Ability.REVERSE in abilities)

    def _emit_when_done(self, kind: Callable[[Session, float], events.Event]) -> None:
        if self._player:
            self._player.then(partial(self.context.emit, kind(self.session, self.position())))

    # The timeline

    def tell_timeline(self, news: Callable[[Timeline, float], list[Command]]) -> None:
        if self._timeline:
            self._follow(news(self._timeline, self._now()))

    def _follow(self, commands: list[Command]) -> None:
        player, timeline = self._player, self._timeline
        if player is None or timeline is None:
            return
        for command in commands:
            self._runs += 1
            if isinstance(command, Cue):
                player.cue(command)
            elif command is Step.RUN:
                player.run(partial(self._under_way, timeline, self._runs))
            elif command is Step.HALT:
                player.halt()
            elif command is Step.REPEATED:
                self.context.emit(events.Repeated(self.session, timeline.iteration + 1))
            else:
                self.end("finished")
                return
        self._cancel_tick()
        if (due := timeline.deadline()) is not None:
            self._cancel_tick = self.post(self.tell_timeline, Timeline.tick, delay=max(due - self._now(), 0))

    def _under_way(self, timeline: Timeline, run: int) -> None:
        if run == self._runs:
            timeline.under_way(self._now())
            self._follow([])

    def _synchronise(self, timeline: Timeline) -> None:
        run = self._runs

        def told(position: float | None) -> None:
            if position is not None and run == self._runs:
                timeline.synchronise(self._now(), position)
                self._follow([])
            self.post(self._synchronise, timeline, delay=_SYNCHRONISE_SECONDS)

        if self._player and timeline is self._timeline:
            self._player.ask_position(told)

    # The end

    def notice(self, message: str) -> None:
        self.context.emit(events.Notice(self.session, message))

    def show_caption(self, text: str) -> None:
        if text != self.caption:
            self.caption = text
            self.context.emit(events.Caption(self.session, text))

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
        self._plans.failed(reason)
        if self._timeline:
            self._playing = self._timeline.playing
        self._release()
        self._move("retry")
        self.context.emit(events.PassedOver(self.session, reason))
        self.try_next()

    def end(self, cause: Literal["finished", "stopped"]) -> None:
        self._conclude("end", partial(events.Ended, cause=cause))

    def fail(self, reasons: tuple[Reason, ...], *, attempted: bool) -> None:
        if self._outcome is None:
            self.reasons = reasons
            self._move("retry")
            self._conclude("fail", partial(events.Failed, reasons=reasons, attempted=attempted))

    def _conclude(self, move: str, outcome: Callable[[Session], events.SessionEvent]) -> None:
        if self._move(move):
            self.stopping, self._outcome = True, outcome
            self._release()
            self._released(None)

    def _release(self) -> None:
        self._discard_prepared()
        self._cancel_tick()
        self.show_caption("")
        self._start_at = self.position() if self._timeline else self._start_at
        player, self._player, self._timeline = self._player, None, None
        if player:
            self._closing.add(player)
            player.close(partial(self._released, player))

    def _released(self, player: WatchedPlayer | None) -> None:
        self._closing -= {player}
        if self._outcome and not self._closing:
            self.context.emit(self._outcome(self.session))
            self._lane.close()

    def _move(self, happening: str) -> bool:
        state = _TRANSITIONS.get((self.state, happening))
        self.state = state or self.state
        return state is not None
