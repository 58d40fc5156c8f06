"""Running a document's actions."""

from collections.abc import Callable, Sequence
from functools import partial

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import (
    Action,
    Annotation,
    Control,
    Foreign,
    HostAction,
    MediaKind,
    Operation,
    Play,
    SetLayers,
)
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.read.document import DocumentReader

from .._playback import events
from .._playback.context import SessionContext
from .._playback.session import Session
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
        context: SessionContext | Callable[[events.Event], None],
    ) -> None:
        emit = context.emit if isinstance(context, SessionContext) else context
        self._reader, self._sessions, self._layers = reader, sessions, layers
        self._run_script, self._emit = run_script, emit
        self._held: dict[Session, Callable[[], list[HostAction]]] = {}
        """The rest of each chain that waits for a synchronous clip."""
        self.spared: set[Session] = set()
        """The sessions that actions have dealt with, which a page that closes therefore leaves alone."""
        self.page: int | None = None
        """The current page."""

    def close(self) -> None:
        self._held.clear()

    def observe(self, event: events.Event) -> None:
        """Each event comes here after the subscribers have had it."""
        if isinstance(event, events.Ended | events.Failed):
            self.session_over(event.session)

    def session_over(self, session: Session) -> None:
        rest = self._held.pop(session, None)
        for action in rest() if rest and not self._sessions.closed else ():
            self._emit(events.ActionRequested(action))

    def run(
        self, actions: Sequence[Action], *, automatic: bool = False, source: Annotation | None = None
    ) -> list[HostAction]:
        found = []
        for index, action in enumerate(actions):
            if self._sessions.closed:
                break
            if isinstance(action, SetLayers):
                self._layers.perform(action)
            elif action.script is not None and self._run_script(action.script):
                continue
            elif isinstance(action, Foreign):
                found.append(self._reader.describe(action, self.page))
            elif isinstance(action, Control):
                self._control(action)
            elif session := self._play(action, automatic, source):
                self.spared.add(session)
                if action.synchronous and not internals(session).delivered:
                    self._held[session] = partial(
                        self.run, actions[index + 1 :], automatic=automatic, source=source
                    )
                    break
        return found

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
            if session.media.kind is MediaKind.SOUND:
                session.stop()
        return self._sessions.play(media, action.paused)

    def _resumes(self, running: Session, action: Play) -> bool:
        """OP 4 resumes what is paused and restarts what is playing. Other media is left to play."""
        if action.media.kind is MediaKind.RENDITION:
            return internals(running).is_paused
        return not internals(running).is_at_rest

    def _control(self, action: Control) -> None:
        session = self._sessions.playing_in(action.annotation)
        if session is None and action.activates and self._sessions.is_shown(action.annotation):
            session = self._sessions.play(action.activates, paused=True)
        if session is None:
            return
        self.spared.add(session)
        if action.operation in (Operation.SEEK, Operation.PLAY_FROM):
            session.seek(action.amount)
        match action.operation:
            case Operation.STOP:
                session.stop()
            case Operation.PAUSE:
                session.pause()
            case Operation.RESUME | Operation.PLAY_FROM:
                session.resume()
            case Operation.TOGGLE:
                session.toggle()
            case Operation.VOLUME:
                session.set_volume(action.amount)


def _autoplays(session: Session) -> bool:
    return session.plan is not None and session.plan.autoplay
