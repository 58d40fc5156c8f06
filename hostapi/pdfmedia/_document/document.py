"""An open document: the host's one door to its media, layers and files."""

import atexit
import os
import weakref
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pdfmedia_core.files.locate import Base, Location, base_at
from pdfmedia_core.internals import internals
from pdfmedia_core.model.files import EmbeddedFile, EmbeddedTarget, FileSpec
from pdfmedia_core.model.pages import Annotation, HostAction, Media
from pdfmedia_core.model.plans import Decision
from pdfmedia_core.model.system import Consent, System
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.read.opening import Input, open_pdf
from pdfmedia_core.sources.base import Source

from .._base.frames import Frame
from .._playback import events
from .._playback.policy import ConsentRequest, Policy
from .._playback.session import Session
from .._plugins.host_thread import on_host_thread
from .host import Host
from .input import TRIGGERS
from .layers import Layers
from .parts import DocumentParts

if TYPE_CHECKING:
    from concurrent.futures import Future
    from contextlib import AbstractContextManager

    from pdfmedia_core.files.extract import Extracted
    from pdfmedia_core.files.listing import FileEntry

    from .files import DocumentFiles

_unclosed: "weakref.WeakSet[Document]" = weakref.WeakSet()


def open(
    source: Input,
    *,
    password: str = "",
    host: Host | None = None,
    policy: Policy | None = None,
    location: str | os.PathLike[str] | None = None,
) -> "Document":
    """Open a path, bytes, a seekable binary file or a `pikepdf.Pdf`. What you lend stays yours to close.

    `location` is the path or URL against which relative file names resolve, where `source` does not tell.
    With no `host`, the document gets a headless one. Raises DocumentError or PasswordError.
    """
    policy = policy or Policy()
    opened = open_pdf(source, password)
    try:
        reader = DocumentReader(
            opened,
            strict=policy.strict,
            language=policy.language,
            buttons=policy.buttons,
            scripts=policy.scripts,
        )
    except BaseException:
        opened.close()
        raise
    base = base_at(location or opened.path, policy.confine_to, policy.strict)
    return Document(reader, base, host or Host(), policy)


