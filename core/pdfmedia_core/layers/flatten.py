"""Sheets: a page's content, some of its annotations, or a form, each as a small PDF for PDFium to draw."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import pikepdf

from ..errors import SourceError
from ..model.files import Reference
from ..model.layers import Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_node
from ..read.page_tree import PageGeometry, inherited
from .annotations import Look, copy_annotation, nodes_of
from .buttons import extent
from .copier import Copier, numbers
from .states import States

Check = Callable[[], None]
"""Called now and then while a sheet is made. It raises if the sheet is no longer wanted."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A PDF whose first page is to be drawn. `copier` explains its switches and what is baked in."""

    pdf: bytes = field(repr=False)
    switches: tuple[Membership, ...]
    baked: Mapping[Membership, bool]

    def fits(self, states: States) -> bool:
        return all(states.shows(membership) == shown for membership, shown in self.baked.items())

    def switched_on(self, states: States) -> list[int]:
        return [index for index, membership in enumerate(self.switches) if states.shows(membership)]


def flatten_content(reader: DocumentReader, number: int, states: States, check: Check) -> Sheet:
    """A page without its annotations."""
    with reader.reading():
        node = reader.tree.page(number)
        copier, page = Copier(reader, states), _blank_page(node)
        page.Contents = copier.pdf.make_stream(b"")
        resources = as_node(inherited(node, "Resources"))
        page.Resources = copier.content(page.Contents, node.children("Contents"), resources, None)
        copier.entries(page, node, {"Group"})
    return _sheet(copier, page, check)


class AnnotationFlattener:
    """Makes sheets of annotations. It keeps its copies, since an animation's frames often share their forms."""

    def __init__(self, reader: DocumentReader) -> None:
        self._reader = reader
        self._idle: Copier | None = None

    def flatten(self, number: int, looks: Iterable[Look], states: States, check: Check) -> Sheet:
        """These annotations on an empty page, to be drawn over the content. Any thread may call it."""
        with self._reader.reading():
            copier, self._idle = self._idle, None
            if not (copier and copier.resume(states)):
                copier = Copier(self._reader, states)
            node = self._reader.tree.page(number)
            page, geometry = _blank_page(node), PageGeometry(node)
            page.Annots = [
                copy_annotation(copier, geometry, *nodes_of(self._reader, number, look), look.button)
                for look in looks
            ]
        sheet = _sheet(copier, page, check)
        self._idle = copier
        return sheet


def flatten_form(reader: DocumentReader, reference: Reference, states: States, check: Check) -> Sheet:
    """A form XObject on a page that is its BBox under its Matrix, or an image on a page of its own size."""
    with reader.reading():
        node, copier = Node(reader.opened.pdf.get_object(reference)), Copier(reader, states)
        corners, drawing = extent(node)
        page = pikepdf.Dictionary(
            MediaBox=numbers(corners),
            Contents=copier.pdf.make_stream(drawing.encode()),
            Resources={"/XObject": {"/X": copier.value(node.object, None, None)}},
        )
    return _sheet(copier, page, check)


def form_size(reader: DocumentReader, reference: Reference) -> tuple[float, float]:
    with reader.reading():
        (left, bottom, right, top), _ = extent(Node(reader.opened.pdf.get_object(reference)))
    if min(right - left, top - bottom) <= 0:
        raise SourceError("The form XObject has an empty bounding box.")
    return right - left, top - bottom


def _blank_page(node: Node) -> pikepdf.Dictionary:
    geometry = PageGeometry(node)
    return pikepdf.Dictionary(MediaBox=numbers(geometry.crop), Rotate=geometry.rotation)


def _sheet(copier: Copier, page: pikepdf.Dictionary, check: Check) -> Sheet:
    pdf = copier.save(page, check)
    return Sheet(pdf, tuple(copier.switches), dict(copier.baked))
