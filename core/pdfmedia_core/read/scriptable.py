"""Reading what a document's scripts can see, and what their commands refer to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from ..model.buttons import Reset
from ..model.pages import Annotation, ControlAction, Media, MediaKind, Operation, Play
from ..model.renditions import Rendition
from ..model.scripts import Part, ScriptInventory
from .annotations import AnnotationReader, Placed
from .commands import Argument, read_command
from .files import FileReader
from .lock import read_once
from .objects import Node, as_node, decode_text, name_tree
from .page_tree import PageGeometry, PageTree
from .player_settings import Settings, with_settings
from .renditions import RenditionReader
from .sounds import sound_rendition
from .widgets import WidgetIndex, read_part, read_reset

_OTHER_TREES = {"Dests", "EmbeddedFiles", "IDS", "JavaScript", "Pages", "Renditions", "Templates", "URLS"}
"""The standard names no tree for sounds, so they are sought in all but these."""


class ScriptReader:
    """Reads fields, names and clips for scripts and buttons. Any thread may call it."""

    def __init__(
        self,
        catalog: Node,
        pages: PageTree,
        widgets: WidgetIndex,
        annotations: AnnotationReader,
        renditions: RenditionReader,
        files: FileReader,
        read_text: Callable[[Node, str], str | None],
        reading: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._catalog, self._pages, self._widgets = catalog, pages, widgets
        self._annotations, self._renditions = annotations, renditions
        self._files, self._read_text, self._reading = files, read_text, reading
        self._parts: dict[Annotation, Part | None] = {}

    @read_once
    def library(self) -> tuple[str, ...]:
        """The document-level scripts."""
        with self._reading():
            actions = filter(None, map(as_node, self._tree("JavaScript").values()))
            return tuple(filter(None, (self._read_text(action, "JS") for action in actions)))

    @read_once
    def inventory(self) -> ScriptInventory:
        """It reads every page, and lets other threads in between them."""
        with self._reading():
            count = len(self._pages.walk())
            streams = self._streams("AP")
            icons = {
                name: each.reference for name, each in streams.items() if each.reference and not _is_sound(each)
            }
            names = self._catalog.child("Names")
            sounds = {
                name: sound_rendition(each, self._files)
                for key in sorted(names.keys - _OTHER_TREES if names else ())
                for name, each in (streams if key == "AP" else self._streams(key)).items()
                if _is_sound(each)
            }
            renditions = {
                name: self._renditions.read(value, "/Names/Renditions")
                for name, value in self._tree("Renditions").items()
            }
        parts: list[Part] = []
        for number in range(1, count + 1):
            with self._reading():
                parts += self._widgets.on_page(number)
        return ScriptInventory(count, tuple(parts), icons, renditions, sounds)

    @read_once
    def fields(self) -> Mapping[str, Sequence[Part]]:
        """The widgets of each field, by its full name. It reads every page."""
        return _by_field(self.inventory.parts)

    def fields_on(self, page: int) -> Mapping[str, Sequence[Part]]:
        """The same for one page."""
        with self._reading():
            return _by_field(self._widgets.on_page(page))

    def part(self, annotation: Annotation) -> Part | None:
        if annotation not in self._parts:
            with self._reading():
                node, page = self._annotations.placed(annotation).node, annotation.page
                self._parts[annotation] = read_part(node, page, PageGeometry(self._pages.page(page)))
        return self._parts[annotation]

    def reset_by(self, button: Annotation) -> Reset | None:
        with self._reading():
            return read_reset(self._annotations.placed(button).node)

    def sound(self, name: str, page: int | None) -> Media:
        """One of the inventory's, as a script of this page plays it."""
        return self._annotations.media(MediaKind.SOUND, self.inventory.sounds[name], None, page)

    def media(self, rendition: Rendition, screen: Part | None, page: int | None, settings: Settings) -> Media:
        """What a player that a script opens is to play."""
        with self._reading():
            placed = screen and self._placed(screen)
            played = with_settings(rendition, settings, "a script's settings")
            annotation: Annotation | None = placed.annotation if placed else None
            return self._annotations.media(MediaKind.RENDITION, played, annotation, page)

    def moved(self, media: Media, screen: Part) -> Media:
        """The same media in another annotation."""
        with self._reading():
            placed = self._placed(screen)
        if placed is None or placed.annotation is media.annotation:
            return media
        return replace(media, page=screen.page, annotation=placed.annotation)

    def activation(self, part: Part, active: bool) -> Play | ControlAction | None:
        """What setting `activated` on a RichMedia annotation does."""
        with self._reading():
            placed = self._placed(part)
        if placed is None or placed.media is None:
            return None
        return (
            Play(placed.media, paused=placed.waits)
            if active
            else ControlAction(placed.annotation, Operation.STOP)
        )

    def command(self, part: Part, name: str, arguments: Sequence[Argument]) -> ControlAction | None:
        with self._reading():
            placed = self._placed(part)
            return read_command(placed, name, arguments) if placed else None

    def _placed(self, part: Part) -> Placed | None:
        return self._annotations.at(part.reference, part.page)

    def _streams(self, key: str) -> dict[str, Node]:
        nodes = ((name, as_node(value)) for name, value in self._tree(key).items())
        return {name: node for name, node in nodes if node and node.is_stream}

    def _tree(self, key: str) -> dict[str, object]:
        names = self._catalog.child("Names")
        return {decode_text(name): value for name, value in name_tree(names.child(key) if names else None)}


def _is_sound(stream: Node) -> bool:
    return stream.name("Type") == "Sound" or ("R" in stream.keys and not stream.keys & {"BBox", "Subtype"})


def _by_field(parts: Iterable[Part]) -> dict[str, list[Part]]:
    fields: dict[str, list[Part]] = {}
    for part in parts:
        if part.subtype == "Widget" and part.name:
            fields.setdefault(part.name, []).append(part)
    return fields