class Document:
    """`pdfmedia.open` makes it. Pages count from 1; points count from the top left of the page as shown."""

    host: Host
    """The one that it was opened on."""
    policy: Policy
    """The one that it was opened with."""

    def __init__(self, reader: DocumentReader, base: Base, host: Host, policy: Policy) -> None:
        self.host, self.policy, self._reader = host, policy, reader
        self._internals = DocumentParts(reader, base, host, policy, self._run_script)
        self.name = self._internals.context.name
        """The file's name, or "a document" if it has none."""
        self.layers = Layers(reader, self._internals.layers)
        """Its optional content."""
        _unclosed.add(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop every clip, wait for the players to let go, and release the file."""
        _unclosed.discard(self)
        self._internals.close()

    @property
    def lock(self) -> "AbstractContextManager[None]":
        """Hold it while you use a `pikepdf.Pdf` or file object that you lent to `open`."""
        return self._reader.opened.lock

    @property
    def volume(self) -> float:
        """Per cent, by which the volume of each of its clips is scaled."""
        return self._internals.context.volume.per_cent

    def set_volume(self, volume: float) -> None:
        """Scale every clip, playing or yet to play. 0 mutes them. Each `Session.volume` stays as it is."""
        self._internals.context.volume.set(volume)

    # What the document holds

    @property
    def page_count(self) -> int:
        """Pages count from 1 to this."""
        return self._reader.page_count()

    @property
    def page_mode(self) -> str:
        """What it asks a reader to open with, such as `UseNone`, `UseAttachments` or `UseOC`."""
        return self._reader.page_mode()

    @property
    def is_portfolio(self) -> bool:
        """Whether it is a collection of files, whose pages are only a cover."""
        return self._reader.is_portfolio()

    def page_size(self, page: int) -> tuple[float, float]:
        """Width and height in points, with the crop box, rotation and user unit applied."""
        return self._reader.page_size(page)

    def page_duration(self, page: int) -> float | None:
        """`Dur`: the seconds after which a presentation turns this page by itself. None if it waits."""
        return self._reader.page_duration(page)

    def media(self, page: int | None = None) -> tuple[Media, ...]:
        """What can be started from one page, which reads no other; or from anywhere in the document."""
        return self._reader.all_media() if page is None else self._reader.page(page).media

    def named_media(self) -> Mapping[str, Media]:
        """The Renditions name tree."""
        return dict(self._reader.named)

    def annotations(self, page: int) -> tuple[Annotation, ...]:
        """The annotations that are shown and react to input, bottom first."""
        found = self._reader.page(page).annotations.items()
        return tuple(each for each, triggers in found if TRIGGERS & triggers.keys() and self.layers.shows(each))

    def hit_test(self, page: int, x: float, y: float) -> Annotation | None:
        """The topmost of `annotations` at this point."""
        return next((each for each in reversed(self.annotations(page)) if each.rect.contains(x, y)), None)

    def render_page(self, page: int, scale: float = 1.0) -> Frame:
        """The page under the layers' present states, at `scale` pixels a point. Any thread may call it."""
        return self._internals.renderer.page(page, self._internals.layers.in_force, scale)

    def start_render(self, page: int, scale: float = 1.0, *, ahead: bool = False) -> "Future[Frame]":
        """`render_page` in the background. Cancelling the future stops even a drawing that has begun.

        Pages that are drawn `ahead` never delay the others. The future's callbacks may run on any thread.
        """
        return self._internals.renderer.start_page(page, self._internals.layers.in_force, scale, ahead)

    def poster(self, media: Media, scale: float = 1.0) -> Frame | None:
        """The picture that stands for the media at rest, to be stretched over its rectangle, if it has one."""
        from .posters import first_frame

        parts = self._internals
        drawn = parts.renderer.poster(media, parts.layers.in_force, scale)
        return drawn or first_frame(media, parts.context, self.policy)

    # Deciding and playing

    def system(self) -> System:
        """A snapshot of this machine, to decide on many clips at once. The first one loads the players."""
        return self._internals.snapshot_from_any_thread()()

    def decide(self, media: Media, system: System | None = None) -> Decision:
        """Whether and how it would play, and why. A consent that is yet to be asked counts as given."""
        return self._internals.decide(media, system)

    def consents_needed(self) -> tuple[ConsentRequest, ...]:
        """The questions that playing may bring: one for each consent that is `ask` and has no answer yet.

        Nothing is fetched, played or run. It may read every page and load players, and any thread may call it.
        A script can still ask for something that its text does not show.
        """
        from .needed_consents import needed_consents

        self._reader.check_open()
        return needed_consents(
            self._reader, self._internals.context, self._internals.snapshot_from_any_thread()
        )

    def settle_consent(self, consent: Consent, allowed: bool) -> None:
        """Answer for the user, so that `Policy.ask` is not called. It replaces any earlier answer.

        The policy's own `allow` or `deny` stands, and clips that are playing play on.
        """
        self._internals.context.consents.answer(Consent(consent), bool(allowed))

    def play(self, media: Media, *, paused: bool | None = None) -> Session:
        """Start it, in place of whatever plays in its annotation. `paused` overrides the document's choice."""
        self._reader.check_open()
        return self._internals.sessions.play(media, paused)

    @property
    def sessions(self) -> tuple[Session, ...]:
        """The clips that are opening, playing or paused."""
        return self._internals.sessions.running

    def subscribe(self, callback: Callable[[events.Event], object]) -> Callable[[], None]:
        """Have events delivered on the host's thread. The function that comes back unsubscribes."""
        return self._internals.subscribers.connect(callback)

    # What the host reports. Each returns the actions that are the host's to perform.

    def view(
        self, page: int | None, visible: Collection[int] = (), *, next_page: int | None = None
    ) -> list[HostAction]:
        """`page` is now current, and `visible` are on screen with it. The first call opens the document.

        Their clips and their neighbours' are got ready. `next_page` comes next, if not the following page.
        """
        return self._internals.view(page, frozenset(visible) | ({page} if page else set()), next_page)

    def pointer_moved(self, page: int, x: float, y: float) -> list[HostAction]:
        """Fires the triggers for leaving and entering an annotation."""
        return self._internals.input.hover(self._under_pointer(page, x, y))

    def pointer_left(self) -> list[HostAction]:
        """The pointer is on no page."""
        return self._internals.input.hover(None)

    def pointer_pressed(self, page: int, x: float, y: float) -> list[HostAction]:
        """Moves the focus too."""
        return self._internals.input.press(self._under_pointer(page, x, y))

    def pointer_released(self, page: int, x: float, y: float) -> list[HostAction]:
        """Activates the annotation if the press was on it too."""
        return self._internals.input.release(self._under_pointer(page, x, y))

    def click(self, page: int, x: float, y: float) -> list[HostAction]:
        """A press and a release."""
        return self.pointer_pressed(page, x, y) + self.pointer_released(page, x, y)

    def activate(self, target: Annotation | tuple[int, int]) -> list[HostAction]:
        """Activate an annotation by keyboard, or a bookmark or action by its number and generation."""
        if isinstance(target, Annotation):
            return self._internals.input.activate(target)
        return self._internals.actions.run(self._reader.chain_at(target))

    def set_focus(self, annotation: Annotation | None) -> list[HostAction]:
        """The keyboard has moved to this annotation, or away from them all."""
        return self._internals.input.focus(annotation)

    def set_zoom(self, zoom: float) -> None:
        """1 is 100%. Layers whose usage depends on the zoom follow it."""
        if not zoom > 0:
            raise ValueError(f"A zoom must be above zero, not {zoom}.")
        layers = self._internals.layers
        layers.set_factors(replace(layers.viewed.factors, zoom=zoom))

    def keep_awake(self, always: bool) -> None:
        """Hold off the screen saver whatever plays, as during a talk. False leaves it to the policy again."""
        self._reader.check_open()
        if not self.host.headless:
            self._internals.screen_keeper.set_always(always)

    # Files

    def files(self) -> "list[FileEntry]":
        """Every file specification, with where it is used. This reads the whole document."""
        return self._files.entries()

    def embedded_file(self, step: EmbeddedTarget) -> FileSpec | None:
        """The file within this document that one of a GoToE action's `steps` leads to, if it is there."""
        return self._reader.embedded_file(step)

    def destination(self, action: HostAction) -> HostAction:
        """A GoTo to where another document's GoToE or GoToR action ends in this one. Its `page` may be None."""
        return self._reader.destination(action)

    def locate(self, spec: FileSpec) -> Location:
        """Where an external file is. Raises SourceError, with the path tried, if it is not there."""
        return self._internals.context.data.locate(spec)

    def open_file(self, file: FileSpec | EmbeddedFile) -> Source:
        """A file's bytes, which you close. It respects the extraction permission and the network consent."""
        return self._files.open(file)

    def open_media(self, media: Media) -> Source:
        """The bytes of the clip that would play, as `open_file` gives them. A sound object comes as a file."""
        return self._files.open_media(media, self.decide)

    def media_for(self, spec: FileSpec) -> Media | None:
        """A file as something to `play` when the user asks, in a floating window that needs no consent.

        None unless it is a video, a sound or a picture.
        """
        return self._files.media_for(spec)

    def extract(
        self,
        folder: str | os.PathLike[str],
        progress: Callable[[str, int, int | None], None] | None = None,
        *,
        only: Collection[FileSpec] | None = None,
    ) -> "list[Extracted]":
        """Write embedded files as they are, and sound objects as WAV. `progress` gets name, bytes and size.

        With `only`, just these files and their related files are written, straight into `folder`.
        """
        return self._files.extract(Path(folder), progress, only)

    @cached_property
    def _files(self) -> "DocumentFiles":
        from .files import DocumentFiles

        return DocumentFiles(self._reader, self._internals.context)

    def _under_pointer(self, page: int, x: float, y: float) -> Annotation | None:
        found = self.hit_test(page, x, y)
        self._internals.actions.note_pointer(page, x, y)
        return found

    def _run_script(self, script: str) -> bool:
        host = self.host
        return on_host_thread(
            lambda: host.run_script(script, self) or internals(host.plugins).run_script(script, self)
        )


@atexit.register
def _close_all() -> None:
    """A native player's threads must not call into an interpreter that is shutting down."""
    for document in list(_unclosed):
        document.close()
