"""The parts of an open document, joined together."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pdfmedia_core.clips import ClipData
from pdfmedia_core.files.locate import Base
from pdfmedia_core.files.names import display_name
from pdfmedia_core.internals import internals
from pdfmedia_core.layers.usage import Factors
from pdfmedia_core.model.layers import Layer
from pdfmedia_core.model.pages import HostAction, Media
from pdfmedia_core.model.plans import Decision
from pdfmedia_core.model.renditions import Animation, Form
from pdfmedia_core.model.system import Consent, System
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.rules.resolve import Context, decide

from .._base.scheduler import Scheduler
from .._base.signal import Signal
from .._drawing.renderer import Renderer
from .._playback import events
from .._playback.consents import Consents
from .._playback.context import SessionContext
from .._playback.desktop import Desktop, DesktopWatch
from .._playback.host_protocol import SessionHost
from .._playback.policy import Policy
from .._playback.snapshot import Snapshot
from .._plugins.host_thread import on_host_thread
from .._plugins.protocol import FormClip
from .._scripts.animation_clip import FilmClip
from .._workers.supervisor import IdleRule
from .actions import ActionRunner
from .awake import ScreenKeeper
from .input import InputState
from .layer_state import LayerState
from .sessions import OpenSessions
from .triggers import PageTriggers


class DocumentParts:
    """What lies behind a Document."""

    def __init__(
        self,
        reader: DocumentReader,
        base: Base,
        host: SessionHost,
        policy: Policy,
        run_script: Callable[[str], bool],
    ) -> None:
        self.reader, self.host, self.policy = reader, host, policy
        self.subscribers: Signal[[events.Event]] = Signal()
        self.closing: Signal[[]] = Signal()
        """Emitted before the document closes, while its parts still work."""
        name = base.path.name if base.path else display_name((base.url or "").encode(), url=True)
        registry, streams = internals(host.plugins), reader.opened.streams
        consents = Consents(policy)
        may_fetch = partial(consents.is_granted, Consent.NETWORK)
        data = ClipData(streams, base, registry.open_file, registry.opens_files, may_fetch)
        url = base.url or (base.path.as_uri() if base.path else None)
        rules = Context(data.look, reader.opened.permissions, policy.strict, url, policy.scripts)
        workers = registry.workers_for_document(policy.isolation, sound=not host.headless)
        scheduler = Scheduler(host.clock, host.dispatch)
        workers.follow(idle_rule := IdleRule(scheduler))
        self.context = SessionContext(
            host,
            policy,
            consents,
            rules,
            data,
            streams,
            self._form,
            self.emit,
            name or "a document",
            scheduler,
            idle_rule,
            internals(host),
            workers,
        )
        factors = Factors(1.0, policy.language, policy.user, policy.user_title, policy.organisation)
        self.layers = LayerState(reader, factors, self._layers_changed, self._annotations_changed)
        reader.opened.on_change(partial(self.emit, events.FileChanged()))
        self.renderer = Renderer(reader, policy.isolation, idle_rule)
        self._desktop, self._workers = DesktopWatch(host), workers
        self.sessions = OpenSessions(self.context, self.layers, self.snapshot)
        self.actions = ActionRunner(reader, self.sessions, self.layers, run_script, self.context)
        self.triggers = PageTriggers(reader, self.actions, self.sessions, idle_rule)
        self.input = InputState(self.triggers.fire, self.actions.buttons.follow_pointer)
        self.screen_keeper = ScreenKeeper(
            registry.keep_awake, lambda: self.sessions.running if policy.keep_awake else (), scheduler
        )
        self.closing.connect(self.screen_keeper.close)
        if policy.keep_awake and not host.headless:
            self.subscribers.connect(self.screen_keeper.reconsider)
        self._release_mixer = self.context.mixer.hold()

    def snapshot(self) -> Snapshot:
        """Call it on the host's thread."""
        return self._snapshot(self._desktop.look)

    def snapshot_from_any_thread(self) -> Snapshot:
        return self._snapshot(self._desktop.look_from_any_thread)

    def _snapshot(self, look: Callable[[], Desktop]) -> Snapshot:
        return Snapshot(self.host, self.policy, self.context.consents, on_host_thread(look), self._workers)

    def view(self, page: int | None, shown: frozenset[int], next_page: int | None) -> list[HostAction]:
        for number in shown:
            self.reader.page(number)  # A wrong number raises before anything changes.
        actions = self.input.keep_to(shown) + self.triggers.view(page, shown)
        if not self.sessions.closed:  # The host may have closed it during a question.
            self.sessions.ahead.view(self.reader, page, shown, next_page)
        return actions

    def decide(self, media: Media, system: System | None) -> Decision:
        rules, rendition = self.context.rules, internals(media).rendition
        self.reader.check_open()
        if system is None:
            return self.snapshot_from_any_thread().decide(rendition, rules)
        if system.described:
            rules = replace(rules, look=self.context.data.assume)
        return decide(rendition, system, rules)

    def close(self) -> None:
        self.closing.emit()
        self.context.scheduler.close()
        self.actions.close()
        for session in self.sessions.running:  # First, so that a form clip's lost drawing is no failure.
            session.stop()
        self.renderer.close()
        self.sessions.close()
        self._release_mixer()
        self.reader.close()

    def emit(self, event: events.Event) -> None:
        """Any thread may call it."""
        self.host.dispatch(partial(self._deliver, event))

    def _deliver(self, event: events.Event) -> None:
        self.subscribers.emit(event)
        if isinstance(event, events.SessionEvent):
            internals(event.session).picture.tell_views()
        if isinstance(event, events.Ended | events.Failed):
            self.sessions.forget(event.session)
        self.actions.observe(event)

    def _form(self, form: Form) -> FormClip:
        if isinstance(form, Animation):
            return FilmClip(form, self.reader, self.layers.viewed, self.renderer.regions, self.context)
        return self.renderer.form(form.reference, lambda: self.layers.viewed)

    def _layers_changed(self, layers: tuple[Layer, ...]) -> None:
        self.sessions.layers_changed()
        self.emit(events.LayersChanged(layers))

    def _annotations_changed(self, pages: frozenset[int]) -> None:
        self.sessions.stop_hidden()
        self.emit(events.AnnotationsChanged(pages))
