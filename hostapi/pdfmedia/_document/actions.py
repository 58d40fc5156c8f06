"""Running a document's actions."""

import contextlib
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from weakref import WeakSet

from pdfmedia_core.errors import FileChangedError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import (
    Action,
    Annotation,
    ControlAction,
    Foreign,
    Hide,
    HostAction,
    Media,
    MediaKind,
    Play,
    SetLayers,
    WorkButton,
)
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.model.system import Ability, Consent
from pdfmedia_core.read.document import DocumentReader

from .._playback import events
from .._playback.context import SessionContext
from .._playback.session import Session
from .._scripts.runner import ScriptJob, ScriptRunner
from .._scripts.tasks import Cause, Pointer, Script
from .buttons import Buttons
from .clicked_sounds import ClickedSounds
from .controls import Controls
from .hiding import Hiding
from .layer_state import LayerState
from .sessions import OpenSessions, asks_for

_BOOKMARK = Cause()


class ActionRunner:
    """Performs chains of actions, and gives back those that are the host's. Use it on the host's thread."""

    def __init__(
        self,
        reader: DocumentReader,
        sessions: OpenSessions,
        layers: LayerState,
        run_script: Callable[[str], bool],
        context: SessionContext,
    ) -> None:
        self._reader, self._sessions, self._layers = reader, sessions, layers
        self._run_script, self._context = run_script, context
        self.controls, self.sounds = Controls(sessions), ClickedSounds(sessions)
        self._hiding = Hiding(reader, layers, context.scheduler)
        self.buttons = Buttons(reader, layers, context.scheduler)
        self._held: dict[Session, tuple[Sequence[Action], Cause]] = {}
        """The rest of each chain that waits for a synchronous clip."""
        self.spared: WeakSet[Session] = WeakSet()
        """The sessions that actions have dealt with, which a page that closes therefore leaves alone."""
        self.carried: dict[Session, Collection[Media]] = {}
        """While the page turns to an overlay: each clip that carries on, and the media that stand for it."""
        self.page: int | None = None
        """The current page."""
        self.visible: frozenset[int] = frozenset()
        self.scripts: ScriptRunner | None = None
        if context.policy.scripts:
            self.scripts = ScriptRunner(reader, sessions, self.controls, layers, context, self.spared.update)
        self.shift = False
        """Whether Shift was down at the last press, which scripts can ask."""

    def close(self) -> None:
        self._held.clear()
        if self.scripts:
            self.scripts.close()

    def note_pointer(self, page: int, x: float, y: float) -> None:
        """Where it is on a page, which scripts can ask."""
        if self.scripts and math.isfinite(x + y):
            self.scripts.pointer = Pointer(page, x, y)

    def observe(self, event: events.Event) -> None:
        """Each event comes here after the subscribers have had it."""
        if self.scripts and isinstance(event, events.SessionEvent):
            self.scripts.observe(event)
        if isinstance(event, events.Ended | events.Failed) and event.session in self._held:
            self._go_on(*self._held.pop(event.session))

    def carry_on(self, before: int, page: int) -> None:
        """Move to `page` each clip that it shows too, as an overlay of the same slide."""
        for session in self._sessions.running if self._context.policy.continue_across_overlays else ():
            media = session.media
            found = self._reader.continuations(media, page) if media.page == before else []
            if found := [each for each in found if self._sessions.is_shown(each.annotation)]:
                self.carried[session] = [media, *found]
                self.controls.move(session, found[0])

    def run(self, actions: Sequence[Action], cause: Cause = _BOOKMARK) -> list[HostAction]:
        """Run a chain, and return the host's actions in it.

        What follows a synchronous clip, a slow script or a question runs later, and reaches the host as events.
        """
        if not actions:
            return []
        if cause.is_click:
            self.sounds.before_click()
        return self._conclude(self._run(actions, cause), cause)

    def _conclude(self, found: Sequence[HostAction], cause: Cause) -> list[HostAction]:
        if not cause.is_click:
            self.sounds.before_click()  # What it started is no part of a click that is still at work.
            return list(found)
        self.sounds.after_click()
        return [replace(action, by_user=True) for action in found]

    def _run(self, actions: Sequence[Action], cause: Cause) -> list[HostAction]:
        with self._sessions.together():
            return self._run_in_order(actions, cause)

    def _run_in_order(self, actions: Sequence[Action], cause: Cause) -> list[HostAction]:
        found = []
        for index, action in enumerate(actions):
            if self._sessions.closed:
                break
            if isinstance(action, SetLayers):
                self._layers.perform(action)
                continue
            if isinstance(action, WorkButton):
                self.buttons.click(action.annotation)
                continue
            if isinstance(action, Hide):
                self._hiding.perform(action, self.visible)
                found.append(self._reader.describe(action.action, self.page))
                continue
            if self._disturbs_carried(action) or (
                action.script is not None and self._run_script(action.script)
            ):
                continue
            if action.script is not None and self.scripts:
                job = self.scripts.run(
                    Script(action.script, cause, action.subject, self.shift and not cause.automatic)
                )
                if not job.over:
                    job.then = partial(self._after_script, job, actions[index:], cause, self._is_in_view(cause))
                    break
                found += job.actions
                if job.ran:
                    continue
            if self._perform(action, actions[index + 1 :], cause, found):
                break
        return found

    def _after_script(self, job: ScriptJob, chain: Sequence[Action], cause: Cause, was_in_view: bool) -> None:
        found, action, rest = list(job.actions), chain[0], chain[1:]
        assert isinstance(action, Play | ControlAction | Foreign)
        if self._is_in_view(cause) or not was_in_view:
            is_held = not job.ran and self._perform(action, rest, cause, found)
            found += [] if is_held else self._run(rest, cause)
        self._request(found, cause)

    def _after_question(self, chain: Sequence[Action], cause: Cause, was_in_view: bool) -> None:
        if self._is_in_view(cause) or not was_in_view:
            self._go_on(chain, cause)

    def _go_on(self, chain: Sequence[Action], cause: Cause) -> None:
        """From the host's loop, where nobody could catch an error. An event tells of a changed file."""
        with contextlib.suppress(FileChangedError):
            self._request(self._run(chain, cause), cause)

    def _is_in_view(self, cause: Cause) -> bool:
        return cause.page in self.visible

    def _request(self, actions: Sequence[HostAction], cause: Cause) -> None:
        for action in self._conclude(actions, cause):
            self._context.emit(events.ActionRequested(action, action.by_user))

    def _perform(
        self,
        action: Play | ControlAction | Foreign,
        rest: Sequence[Action],
        cause: Cause,
        found: list[HostAction],
    ) -> bool:
        """Do what it says apart from its script, adding to `found`. True if the rest of the chain must wait."""
        if isinstance(action, Foreign):
            found.append(self._reader.describe(action, self.page))
        elif isinstance(action, ControlAction):
            self.spared.update(filter(None, [self.controls.perform(action)]))
        elif action.otherwise and self._must_wait_to_ask(action, rest, cause):
            return True
        elif action.otherwise and not self._may_float(action.media):
            found += [] if self._sessions.closed else [self._reader.describe(action.otherwise, self.page)]
        elif session := self._play(action, rest, cause):
            self.spared.add(session)
            if action.synchronous and not internals(session).delivered:
                self._held[session] = rest, cause
                return True
        return False

    def _disturbs_carried(self, action: Play | ControlAction | Foreign) -> bool:
        if isinstance(action, Foreign) or not self.carried:
            return False
        carried = [media for each in self.carried.values() for media in each]
        annotation = action.media.annotation if isinstance(action, Play) else action.annotation
        if annotation:
            return any(media.annotation is annotation for media in carried)
        return isinstance(action, Play) and action.media in carried

    def _must_wait_to_ask(self, action: Play, rest: Sequence[Action], cause: Cause) -> bool:
        """Whether another question is open. The chain then goes on after it."""
        retry = partial(self._after_question, [action, *rest], cause, self._is_in_view(cause))
        return self._context.consents.must_wait([Consent.FLOATING], self._context.host.dispatch, retry)

    def _may_float(self, media: Media) -> bool:
        can = Ability.FLOATING in self._context.host.abilities
        return can and self._context.consents.settle(Consent.FLOATING, media) and not self._sessions.closed

    def _reveal_early(self, annotation: Annotation, rest: Sequence[Action]) -> None:
        """An author may start a clip first and reveal its screen afterwards, in one chain."""
        reference = internals(annotation).reference
        for action in rest:
            if isinstance(action, Hide) and reference and self._hiding.reveals(action, reference):
                self._hiding.perform(action, self.visible)

    def _play(self, action: Play, rest: Sequence[Action], cause: Cause) -> Session | None:
        media, automatic = action.media, cause.automatic
        if media.annotation and not self._sessions.is_shown(media.annotation):
            self._reveal_early(media.annotation, rest)
        source = cause.annotation if automatic else None
        # A button may sound a clip through a hidden screen annotation, so long as nothing is to be seen there.
        unseen = not automatic and asks_for(
            media, WindowKind.HIDDEN, WindowKind.FLOATING, WindowKind.FULLSCREEN
        )
        if not (self._sessions.is_shown(media.annotation or source) or unseen):
            return None
        running = self._sessions.playing_in(media.annotation)
        if running and action.resume and self._resumes(running, action):
            if not automatic or action.paused is False or (action.paused is None and _autoplays(running)):
                running.resume()
            return running
        for session in self._sessions.running if action.silence_others else ():
            if (
                session.media.kind is MediaKind.SOUND or session in self.sounds
            ) and session not in self.carried:
                session.stop()
        return self.controls.start(media, action.paused)

    def _resumes(self, running: Session, action: Play) -> bool:
        """OP 4 resumes what is paused and restarts what is playing. Other media is left to play."""
        if action.media.kind is MediaKind.RENDITION:
            return internals(running).is_paused
        return not internals(running).is_at_rest


def _autoplays(session: Session) -> bool:
    return session.plan is not None and session.plan.autoplay
