"""One player at work on one plan. Its code runs on a lane of its own, under a watchdog."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Protocol, TypeVar

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import MediaInfo, Plan, TrackKind
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.rules.sections import Span, locate
from pdfmedia_core.text import printable
from pdfmedia_core.timeline import Command, Cue, Schedule, Timeline

from .._base.log import explain, log
from .._plugins.answers import checked_info, checked_playback, is_time
from .._plugins.isolated.playback import IsolatedPlayback
from .._plugins.protocol import Output, Playback
from .._plugins.registry import PlayerStatus
from .clip_sound import ClipSound
from .context import SessionContext
from .inputs import PlayerInputs
from .picture import SharedPicture
from .requests import make_request
from .session import Session
from .surface import GuardedSurface
from .yielding import YieldingSource

T = TypeVar("T")

_CAPTION_LINES = 8
_COMMAND_SECONDS = 0.2
"""How long a closing session waits for an isolated player's last command before it kills the worker."""
STOP_SECONDS = 3.0
"""How long a player may take to stop before it is left to itself."""


class Listener(Protocol):
    """The session, as its player sees it."""

    context: SessionContext
    media: Media
    picture: SharedPicture

    @property
    def session(self) -> Session: ...
    def post(self, method: Callable[..., None], *arguments: Any, delay: float = 0) -> Callable[[], None]: ...
    def opened(self, plan: Plan, info: MediaInfo, span: Span) -> None: ...
    def tell_timeline(self, news: Callable[[Timeline, float], list[Command]]) -> None: ...
    def notice(self, message: str) -> None: ...
    def show_caption(self, text: str) -> None: ...
    def player_failed(self, plan: Plan, message: str) -> None: ...
    def host_failed(self, plan: Plan, message: str) -> None: ...
    def end(self, cause: Literal["finished", "stopped"]) -> None: ...


