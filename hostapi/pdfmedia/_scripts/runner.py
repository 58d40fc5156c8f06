"""The scripts of one open document. They run one at a time, on a lane, while the host's thread goes on."""

import contextlib
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.model.pages import HostAction, Page, Trigger, script_of
from pdfmedia_core.read.document import DocumentReader

from .._base.clock import Lane
from .._base.log import explain, log
from .._playback import events
from .._playback.context import SessionContext
from .._playback.session import Session
from .._playback.start import together
from .._workers.wire import WorkerError
from . import limits
from .commands import Result
from .context import ScriptContext
from .effects import Effects
from .engines import NO_ENGINE, engine_of
from .looks import Forecast
from .needs import ClipControls, PageStates, PlayingClips
from .players import ScriptedPlayers
from .tasks import Cause, Moment, Pointer, Script, Task

_LEAVING = (Trigger.CLOSE, Trigger.INVISIBLE)
_GIVEN_UP = "The document's scripts cannot go on."
_PATIENCE = 0.1
"""Seconds that the host's thread waits at most for an answer. It regains them over `_RECOVERY` seconds."""
_RECOVERY = 0.5
_SETTLE_SECONDS = 0.2
"""A page that has just been turned to is drawn before the next one is searched for scripts."""


@dataclass(eq=False)
class ScriptJob:
    """Tasks that go to the engine together."""

    tasks: Sequence[Task]
    then: Callable[[], None] | None = None
    """Called when it is over. With none, its actions for the host are sent as events."""
    over: bool = False
    ran: bool = False
    """False if nothing of it was performed, and it is for the host or a fallback."""
    actions: list[HostAction] = field(default_factory=list)
    answered: threading.Event = field(default_factory=threading.Event)
    answer: list[Result] | Exception = field(default_factory=list)


