"""Carrying out a timeline's commands on a player."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, Protocol

from pdfmedia_core.model.system import Ability
from pdfmedia_core.timeline import Command, Cue, Step, Timeline

from .context import SessionContext
from .start import Place, Start, keeps_real_time
from .watched_player import WatchedPlayer

News = Callable[[Timeline, float], list[Command]]
"""A method of the timeline, which takes the time."""

_SYNCHRONISE_SECONDS = 0.5
_LATE = 0.1
"""A clip that is later than this for its place among others seeks ahead."""
_SEEK_SECONDS = 0.1
"""What that seek is taken to cost."""
_EARLY = 1.0
"""A clip that is this early for its next iteration is shorter than it states, and cannot keep step."""


class DrivenSession(Protocol):
    """The session, as its driver sees it."""

    context: SessionContext

    def post(self, method: Callable[..., None], *arguments: Any, delay: float = 0) -> Callable[[], None]: ...
    def repeated(self, iteration: int) -> None: ...
    def end(self, cause: Literal["finished", "stopped"]) -> None: ...


class TimelineDriver:
    """The tie between a timeline and a player, which picks when to start. Use it on the session's lane."""

    def __init__(self, timeline: Timeline, player: WatchedPlayer, session: DrivenSession) -> None:
        self.timeline, self._player, self._session = timeline, player, session
        self._context, self._now = session.context, session.context.host.clock.now
        self._commands = 0
        """Counts them, so that an answer to one that has been overtaken is known."""
        self._place: Place | None = None
        self._after_start: list[Callable[[], None]] | None = None
        """While the player waits for its start: what is to be called once it is under way."""
        self._next_repeat = math.inf
        """When the next iteration must begin, for the clip to keep step with those that began with it."""
        self._cancel_tick: Callable[[], None] = lambda: None
        self._closed = False

    def command(self, change: News, place: Place | None = None) -> None:
        """Start, pause, seek or the like. If that makes the player run, it does so at `place`."""
        commands, self._next_repeat = change(self.timeline, self._now()), math.inf
        if place and Step.RUN in commands and not self._place:
            self._place = place
        elif place:
            place.leave()
        self._follow(commands)

    def tell(self, news: News) -> None:
        """Something has happened by itself, such as the end of the media."""
        self._follow(news(self.timeline, self._now()))

    def when_done(self, call: Callable[[], None]) -> None:
        """Call back once the player has done all that it has been told."""
        if self._after_start is None:
            self._player.then(call)
        else:
            self._after_start.append(call)

    def synchronise(self) -> None:
        """From now on, take the player's word for where it is."""
        commands = self._commands

        def told(position: float | None) -> None:
            if position is not None and commands == self._commands:
                self.timeline.synchronise(self._now(), position)
                self._follow([])
            self._session.post(self.synchronise, delay=_SYNCHRONISE_SECONDS)

        if not self._closed:
            self._player.ask_position(told)

    def close(self) -> None:
        self._closed = True
        self._cancel_tick()
        if self._place:
            self._place.leave()
        self._place = self._after_start = None

    def _follow(self, commands: list[Command]) -> None:
        for command in commands:
            self._commands += 1
            if isinstance(command, Cue):
                self._player.cue(command)
            elif command is Step.RUN:
                self._run()
            elif command is Step.HALT:
                self._player.halt()
                if self._player.sounds:
                    self._context.mixer.expect_change()
                self._stop_waiting()
            elif command is Step.REPEATED:
                self._session.repeated(self.timeline.iteration + 1)
            else:
                self._session.end("finished")
                return
        self._cancel_tick()
        if not self._closed and (deadline := self.timeline.deadline()) is not None:
            self._cancel_tick = self._session.post(
                self.tell, Timeline.tick, delay=max(deadline - self._now(), 0)
            )

    # Starting

    def _run(self) -> None:
        """At once, unless there are other clips or a loudspeaker to wait for."""
        if self._after_start is not None:
            return
        due, self._next_repeat = self._next_repeat, math.inf
        if due < self._now() + _EARLY:
            self._run_at(due, in_step=True)
        elif self._place or (self._player.sounds and keeps_real_time(self._context)):
            self._place = place = self._place or Start(self._context).join()
            self._after_start = []
            go = partial(self._session.post, self._go, place, self._commands)
            self._player.then(partial(place.ready, go, sounds=self._player.sounds))
        else:
            self._player.run(partial(self._under_way, self._commands, -math.inf))

    def _go(self, place: Place, done: int, when: float, in_step: bool) -> None:
        """The start has come. The player is known to have carried out `done` commands."""
        if place is not self._place:
            return
        if done == self._commands:
            self._run_at(when, in_step)
            self._stop_waiting()
        else:  # It has been sought meanwhile, which may take it well past `when`.
            self._player.then(partial(self._go, place, self._commands, when, in_step))

    def _stop_waiting(self) -> None:
        place, calls, self._place, self._after_start = self._place, self._after_start, None, None
        if place:
            place.leave()
        for call in calls or ():
            self._player.then(call)

    def _run_at(self, when: float, in_step: bool) -> None:
        soonest = self._now() + self._context.mixer.lead * self._player.sounds
        if in_step and self._now() - when > _LATE:
            can_seek = Ability.TIME_OFFSETS in self._player.abilities
            cue = self.timeline.skip(soonest + _SEEK_SECONDS - when) if can_seek else None
            if cue:
                self._player.cue(cue)
                when = soonest + _SEEK_SECONDS
            in_step = cue is not None
        if not in_step:
            when = max(when, soonest)
        self._next_repeat = when + self.timeline.seconds_left() if in_step else math.inf
        self._player.run(partial(self._under_way, self._commands, when), when, in_step)

    def _under_way(self, commands: int, when: float) -> None:
        if commands == self._commands:
            self.timeline.under_way(max(self._now(), when))
            self._follow([])