class WatchedPlayer:
    """A player at work on a plan, and that player's Reporter. Use it on the session's lane."""

    def __init__(self, runner: Listener, plan: Plan, status: PlayerStatus) -> None:
        self.plan, self._runner, self._host = plan, runner, runner.context.host
        self._player, self._protection = status.player, status.protection
        self.abilities = self._player.abilities
        self.inputs = PlayerInputs(plan, runner.context)
        self._lane = self._host.clock.lane()
        self._surface = GuardedSurface(runner.picture, self.failed, self._host_failed)
        self._sound = ClipSound(runner.context, self._player, self._set_gain, self.notice)
        self._playback: Playback | None = None
        self._isolated: IsolatedPlayback | None = None
        if self._player.isolated and self._protection.separate:
            self._isolated = IsolatedPlayback(
                self._player, runner.context.workers, runner.media, self._sound.memory
            )
        self._closed = False
        self._rate = 1.0
        self._cues = self._cue_in_force = self._redraws = 0

    @property
    def sounds(self) -> bool:
        """Whether it hands samples to the mixer."""
        return self._sound.is_mixed

    @property
    def has_lost_its_worker(self) -> bool:
        return bool(self._playback and self._isolated and not self._isolated.is_alive)

    # Opening and closing

    def open_surface(self, then: Callable[[], None]) -> None:
        """Ask the host for one, if the clip needs it."""
        if self.plan.window.kind is WindowKind.HIDDEN or self._player.output is Output.WINDOW:
            then()
        else:
            self._host.dispatch(partial(self._ask_for_surface, then))

    def _ask_for_surface(self, then: Callable[[], None]) -> None:
        """On the host's thread."""
        ask = partial(self._host.open_surface, self._runner.session, self._player.output is Output.HANDLE)
        if not self._closed and self._surface.open(ask):
            self._answer(then)

    def _host_failed(self, message: str) -> None:
        self._answer(self._runner.host_failed, self.plan, message)

    def show_again(self) -> None:
        """Give the host's surface the picture that was made before there was one, and then one of its size."""
        if frame := self._runner.picture.frame:
            self._lane.post(partial(self._surface.show_to_host, frame))
            self.redraw()

    def open(self, yields: Callable[[], bool] | None = None) -> None:
        """While `yields()`, the media is read at a low priority."""

        def opened(found: tuple[MediaInfo, Span]) -> None:
            self._sound.expect(found[0].has_sound)
            self._runner.opened(self.plan, *found)

        self._call(
            partial(self.inputs.open, as_file=self._player.needs_file),
            lambda _: self._call(partial(self._open_player, yields), opened),
            watched=False,
        )

    def _open_player(self, yields: Callable[[], bool] | None) -> tuple[MediaInfo, Span]:
        context, inner = self._runner.context, internals(self.plan)
        request = make_request(self._runner.media, self.plan, context, self.inputs, self._surface, self)
        if yields:
            request = replace(request, source=YieldingSource(request.source, yields))
        playback: Playback
        if self._isolated:
            (playback := self._isolated).open(request)
        else:
            playback = checked_playback(self._player.open(replace(request, sound=self._sound.output)))
        self._playback = playback
        info = checked_info(playback.info)
        return info, locate(inner.sections, info, inner.found.time_scale, partial(_frame_time, playback))

    def tell_of_shortfall(self) -> None:
        """Once for each document, say so if the player is less isolated than the policy asks."""
        told = self._runner.context.workers.shortfalls
        if (notice := self._protection.notice) and notice not in told:
            told.add(notice)
            self._runner.notice(notice)

    def close(self, done: Callable[[], None]) -> None:
        self._closed = self._surface.stopped = True
        self._sound.close()
        self.inputs.interrupt()
        if self._isolated:
            self._isolated.interrupt(_COMMAND_SECONDS)
        once = threading.Lock()

        def finish(wait: float) -> None:
            if once.acquire(blocking=False):
                cancel()
                self._lane.join(wait)
                self.inputs.remove()
                self._host.dispatch(self._surface.close)
                done()

        def stop() -> None:
            try:
                if self._playback:
                    self._playback.stop()
            except BaseException as error:
                log.warning("%s failed to stop. %s", self.plan.player, explain(error))
            self._playback = None
            self.inputs.remove()
            self._lane.close()
            self._runner.post(finish, STOP_SECONDS)

        cancel = self._runner.post(finish, 0, delay=STOP_SECONDS)
        self._lane.post(stop)

    # Commands

    def prepare(self, schedule: Schedule, volume: float, then: Callable[[bool, bool], None]) -> None:
        def call(playback: Playback) -> tuple[bool, bool]:
            return playback.exact is True, playback.take_over(schedule) is True

        self.set_volume(volume)
        self._command(call, lambda answers: then(*answers))

    def warm_up_mixer(self) -> None:
        self._sound.warm_up()

    def wait_for_mixer(self) -> None:
        """Hold the next command back while the mixer starts, or a first picture would stand still."""
        self._lane.post(self._sound.wait_for_mixer)

    def cue(self, cue: Cue) -> None:
        self._cues += 1
        number = self._cues

        def call(playback: Playback) -> None:
            if number == self._cues:  # Dragging a slider asks for many; only the last one matters.
                if cue.rate != self._rate:
                    self._rate = cue.rate
                    playback.set_rate(cue.rate)
                playback.seek(cue.position, cue.until)
                self._cue_in_force = number

        self._command(call)

    def run(self, then: Callable[[], None], when: float | None = None, in_step: bool = False) -> None:
        """At once, or as of the time `when`."""
        number = self._cues

        def call(playback: Playback) -> None:
            if number == self._cue_in_force:
                playback.play() if when is None else playback.play_at(when, in_step)

        self._sound.wake()
        self._command(call, lambda _: then())

    def halt(self) -> None:
        self._command(lambda playback: playback.pause() if self._cue_in_force else None)

    def set_volume(self, volume: float) -> None:
        self._sound.set_volume(volume)

    def _set_gain(self, gain: float) -> None:
        self._command(lambda playback: playback.set_volume(gain))

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        self._command(lambda playback: playback.select_track(kind, track_id))

    def redraw(self) -> None:
        self._redraws = number = self._redraws + 1
        self._command(lambda playback: playback.redraw() if number == self._redraws else None)

    def ask_position(self, then: Callable[[float | None], None]) -> None:
        """Never answers for a player that cannot tell."""
        if self._playback and type(self._playback).position is not Playback.position:
            self._command(lambda playback: playback.position(), lambda at: then(at if is_time(at) else None))

    def then(self, call: Callable[[], None]) -> None:
        """Call back once the player has done all that it was told."""
        self._lane.post(partial(self._answer, call))

    def _command(self, call: Callable[[Playback], T], then: Callable[[Any], None] | None = None) -> None:
        self._call(lambda: call(self._playback) if self._playback else None, then)

    def _call(self, call: Callable[[], T], then: Callable[[T], None] | None, *, watched: bool = True) -> None:
        patience = 3 * self._host.plugins.timeout

        def task() -> None:
            if self._closed:
                return
            late = partial(self.failed, f"It did not answer within {patience:g} seconds.")
            cancel = self._runner.post(late, delay=patience) if watched else None
            try:
                result = call()
            except BaseException as error:
                self.failed(error)
            else:
                if then:
                    self._answer(then, result)
            if cancel:
                cancel()

        self._lane.post(task)

    def _answer(self, method: Callable[..., None], *arguments: Any) -> None:
        self._runner.post(lambda: None if self._closed else method(*arguments))

    # What the player reports

    def ended(self) -> None:
        cue = self._cue_in_force

        def tell() -> None:
            if cue == self._cues:
                self._runner.tell_timeline(Timeline.media_ended)

        self.then(tell)

    def repeated(self) -> None:
        self._answer(self._runner.tell_timeline, Timeline.player_repeated)

    def closed(self) -> None:
        self._answer(self._runner.end, "stopped")

    def failed(self, error: BaseException | str) -> None:
        self._answer(self._runner.player_failed, self.plan, explain(error))

    def notice(self, message: str) -> None:
        self._answer(self._runner.notice, explain(str(message)))

    def caption(self, text: str) -> None:
        lines = str(text).splitlines()[:_CAPTION_LINES]
        self._answer(self._runner.show_caption, "\n".join(printable(line, 300) for line in lines))


def _frame_time(playback: Playback, start: float, count: int) -> float | None:
    time = playback.frame_time(start, count)
    return time if is_time(time) else None
