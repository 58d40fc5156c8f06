"""A document's open sessions, and the rules by which they make way for one another."""

import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager

from pdfmedia_core import limits
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, Media
from pdfmedia_core.model.renditions import WindowKind, walk
from pdfmedia_core.reasons import Reason

from .._base.signal import Signal
from .._playback.context import SessionContext
from .._playback.runner import SessionRunner
from .._playback.session import Session
from .._playback.snapshot import Snapshot
from .._playback.start import together
from .._playback.watched_player import STOP_SECONDS
from .ahead import ClipsAhead
from .layer_state import LayerState

_TOO_MANY = Reason("13.2.2", f"More clips would play at once than the limit of {limits.CLIPS_AT_ONCE}.")


class OpenSessions:
    """The sessions of one document. Use it on the host's thread."""

    def __init__(self, context: SessionContext, layers: LayerState, snapshot: Callable[[], Snapshot]) -> None:
        self._context, self._layers, self._snapshot = context, layers, snapshot
        self._runners: dict[Session, SessionRunner] = {}
        """Each session that has not been wound up."""
        self._was_shown: dict[Session, bool] = {}
        self.closed = False
        self.ahead = ClipsAhead(context, snapshot, lambda: self.running)
        context.consents.answered.connect(self.ahead.reconsider)
        self.placed: Signal[[]] = Signal()
        """Emitted when a session has been made, before its player opens, and when one moves to another page."""

    @property
    def running(self) -> tuple[Session, ...]:
        return tuple(session for session, runner in list(self._runners.items()) if not runner.stopping)

    def together(self) -> AbstractContextManager[None]:
        """The clips that are played or resumed within it begin at the same moment."""
        return together(self._context)

    def playing_in(self, annotation: Annotation | None) -> Session | None:
        return next((each for each in self.running if annotation and each.media.annotation is annotation), None)

    def is_shown(self, annotation: Annotation | None) -> bool:
        return annotation is None or self._layers.shows(annotation)

    def play(self, media: Media, paused: bool | None) -> Session:
        if running := self.playing_in(media.annotation):
            running.stop()
        snapshot = self._snapshot()
        runner = self.ahead.take(media) or SessionRunner(media, self._context)
        self._runners[runner.session] = runner
        self._was_shown[runner.session] = self.is_shown(media.annotation)
        session, refusal = runner.session, _TOO_MANY if len(self.running) > limits.CLIPS_AT_ONCE else None
        runner.begin(snapshot, paused, self.placed.emit, refusal)
        return session

    def forget(self, session: Session) -> None:
        """Its last event has been delivered."""
        internals(session).delivered = True
        weakref.finalize(session, internals(session).picture.clear)
        self._runners.pop(session, None)
        self._was_shown.pop(session, None)
        self.ahead.reconsider()

    def stop_hidden(self) -> None:
        """Stop each clip whose annotation has just been hidden."""
        for session, was_shown in list(self._was_shown.items()):
            shown = self._was_shown[session] = self.is_shown(session.media.annotation)
            if was_shown and not shown:
                session.stop()

    def layers_changed(self) -> None:
        self.stop_hidden()
        for session in self.running:
            session.redraw()

    def close(self) -> None:
        self.closed = True
        runners = list(self._runners.values())
        for runner in runners:
            runner.stop()
        self._context.workers.close()
        self.ahead.close()
        for runner in runners:
            runner.join()
        self.ahead.join()
        self._context.scheduler.join(STOP_SECONDS)


def asks_for(media: Media, *kinds: WindowKind) -> bool:
    """Whether the media's renditions all ask for windows of these kinds."""
    leaves = walk(internals(media).rendition, most=64)
    return bool(leaves) and all(leaf.screen.window.value in kinds for leaf in leaves)