class ScriptRunner:
    """The queue of a document's scripts. Use it on the host's thread.

    It starts no worker until a script is to run, or is on a page nearby.
    """

    def __init__(
        self,
        reader: DocumentReader,
        sessions: PlayingClips,
        controls: ClipControls,
        layers: PageStates,
        context: SessionContext,
        spare: Callable[[Sequence[Session]], None],
    ) -> None:
        self._reader, self._layers, self._shared, self._spare = reader, layers, context, spare
        self.players = ScriptedPlayers(reader, sessions, controls, context.data)
        self._effects = Effects(layers, self.players, self._notice)
        self._context: ScriptContext | None = None
        self._lane: Lane | None = None
        self._starts_left = 1 + limits.RESTARTS
        self._queue: deque[ScriptJob] = deque()
        self._active: ScriptJob | None = None
        self._collecting = False
        self._next_timer = context.scheduler.on_host(self._run_timers)
        self._search = context.scheduler.in_background(self._look_ahead)
        self._page = 1
        self.pointer: Pointer | None = None
        self._patience = _PATIENCE, time.monotonic()

    def view(self, page: int | None, visible: Collection[int]) -> None:
        self._page = page or self._page
        self._effects.timers.view(visible, self._shared.host.clock.now())
        if self._effects.forecast:
            self._effects.forecast.forget()
        if self._reader.scripts.library:
            self._start()
        elif page and self._context is None and self._gets_ready:
            self._search.after(_SETTLE_SECONDS)
        self._advance()

    def run(self, script: Script) -> ScriptJob:
        """Waits a moment, so that a quick script is over when this returns. Else set the job's `then`."""
        if not self._start():
            self._effects.tell_dropped(script, _GIVEN_UP if self._engine else NO_ENGINE)
            return ScriptJob([], over=True)
        job = ScriptJob([script], then=lambda: None)
        self._queue.append(job)
        self._advance()
        is_starting = self._context and self._context.mirror is None
        self._wait_for(job, hurry=bool(is_starting and script.cause.automatic))
        return job

    def after_those_waiting(self, call: Callable[[], None]) -> None:
        self._queue.append(ScriptJob([], call))
        self._advance()

    def observe(self, event: events.SessionEvent) -> None:
        if news := self.players.observe(event):
            self._queue.append(ScriptJob(news))
            self._advance()

    def close(self) -> None:
        self._starts_left = 0
        self._queue.clear()
        self._drop_context()
        self._active = None
        if self._lane:
            self._lane.close()
            self._lane.join(2 * limits.SECONDS)

    # The context

    @cached_property
    def _engine(self) -> type | None:
        return engine_of(self._shared)

    @property
    def _gets_ready(self) -> bool:
        policy = self._shared.policy
        return policy.prepare_ahead and policy.isolation != "none" and self._starts_left > 0

    def _look_ahead(self) -> None:
        """Search this page and the next for scripts, in the background. One that does not exist has none."""
        page = self._page
        with contextlib.suppress(PdfMediaError):
            if any(_has_script(self._reader.page(each)) for each in (page, page + 1)):
                self._shared.host.dispatch(self._get_ready)

    def _get_ready(self) -> None:
        """An empty script has the worker started and the document loaded."""
        if self._context is None and self._start():
            self._queue.append(ScriptJob([Script("", Cause(automatic=True))]))
            self._advance()

    def _start(self) -> bool:
        """Whether there is a context. A new one gets the document-level scripts first."""
        if self._context is None and self._starts_left and self._engine:
            self._starts_left -= 1
            self._lane = self._lane or self._shared.host.clock.lane()
            self._context = ScriptContext(self._engine, self._reader, self._shared, self._notice)
            scripts = (
                Script(each, Cause(automatic=True), is_library=True) for each in self._reader.scripts.library
            )
            self._queue.extendleft(reversed([ScriptJob([script]) for script in scripts]))
        return self._context is not None

    def _drop_context(self) -> None:
        if self._context:
            self._context.close()
        self._context = self._effects.forecast = self._effects.expected = None
        self._effects.timers.clear_all()
        self.players.forget()

    def _lose_context(self, error: Exception) -> None:
        self._drop_context()
        if not isinstance(error, WorkerError):
            self._starts_left = 0
        self._queue = deque(job for job in self._queue if job.then)
        outlook = "A script was stopped." if self._starts_left else _GIVEN_UP
        self._notice(f"{outlook} {explain(error)}")

    def _notice(self, message: str) -> None:
        self._shared.emit(events.ScriptNotice(message))

    # Jobs

    def _advance(self) -> None:
        """Begin the next job, or else wait for the next timer."""
        while self._queue and self._active is None:
            if self._queue[0].tasks:
                self._start()
            job = self._queue.popleft()
            if job.tasks and self._context and self._lane:
                self._active = job
                self._lane.post(partial(self._work, self._context, job, self._moment()))
            else:
                self._finish(job)
        if self._active is None and (due := self._effects.timers.next_due()) is not None:
            self._next_timer.after(due - self._shared.scheduler.now())
        else:
            self._next_timer.cancel()

    def _moment(self) -> Moment:
        states = self._layers.viewed
        has_news, self._effects.expected = states is not self._effects.expected, states
        players = self.players
        return Moment(self._page, states, players.facts(), players.rich_media(), self.pointer, has_news)

    def _run_timers(self) -> None:
        if self._active is None and (ticks := self._effects.timers.take_due(self._shared.host.clock.now())):
            self._queue.append(ScriptJob(ticks))
        self._advance()

    def _work(self, context: ScriptContext, job: ScriptJob, moment: Moment) -> None:
        """On the lane."""
        try:
            job.answer = context.run(moment, job.tasks)
        except Exception as error:
            job.answer = error
        job.answered.set()
        self._shared.host.dispatch(partial(self._collect, job))

    def _wait_for(self, job: ScriptJob, *, hurry: bool) -> None:
        left, since = self._patience
        began = time.monotonic()
        left = min(left + (began - since) * _PATIENCE / _RECOVERY, _PATIENCE)
        deadline = began if hurry else began + left
        while not (job.over or self._collecting) and (active := self._active):
            if not active.answered.wait(max(deadline - time.monotonic(), 0)):
                break
            self._collect(active)
        now = time.monotonic()
        self._patience = max(left - (now - began), 0), now

    def _collect(self, job: ScriptJob) -> None:
        if job is not self._active or self._collecting:
            return
        self._collecting = True
        try:
            self._perform(job)
            self._finish(job)
        except PdfMediaError as error:
            log.warning("A script's commands could not be performed. %s", explain(error))
        finally:
            self._collecting, self._active, job.over = False, None, True
        self._advance()

    def _perform(self, job: ScriptJob) -> None:
        if isinstance(job.answer, Exception):
            job.ran = isinstance(job.answer, WorkerError)
            self._lose_context(job.answer)
            return
        if self._effects.forecast is None and self._context and self._context.mirror:
            self._effects.forecast = Forecast(self._context.mirror)
        job.ran = all(result.outcome != "failed" for result in job.answer)
        runs = list(zip(job.tasks, job.answer, strict=True))
        with together(self._shared):
            job.actions, sessions = self._effects.perform(runs, self._shared.host.clock.now())
        if any(isinstance(task, Script) and task.cause.trigger in _LEAVING for task in job.tasks):
            self._spare(sessions)

    def _finish(self, job: ScriptJob) -> None:
        job.over = True
        if job.then:
            job.then()
        else:
            for action in job.actions:
                self._shared.emit(events.ActionRequested(action))


def _has_script(page: Page) -> bool:
    chains = (chain for triggers in (page.triggers, *page.annotations.values()) for chain in triggers.values())
    return any(script_of(each) for chain in chains for each in chain)
