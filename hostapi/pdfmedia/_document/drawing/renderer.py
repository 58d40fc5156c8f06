"""All the drawing of one document."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.files import Reference
from pdfmedia_core.read.document import DocumentReader

from ..._base.frames import Frame
from ..._workers.grants import Isolation
from .background import BackgroundDrawings
from .drawer import Drawer, Sizer
from .process import Job
from .regions import RegionPictures


class FormRenderer(NamedTuple):
    """A form XObject or an image, under the states that `states` gives at each call."""

    drawer: Drawer
    reference: Reference
    states: Callable[[], States]

    def render(self, size: Sizer) -> Frame:
        return self.drawer.form(self.reference, self.states(), size)


class Renderer:
    """Any thread may call it. It starts no worker and no thread until something is drawn."""

    def __init__(self, reader: DocumentReader, isolation: Isolation) -> None:
        self._drawer, self._background = Drawer(reader, isolation), BackgroundDrawings()
        self.regions = RegionPictures(reader, self._drawer)

    def page(self, number: int, states: States, scale: float) -> Frame:
        return self._drawer.page(number, states, scale, Job())

    def start_page(self, number: int, states: States, scale: float, ahead: bool) -> Future[Frame]:
        return self._background.start(partial(self._drawer.page, number, states, scale, ahead=ahead), ahead)

    def form(self, reference: Reference, states: Callable[[], States]) -> FormRenderer:
        return FormRenderer(self._drawer, reference, states)

    def close(self) -> None:
        self.regions.close()
        self._background.close()
        self._drawer.close()
        self._background.join()
