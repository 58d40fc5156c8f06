"""The reader of one document: pages on demand, and what belongs to the whole."""

import contextlib
import sys
from collections.abc import Iterator

import pikepdf

from .. import limits
from ..errors import DocumentError, ExtractionError, LimitError, SourceError
from ..internals import internals
from ..model.files import EmbeddedTarget, FileSpec, Reference
from ..model.pages import (
    Action,
    Annotation,
    Foreign,
    HostAction,
    Media,
    MediaKind,
    Page,
)
from ..model.renditions import Rendition
from ..text import printable
from .actions import ActionReader, TriggerPlace
from .annotations import AnnotationReader
from .attachments import Attachments
from .files import FileReader
from .host_actions import HostActionReader
from .layers import LayerReader
from .lock import read_once
from .objects import PDF_ERRORS, Node, as_node, decode_text, first_visit, name_tree
from .opening import OpenPdf
from .overlays import OverlayReader
from .page_tree import PageGeometry, PageTree
from .pages import PageReader, listed, played_by
from .placements import PlacementReader
from .renditions import RenditionReader
from .scriptable import ScriptReader
from .widgets import WidgetIndex


class DocumentReader:
    """Reads one document into the model, on demand. Any thread may call it.

    Code that handles nodes does so inside `reading`, and lets other threads in with `give_way` and `unlocked`.
    What the host's thread asks for most is kept, and then needs no lock.
    """

    def __init__(
        self, opened: OpenPdf, *, strict: bool, language: str, buttons: bool = False, scripts: bool = False
    ) -> None:
        """With `buttons`, every button responds to the pointer. With `scripts`, those that run a script do."""
        self.opened = opened
        self._closed = False
        self._pages: dict[int, Page] = {}
        self._geometry: dict[int, PageGeometry] = {}
        self._count: int | None = None
        self._texts: dict[Reference, str | None] = {}
        with self.reading():
            self.catalog = Node(opened.pdf.Root)
            self.tree = PageTree(self.catalog, self.give_way)
            self.files = FileReader(self.catalog, sys.platform)
            self.layers = LayerReader(self.catalog)
        self._renditions = RenditionReader(self.files, strict)
        attachments = Attachments(self.catalog, self.files)
        placements = PlacementReader(attachments, opened.streams)
        self._annotations = AnnotationReader(
            self.tree,
            self.files,
            self.layers,
            attachments,
            placements,
            self._text,
            self.give_way,
            language,
            buttons,
        )
        self._actions = ActionReader(
            self.catalog, self._annotations, self._renditions, self.files, self.layers, self._text, strict
        )
        self._page_reader = PageReader(
            self.tree, self._annotations, self._actions, self.give_way, buttons=buttons, scripts=scripts
        )
        self._host_actions = HostActionReader(self.catalog, self.tree, self.files, attachments)
        self._widgets, self._overlays = (
            WidgetIndex(self.tree, self.give_way),
            OverlayReader(self.catalog, opened.streams),
        )
        self.scripts = ScriptReader(
            self.catalog,
            self.tree,
            self._widgets,
            self._annotations,
            self._renditions,
            self.files,
            self._text,
            self.reading,
        )

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        with self.opened.reading():
            self.check_open()
            try:
                yield
            except PDF_ERRORS as error:
                raise DocumentError(
                    f"The document is too damaged to read: {printable(str(error), 200)}"
                ) from error

    @contextlib.contextmanager
    def unlocked(self) -> Iterator[None]:
        """Inside `reading`, for slow work that touches none of the document's nodes."""
        with self.opened.lock.released():
            yield
        self.check_open()

    def give_way(self) -> None:
        """Inside `reading`, between the steps of long work: let a thread that is waiting have its turn."""
        if self.opened.lock.is_wanted:
            with self.unlocked():
                pass

    def check_open(self) -> None:
        if self._closed:
            raise DocumentError("The document is closed.")

    def check_extraction(self) -> None:
        self.check_open()
        if not self.opened.permissions.extract:
            raise ExtractionError(
                "The document forbids extracting its content. Give the owner password to lift that."
            )

    def close(self) -> None:
        self._closed = True
        self.opened.close()

    def page_count(self) -> int:
        self.check_open()
        if self._count is None or self.opened.lent:
            with self.reading():
                count = len(self.tree)
            self._count = count
        return self._count

    def geometry(self, number: int) -> PageGeometry:
        self.check_open()
        if number not in self._geometry or self.opened.lent:
            with self.reading():
                geometry = PageGeometry(self.tree.page(number))
            self._geometry[number] = geometry
        return self._geometry[number]

    def page_size(self, number: int) -> tuple[float, float]:
        return self.geometry(number).size

    def page_duration(self, number: int) -> float | None:
        """`Dur` (12.4.4.1), which a page does not inherit. A negative one counts as absent."""
        with self.reading():
            seconds = self.tree.page(number).number("Dur")
        return float(seconds) if seconds is not None and seconds >= 0 else None

    def page_rotation(self, number: int) -> int:
        """Degrees clockwise: 0, 90, 180 or 270."""
        return self.geometry(number).rotation

    def page(self, number: int) -> Page:
        self.check_open()
        if number not in self._pages:
            with self.reading():
                page = self._page_reader.read(number)
            self._pages.setdefault(number, page)
        return self._pages[number]

    def all_media(self) -> tuple[Media, ...]:
        """The media of each page, then that of the open action, of bookmarks and of the Renditions tree."""
        with self.reading():
            count = len(self.tree.walk())
        media = [each for number in range(1, count + 1) for each in self.page(number).media]
        with self.reading():
            media += played_by((self.open_actions, *self.bookmarks))
            media += (
                each for each in self.named.values() if internals(each).rendition not in self._actions.played
            )
        return listed(media)

    @read_once
    def open_actions(self) -> tuple[Action, ...]:
        with self.reading():
            if isinstance(self.catalog.get("OpenAction"), pikepdf.Array):
                return (Foreign(self.catalog),)
            return self._actions.chain(self.catalog.child("OpenAction"), TriggerPlace())

    @read_once
    def named(self) -> dict[str, Media]:
        """The Renditions name tree."""
        with self.reading():
            names = self.catalog.child("Names")
            return {
                decode_text(name): self._unplaced(self._renditions.read(value, "/Names/Renditions"))
                for name, value in name_tree(names.child("Renditions") if names else None)
            }

    def chain_at(self, reference: Reference) -> tuple[Action, ...]:
        """The actions of an indirect action, or of a bookmark or other object that holds one under `A`."""
        with self.reading():
            node = as_node(self.opened.pdf.get_object(reference))
            if node is None:
                raise DocumentError(f"Object {reference[0]} is not an action and holds none.")
            return (
                self._actions.chain(node, TriggerPlace())
                if "S" in node.keys
                else self._page_reader.activation(node, TriggerPlace())
            )

    def describe(self, action: Foreign, in_view: int | None) -> HostAction:
        """NextPage and PrevPage count from the trigger's page, or from `in_view` for a trigger on no page."""
        assert isinstance(action.token, Node)
        with self.reading():
            return self._host_actions.describe(action.token, action.script, action.page or in_view)

    def embedded_file(self, step: EmbeddedTarget) -> FileSpec | None:
        with self.reading():
            return self._host_actions.embedded_file(step)

    def destination(self, action: HostAction) -> HostAction:
        with self.reading():
            return self._host_actions.destination(action)

    def page_mode(self) -> str:
        with self.reading():
            return self.catalog.name("PageMode") or "UseNone"

    def is_portfolio(self) -> bool:
        with self.reading():
            return self.catalog.child("Collection") is not None

    def continuations(self, media: Media, page: int) -> list[Media]:
        """The same clip in the same place on `page`, if that is an overlay of the slide that holds `media`."""
        with self.reading():
            if media.page is None or not self._overlays.same_slide(media.page, page):
                return []
            candidates = self.page(page).media
        return [each for each in candidates if each.page == page and self._overlays.same_clip(media, each)]

    def poster(self, annotation: Annotation) -> Reference | None:
        """A movie's poster image, else the annotation's normal appearance, else its icon."""
        with self.reading():
            node = self._annotations.placed(annotation).node
            for owner_key, key in (("Movie", "Poster"), ("AP", "N"), ("MK", "I")):
                owner = node.child(owner_key)
                found = owner.child(key) if owner else None
                if found and not found.is_stream:
                    found = found.child(node.name("AS") or "")
                if found and found.is_stream:
                    return found.reference
        return None

    def _unplaced(self, rendition: Rendition) -> Media:
        return self._annotations.media(MediaKind.RENDITION, rendition, None, None)

    @read_once
    def bookmarks(self) -> list[tuple[Action, ...]]:
        """The actions of each. Call it inside `reading`."""
        chains = []
        seen: set[Reference] = set()
        stack = [self.catalog.child("Outlines")]
        while stack:
            self.give_way()
            if (node := stack.pop()) and first_visit(node, seen):
                chains.append(self._actions.chain(node.child("A"), TriggerPlace()))
                stack += node.child("Next"), node.child("First")
        return chains

    def _text(self, owner: Node, key: str) -> str | None:
        """A text string or a text stream. One that cannot be read from within the document counts as absent."""
        node = owner.child(key)
        if node is None or not node.is_stream or node.reference is None:
            return owner.text(key)
        if node.reference not in self._texts:
            try:
                self._texts[node.reference] = decode_text(
                    self.opened.streams.read(node.reference, limits.TEXT_BYTES)
                )
            except (LimitError, SourceError):
                self._texts[node.reference] = None
        return self._texts[node.reference]
