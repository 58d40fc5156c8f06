"""Drawing in this process, for callers that have no `Renderer`."""

from collections.abc import Callable

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.files import Reference
from pdfmedia_core.read.document import DocumentReader

from .._base.frames import Frame
from .drawing import renderer
from .drawing.drawer import Box, Drawer
from .drawing.process import Job


def at_scale(scale: float) -> float:
    return scale


def render_page(reader: DocumentReader, page: int, states: States, scale: float) -> Frame:
    return Drawer(reader, "none").page(page, states, scale, Job())


def FormRenderer(
    reader: DocumentReader, form: Reference, states: Callable[[], States]
) -> renderer.FormRenderer:
    return renderer.FormRenderer(Drawer(reader, "none"), form, states)


def render_region(
    reader: DocumentReader, page: int, states: States, scale: float, box: tuple[int, int, int, int]
) -> Frame:
    drawer = Drawer(reader, "none")
    looks = tuple(look for each in drawer.annotations(page) if (look := each.look(states)))
    return drawer.region(page, states, scale, Box(*box), looks, (), Job())
