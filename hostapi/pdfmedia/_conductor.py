"""Running a document's actions, and the rules by which its clips start and stop one another."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial

from pdfmedia_core import limits
from pdfmedia_core.model.pages import (
    Action,
    Annotation,
    Control,
    Foreign,
    HostAction,
    Media,
    MediaKind,
    Operation,
    Play,
    SetLayers,
    Trigger,
)
from pdfmedia_core.model.renditions import WindowKind, walk
from pdfmedia_core.model.system import System
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.reasons import Reason

from . import events
from ._driver import Driver
from ._layers import Layers
from ._session import Session
from ._stage import Stage


class Conductor:
    """Lives on the host's thread."""

    def __init__(
        self,
        reader: DocumentReader,
        stage: Stage,
        layers: Layers,
        snapshot: Callable[[], Callable[[], System]],
        run_script: Callable[[str], bool],
    ) -> None:
        self._reader, self._stage, self._layers = reader, stage, layers
        self._snapshot, self._run_script = snapshot, run_script
        self._drivers: dict[Driver, bool] = {}
        """Each session that has not been wound up, and whether its annotation was shown when last seen."""
        self._held: dict[Session, Callable[[], list[HostAction]]] = {}
        self._spared: set[Session] = set()
        self._opened = self._closed = False
        self._current: int | None = None
        self._visible: frozenset[int] = frozenset()

    @property
    def sessions(self) -> tuple[Session, ...]:
        return tuple(driver.session for driver in self._drivers if not driver.stopping)

    def play(self, media: Media, paused: bool | None) -> Session:
        if running := self._playing_in(media.annotation):
            running.stop()
        driver = Driver(media, self._stage, self._snapshot(), paused)
        self._drivers[driver] = self._is_shown(media.annotation)
        if len(self.sessions) > limits.CLIPS_AT_ONCE:
            reason = Reason(
                "13.2.2", f"More clips would play at once than the limit of {limits.CLIPS_AT_ONCE}."
            )
            driver.stopping = True
            driver.post(partial(driver.fail, (reason,), attempted=False))
        else:
            driver.post(driver.try_next)
        return driver.session

    def close(self) -> None:
        self._closed = True
        drivers = list(self._drivers)
        for driver in drivers:
            driver.stop()
        for driver in drivers:
            driver.join()

    def session_over(self, session: Session) -> None:
        session._driver.delivered = True
        self._drivers.pop(session._driver, None)
        rest = self._held.pop(session, None)
        for action in rest() if rest and not self._closed else ():
            self._stage.emit(events.ActionRequested(action))

    def layers_changed(self) -> None:
        for driver, was_shown in list(self._drivers.items()):
            shown = self._drivers[driver] = self._is_shown(driver.media.annotation)
            if was_shown and not shown:
                driver.stop()
            else:
                driver.session.redraw()

    # Triggers

    def view(self, current: int | None, now_visible: frozenset[int]) -> list[HostAction]:
        before, were_visible = self._current, self._visible
        self._current, self._visible = current, now_visible
        found: list[HostAction] = []
        if not self._opened:
            self._opened = True
            found += self.run(self._reader.open_actions, automatic=True)
        self._spared.clear()
        if before and before != current:
            found += self._fire_all(before, Trigger.CLOSE)
            found += self.run(self._reader.page(before).triggers.get(Trigger.CLOSE, ()), automatic=True)
        for number in sorted(were_visible - now_visible):
            found += self._fire_all(number, Trigger.INVISIBLE)
        self._leave(were_visible - now_visible)
        if current and before != current:
            found += self.run(self._reader.page(current).triggers.get(Trigger.OPEN, ()), automatic=True)
            found += self._fire_all(current, Trigger.OPEN)
        for number in sorted(now_visible - were_visible):
            found += self._fire_all(number, Trigger.VISIBLE)
        return found

    def fire(self, annotation: Annotation | None, trigger: Trigger) -> list[HostAction]:
        """A trigger of the pointer or the keyboard."""
        if annotation is None or not self._is_shown(annotation):
            return []
        return self.run(self._reader.page(annotation.page).annotations[annotation].get(trigger, ()))

    def _fire_all(self, page: int, trigger: Trigger) -> list[HostAction]:
        found = []
        for annotation, triggers in self._reader.page(page).annotations.items():
            found += self.run(triggers.get(trigger, ()), automatic=True, source=annotation)
        return found

    def _leave(self, pages: Collection[int]) -> None:
        """Stop what can be seen, unless the page's own triggers have just dealt with it."""
        for session in self.sessions:
            media = session.media
            seen = (
                session.plan.window.kind is not WindowKind.HIDDEN
                if session.plan
                else not _asks(media, WindowKind.HIDDEN)
            )
            if media.page in pages and seen and not media._outlives_page and session not in self._spared:
                session.stop()

    # Actions

    def run(
        self, actions: Sequence[Action], *, automatic: bool = False, source: Annotation | None = None
    ) -> list[HostAction]:
        found = []
        for index, action in enumerate(actions):
            if self._closed:
                break
            if isinstance(action, SetLayers):
                self._layers._perform(action)
            elif action.script is not None and self._run_script(action.script):
                continue
            elif isinstance(action, Foreign):
                found.append(self._reader.describe(action))
            elif isinstance(action, Control):
                self._control(action)
            elif session := self._play(action, automatic, source):
                self._spared.add(session)
                if action.synchronous and not session._driver.delivered:
                    self._held[session] = partial(
                        self.run, actions[index + 1 :], automatic=automatic, source=source
                    )
                    break
        return found

    def _play(self, action: Play, automatic: bool, source: Annotation | None) -> Session | None:
        media = action.media
        # A button may sound a clip through a hidden screen annotation, so long as nothing is to be seen there.
        unseen = not automatic and _asks(media, WindowKind.HIDDEN, WindowKind.FLOATING, WindowKind.FULLSCREEN)
        if not (self._is_shown(media.annotation or source) or unseen):
            return None
        running = self._playing_in(media.annotation)
        if running and action.resume and self._resumes(running, action):
            if not automatic or action.paused is False or (action.paused is None and _autoplays(running)):
                running.resume()
            return running
        for session in self.sessions if action.silence_others else ():
            if session.media.kind is MediaKind.SOUND:
                session.stop()
        return self.play(media, action.paused)

    def _resumes(self, running: Session, action: Play) -> bool:
        """OP 4 resumes what is paused and restarts what is playing. Other media is left to play."""
        if action.media.kind is MediaKind.RENDITION:
            return running._driver.is_paused
        return not running._driver.is_at_rest

    def _control(self, action: Control) -> None:
        session = self._playing_in(action.annotation)
        if session is None and action.activates and self._is_shown(action.annotation):
            session = self.play(action.activates, paused=True)
        if session is None:
            return
        self._spared.add(session)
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

    def _playing_in(self, annotation: Annotation | None) -> Session | None:
        return next(
            (each for each in self.sessions if annotation and each.media.annotation is annotation), None
        )

    def _is_shown(self, annotation: Annotation | None) -> bool:
        return annotation is None or self._layers.shows(annotation)


def _asks(media: Media, *kinds: WindowKind) -> bool:
    """Whether the media's renditions all ask for windows of these kinds."""
    leaves: Iterable[WindowKind] = [leaf.screen.window.value for leaf in walk(media._rendition, most=64)]
    return bool(leaves) and all(kind in kinds for kind in leaves)


def _autoplays(session: Session) -> bool:
    return session.plan is not None and session.plan.autoplay
