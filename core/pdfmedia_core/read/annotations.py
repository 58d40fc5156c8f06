"""The annotations of a page, and the media that movie, sound, RichMedia and attachment annotations hold."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest

import pikepdf

from ..model.files import FileSpec, Reference
from ..model.pages import (
    Action,
    Annotation,
    AnnotationInternals,
    ControlAction,
    Foreign,
    Media,
    MediaInternals,
    MediaKind,
    Operation,
    Play,
    Trigger,
)
from ..model.renditions import Rendition, walk
from ..text import choose_text, without_logins
from .animations import read_animation
from .attachments import Attachments
from .buttons import responds
from .files import FileReader
from .launch import read_attached
from .layers import LayerReader
from .movies import activation_entries, read_movie
from .objects import Node
from .page_tree import PageGeometry, PageTree
from .placements import PlacedClip, PlacementReader
from .richmedia import read_rich_media
from .sounds import read_sound

_MEDIA_SUBTYPES = ("Screen", "Movie", "Sound", "RichMedia", "FileAttachment")


@dataclass
class Placed:
    """An annotation, the media that it holds itself, and the triggers that follow from that."""

    annotation: Annotation
    node: Node
    media: Media | None = None
    triggers: dict[Trigger, tuple[Action, ...]] = field(default_factory=dict)
    with_source: Callable[[str], Media] | None = None
    """For RichMedia: its player with another source."""
    waits: bool = False
    """For RichMedia: whether it stays paused when a script activates it."""


class AnnotationReader:
    def __init__(
        self,
        pages: PageTree,
        files: FileReader,
        layers: LayerReader,
        attachments: Attachments,
        placements: PlacementReader,
        read_text: Callable[[Node, str], str | None],
        give_way: Callable[[], None],
        language: str,
        buttons: bool,
    ) -> None:
        """With `buttons`, those that respond to the pointer are read even if they have no action."""
        self._buttons = buttons
        self._pages, self._files, self._layers = pages, files, layers
        self._attachments, self._placements = attachments, placements
        self._read_text, self._give_way, self._language = read_text, give_way, language
        self._on_page: dict[int, dict[Annotation, Placed]] = {}
        self._by_reference: dict[Reference, dict[int, Placed]] = {}
        self._movies: dict[str, dict[int, Placed]] = {}
        """Both hold an annotation for each page that has one, since one object may stand on several."""
        self._read_all = False

    def on_page(self, number: int) -> Collection[Placed]:
        if number not in self._on_page:
            found = list(self._read(number))
            if number not in self._on_page:  # Another thread may have read the page meanwhile.
                self._keep(number, found)
        return self._on_page[number].values()

    def placed(self, annotation: Annotation) -> Placed:
        return self._on_page[annotation.page][annotation]

    def at(self, reference: Reference, page: int) -> Placed | None:
        self.on_page(page)
        return self._by_reference.get(reference, {}).get(page)

    def find(self, node: Node | None, near: int | None) -> Placed | None:
        """The annotation that an action refers to. Other pages are read only if it is not on page `near`."""
        if node is None or node.reference is None:
            return None
        if near:
            self.on_page(near)
        own_page = node.child("P") if node.reference not in self._by_reference else None
        if own_page and (number := self._pages.numbers.get(own_page.reference)):
            self.on_page(number)
        if node.reference not in self._by_reference:
            self._read_every_page()
        found = self._by_reference.get(node.reference, {})
        return found.get(near or 0) or next(iter(found.values()), None)

    def find_movie(self, title: str, near: int | None) -> Placed | None:
        """The movie annotation of this title on page `near`, or else the document's first."""
        if near:
            self.on_page(near)
        if near not in self._movies.get(title, {}):
            self._read_every_page()
        found = self._movies.get(title)
        return (found.get(near or 0) or found[min(found)]) if found else None

    def _read_every_page(self) -> None:
        for number in () if self._read_all else range(1, len(self._pages.walk()) + 1):
            self.on_page(number)
        self._read_all = True

    def _read(self, number: int) -> Iterator[Placed]:
        self._give_way()
        page, geometry = self._pages.page(number), None
        yield from (self._stand_in(each, number) for each in self._placements.on_page(number))
        held: list[Placed] = []
        for node in page.each_child("Annots"):
            self._give_way()
            is_ours = node.keys & {"A", "AA", "Dest"} or node.name("Subtype") in _MEDIA_SUBTYPES
            if is_ours or (self._buttons and responds(node)):
                held.append(self._place(node, number, geometry := geometry or PageGeometry(page)))
        yield from (
            each for each, above in zip_longest(held, held[1:]) if not (above and _is_copy(each, above))
        )

    def _keep(self, number: int, found: list[Placed]) -> None:
        self._on_page[number] = {placed.annotation: placed for placed in found}
        for placed in found:
            if placed.node.reference:
                self._by_reference.setdefault(placed.node.reference, {})[number] = placed
            if placed.annotation.subtype == "Movie":
                self._movies.setdefault(placed.annotation.title, {}).setdefault(number, placed)

    def media(
        self,
        kind: MediaKind,
        rendition: Rendition,
        annotation: Annotation | None,
        page: int | None,
        **more: bool,
    ) -> Media:
        leaves = walk(rendition, most=16)
        data = (leaf.clip.data for leaf in leaves if leaf.clip)
        file_name = next((each.name for each in data if isinstance(each, FileSpec)), "").replace(
            "<embedded file>", ""
        )
        clip_name = next((leaf.clip.name for leaf in leaves if leaf.clip and leaf.clip.name), "")
        own_name = rendition.name or clip_name if kind is MediaKind.RENDITION else None
        name = own_name or file_name or (annotation.title if annotation and kind is not MediaKind.SOUND else "")
        texts = next((leaf.alternate_text for leaf in leaves if leaf.alternate_text), ())
        alternate = choose_text(texts, self._language) or (annotation.contents if annotation else "")
        return Media(
            kind,
            without_logins(name),
            annotation.page if annotation else page,
            annotation,
            alternate,
            MediaInternals(rendition, **more),
        )

    def _place(self, node: Node, page: int, geometry: PageGeometry) -> Placed:
        annotation = Annotation(
            page,
            node.name("Subtype") or "",
            geometry.annotation_rect(node),
            node.text("T") or "",
            node.text("Contents") or "",
            AnnotationInternals(
                node.integer("F") or 0,
                self._layers.membership(node.child("OC")),
                node.reference,
                geometry.clip_rotation(node),
            ),
        )
        placed = Placed(annotation, node)
        if annotation.subtype == "Movie":
            self._hold_movie(placed)
        elif annotation.subtype == "Sound":
            placed.media = self.media(MediaKind.SOUND, read_sound(node, self._files), annotation, page)
            placed.triggers[Trigger.ACTIVATE] = (Play(placed.media),)
        elif annotation.subtype == "RichMedia":
            self._hold_rich_media(placed)
        elif spec := self._attachments.held_by(node):
            self._hold_attachment(placed, spec)
        elif annotation.subtype == "Widget" and (found := read_animation(node, annotation, self._read_text)):
            placed.media = self.media(MediaKind.ANIMATION, found, annotation, page)
        return placed

    def _stand_in(self, placement: PlacedClip, page: int) -> Placed:
        """The screen annotation or the link that Typst could not write."""
        rect, content, autoplay = placement
        if isinstance(content, str):
            link = Node(pikepdf.Dictionary(A=pikepdf.Dictionary(S=pikepdf.Name.URI, URI=content)))
            return Placed(Annotation(page, "Link", rect, contents=without_logins(content)), link)
        annotation = Annotation(page, "Screen", rect)
        media = self.media(MediaKind.ATTACHMENT, content, annotation, page)
        triggers = (Trigger.ACTIVATE, Trigger.OPEN) if autoplay else (Trigger.ACTIVATE,)
        chains: dict[Trigger, tuple[Action, ...]] = dict.fromkeys(triggers, (Play(media, resume=True),))
        return Placed(annotation, Node(pikepdf.Dictionary()), media, chains)

    def _hold_attachment(self, placed: Placed, spec: FileSpec) -> None:
        for_host = Foreign(placed.node, page=placed.annotation.page)
        if launch := read_attached(spec, placed.node, placed.annotation.rect):
            placed.media = self.media(MediaKind.ATTACHMENT, launch.rendition, placed.annotation, None)
            otherwise = for_host if launch.needs_window else None
            placed.triggers[Trigger.ACTIVATE] = (Play(placed.media, resume=True, otherwise=otherwise),)
        else:
            placed.triggers[Trigger.ACTIVATE] = (for_host,)

    def _hold_movie(self, placed: Placed) -> None:
        node, movie = placed.node, placed.node.child("Movie")
        rendition = read_movie(node, activation_entries(node), self._files)
        from_media = movie is not None and movie.boolean("Poster") is True
        placed.media = self.media(
            MediaKind.MOVIE, rendition, placed.annotation, None, poster_from_media=from_media
        )
        if node.boolean("A") is not False:
            placed.triggers[Trigger.ACTIVATE] = (Play(placed.media, resume=True),)

    def _hold_rich_media(self, placed: Placed) -> None:
        rich = read_rich_media(placed.node, self._files, self._read_text)
        placed.media = media = self.media(
            MediaKind.RICH_MEDIA, rich.rendition, placed.annotation, None, outlives_page=rich.outlives_page
        )

        @lru_cache
        def with_source(source: str) -> Media:
            if (rendition := rich.with_source(source)) is None:
                return media
            return self.media(
                MediaKind.RICH_MEDIA, rendition, placed.annotation, None, outlives_page=rich.outlives_page
            )

        placed.with_source, placed.waits = with_source, rich.waits
        placed.triggers[Trigger.ACTIVATE] = (Play(media, resume=True),)
        if rich.starts_on is not Trigger.ACTIVATE:
            placed.triggers[rich.starts_on] = (Play(media, resume=True),)
        if rich.stops_on:
            placed.triggers[rich.stops_on] = (ControlAction(placed.annotation, Operation.STOP),)


def _is_copy(placed: Placed, above: Placed) -> bool:
    """Whether it attaches a clip where no click can reach it, as movie15 does beneath each of its screens."""
    mine, other = placed.annotation, above.annotation
    is_covered = other.subtype in ("Screen", "RichMedia") and other.rect == mine.rect
    return is_covered and mine.subtype == "FileAttachment"
