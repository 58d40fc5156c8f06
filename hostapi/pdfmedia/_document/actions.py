"""Running a document's actions."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import (
    Action,
    Annotation,
    Control,
    Foreign,
    Hide,
    HostAction,
    Media,
    MediaKind,
    Play,
    SetLayers,
)
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.model.system import Ability, Consent
from pdfmedia_core.read.document import DocumentReader

from .._playback import events
from .._playback.context import SessionContext
from .._playback.session import Session
from .controls import Controls
from .layer_state import LayerState
from .sessions import OpenSessions, asks_for


class ActionRunner:
    """Lives on the host's thread."""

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
        self.controls = Controls(sessions)
        self._held: dict[Session, Callable[[], list[HostAction]]] = {}
        """The rest of each chain that waits for a synchronous clip."""
        self.spared: set[Session] = set()
        """The sessions that actions have dealt with, which a page that closes therefore leaves alone."""
        self.carried: dict[Session, Collection[Media]] = {}
        """While the page turns to an overlay: each clip that carries on, and the media that stand for it."""
        self.page: int | None = None
        """The current page."""
        self.shift = False
        """Whether Shift was down at the last press, which scripts can ask."""

    def close(self) -> None:
        self._held.clear()

    def observe(self, event: events.Event) -> None:
        """Each event comes here after the subscribers have had it."""
        if isinstance(event, events.Ended | events.Failed):
            rest = self._held.pop(event.session, None)
            for action in rest() if rest and not self._sessions.closed else ():
                self._context.emit(events.ActionRequested(action))

    def carry_on(self, before: int, page: int) -> None:
        """Move to `page` each clip that it shows too, as an overlay of the same slide."""
        for session in self._sessions.running if self._context.policy.continue_across_overlays else ():
            media = session.media
            found = self._reader.continuations(media, page) if media.page == before else []
            if found := [each for each in found if self._sessions.is_shown(each.annotation)]:
                self.carried[session] = [media, *found]
                self.controls.move(session, found[0])

    def run(
        self, actions: Sequence[Action], *, automatic: bool = False, source: Annotation | None = None
    ) -> list[HostAction]:
        found = []
        for index, action in enumerate(actions):
            if self._sessions.closed:
                break
            if isinstance(action, SetLayers):
                self._layers.perform(action)
            elif isinstance(action, Hide):
                self._hide(action)
                found.append(self._reader.describe(action.action, self.page))
            elif self._disturbs_carried(action) or (
                action.script is not None and self._run_script(action.script)
            ):
                continue
            elif isinstance(action, Foreign):
                found.append(self._reader.describe(action, self.page))
            elif isinstance(action, Control):
                self.spared.update(filter(None, [self.controls.perform(action)]))
            elif action.otherwise and not self._may_float(action.media):
                found.append(self._reader.describe(action.otherwise, self.page))
            elif session := self._play(action, automatic, source):
                self.spared.add(session)
                if action.synchronous and not internals(session).delivered:
                    self._held[session] = partial(
                        self.run, actions[index + 1 :], automatic=automatic, source=source
                    )
                    break
        return found

    def _hide(self, action: Hide) -> None:
        before, changes = self._layers.viewed.annotations, self._reader.changes(action)
        self._layers.change_annotations(
            {key: before.get(key, new)._replace(hidden=new.hidden) for key, new in changes.items()}
        )

    def _disturbs_carried(self, action: Play | Control | Foreign) -> bool:
        if isinstance(action, Foreign):
            return False
        carried = [media for each in self.carried.values() for media in each]
        annotation = action.media.annotation if isinstance(action, Play) else action.annotation
        if annotation:
            return any(media.annotation is annotation for media in carried)
        return isinstance(action, Play) and action.media in carried

    def _may_float(self, media: Media) -> bool:
        can = Ability.FLOATING in self._context.host.abilities
        return can and self._context.consents.settle(Consent.FLOATING, media)

    def _play(self, action: Play, automatic: bool, source: Annotation | None) -> Session | None:
        media = action.media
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
            if session.media.kind is MediaKind.SOUND and session not in self.carried:
                session.stop()
        return self.controls.start(media, action.paused)

    def _resumes(self, running: Session, action: Play) -> bool:
        """OP 4 resumes what is paused and restarts what is playing. Other media is left to play."""
        if action.media.kind is MediaKind.RENDITION:
            return internals(running).is_paused
        return not internals(running).is_at_rest


def _autoplays(session: Session) -> bool:
    return session.plan is not None and session.plan.autoplay
