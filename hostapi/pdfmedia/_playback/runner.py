"""Runs one session: chooses a plan, opens its player, moves on when that fails, and ends.

Its work is done on the session's lane, which never waits for a player or for the host.
"""

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import Literal

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import MediaInfo, Plan
from pdfmedia_core.model.system import Ability
from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.sections import Span
from pdfmedia_core.timeline import Schedule, Timeline

from .._plugins.registry import PlayerStatus
from . import events
from .commands import SessionCommands
from .context import SessionContext
from .driver import News, TimelineDriver
from .plan_queue import PlanQueue
from .preparation import Preparation
from .session import Session
from .snapshot import Snapshot
from .start import Place, take_place
from .waiting import wait_on_host
from .watched_player import STOP_SECONDS, WatchedPlayer


class SessionRunner(SessionCommands):
    """What lies behind a Session. `begin` plays it, and `get_ready` may come first."""

    def __init__(self, media: Media, context: SessionContext) -> None:
        super().__init__(media, context)
        self._plans: PlanQueue
        self._host_thread: threading.Thread | None = None
        """None until the clip is asked for."""
        self._closing: set[WatchedPlayer] = set()
        self._outcome: Callable[[Session], events.SessionEvent] | None = None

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
        player.warm_up_mixer()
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
            if self._is_to_play and not (self._place and self._place.has_company):
                self._player.wait_for_mixer()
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
        if self._gives_up_ahead() or self._ahead:  # One that is stopped before it is asked for has no plans.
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
