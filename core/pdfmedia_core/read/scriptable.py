"""Reading what a document's scripts can see, and what their commands refer to."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property

from ..model.pages import Annotation, ControlAction, Media, MediaKind, Operation, Play
from ..model.renditions import Rendition
from ..model.scripts import Part, ScriptInventory
from .annotations import AnnotationReader, Placed
from .commands import Argument, read_command
from .objects import Node, as_node, decode_text, name_tree
from .page_tree import PageTree
from .player_settings import Settings, with_settings
from .renditions import RenditionReader
from .widgets import WidgetIndex


class ScriptReader:
    """Any thread may call it."""

    def __init__(
        self,
        catalog: Node,
        pages: PageTree,
        widgets: WidgetIndex,
        annotations: AnnotationReader,
        renditions: RenditionReader,
        read_text: Callable[[Node, str], str | None],
        reading: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._catalog, self._pages, self._widgets = catalog, pages, widgets
        self._annotations, self._renditions = annotations, renditions
        self._read_text, self._reading = read_text, reading

    @cached_property
    def library(self) -> tuple[str, ...]:
        """The document-level scripts."""
        with self._reading():
            actions = filter(None, map(as_node, self._tree("JavaScript").values()))
            return tuple(filter(None, (self._read_text(action, "JS") for action in actions)))

    @cached_property
    def inventory(self) -> ScriptInventory:
        """It reads every page, and lets other threads in between them."""
        with self._reading():
            count = len(self._pages.walk())
            forms = {name: as_node(value) for name, value in self._tree("AP").items()}
            icons = {
                name: form.reference
                for name, form in forms.items()
                if form and form.is_stream and form.reference
            }
            renditions = {
                name: self._renditions.read(value, "/Names/Renditions")
                for name, value in self._tree("Renditions").items()
            }
        parts: list[Part] = []
        for number in range(1, count + 1):
            with self._reading():
                parts += self._widgets.on_page(number)
        return ScriptInventory(count, tuple(parts), icons, renditions)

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
        here = self._annotations.on_page(part.page)
        return next((each for each in here if each.node.reference == part.reference), None)

    def _tree(self, key: str) -> dict[str, object]:
        names = self._catalog.child("Names")
        return {decode_text(name): value for name, value in name_tree(names.child(key) if names else None)}
