"""All the drawing of one document."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import Media
from pdfmedia_core.read.document import DocumentReader

from .._base.frames import Frame
from .._workers.grants import Isolation
from .._workers.supervisor import IdleRule
from .background import BackgroundDrawings
from .drawer import Drawer, Sizer, at_scale
from .job import DrawingJob
from .regions import RegionPictures


class FormRenderer(NamedTuple):
    """A form XObject or an image, under the states that `states` gives at each call."""

    drawer: Drawer
    reference: Reference
    states: Callable[[], States]

    def render(self, size: Sizer) -> Frame:
        return self.drawer.form(self.reference, self.states(), size)


class Renderer:
    """All of a document's drawing, for any thread. It starts no worker or thread until something is drawn."""

    def __init__(self, reader: DocumentReader, isolation: Isolation, idle_rule: IdleRule) -> None:
        self._drawer, self._background = Drawer(reader, isolation, idle_rule), BackgroundDrawings()
        self._reader = reader
        self.regions = RegionPictures(reader, self._drawer)

    def page(self, number: int, states: States, scale: float) -> Frame:
        return self._drawer.page(number, states, scale, DrawingJob())

    def start_page(self, number: int, states: States, scale: float, ahead: bool) -> Future[Frame]:
        return self._background.start(partial(self._drawer.page, number, states, scale, ahead=ahead), ahead)

    def form(self, reference: Reference, states: Callable[[], States]) -> FormRenderer:
        return FormRenderer(self._drawer, reference, states)

    def poster(self, media: Media, states: States, scale: float) -> Frame | None:
        """The picture that the media's annotation has of its own, if any, at the size of its rectangle."""
        if media.annotation is None or (reference := self._reader.poster(media.annotation)) is None:
            return None
        size = at_scale(scale)((media.annotation.rect.width, media.annotation.rect.height))
        return self._drawer.form(reference, states, lambda _: size)

    def close(self) -> None:
        self.regions.close()
        self._background.close()
        self._drawer.close()
        self._background.join()
