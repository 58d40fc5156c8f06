"""Finding the optional content that a page refers to, whether it is shown or not."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.files import Reference
from ..model.layers import Expression, Layer, Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_node
from ..read.page_tree import inherited
from .content import names_in, read_content


class _Uses(NamedTuple):
    """What one content stream names itself."""

    memberships: set[Membership]
    streams: set[Reference]


class LayerSurvey:
    """Reads each stream once, however many frames of an animation share it. Call it inside `reader.reading`."""

    def __init__(self, reader: DocumentReader) -> None:
        self._reader = reader
        self._streams: dict[Reference, tuple[Node, Node | None]] = {}
        self._uses: dict[Reference, _Uses] = {}

    def in_page_content(self, number: int) -> set[Membership]:
        if not self._reader.layers.content.layers:
            return set()
        page = self._reader.tree.page(number)
        return self._reached(self._read(page.children("Contents"), as_node(inherited(page, "Resources"))))

    def in_streams(self, streams: Iterable[Node]) -> set[Membership]:
        if not self._reader.layers.content.layers:
            return set()
        return self._reached(_Uses(set(), self._note((each, each.child("Resources")) for each in streams)))

    def _reached(self, start: _Uses) -> set[Membership]:
        found, seen, waiting = set(start.memberships), set(start.streams), list(start.streams)
        while waiting:
            if (reference := waiting.pop()) not in self._uses:
                stream, resources = self._streams[reference]
                self._uses[reference] = self._read([stream], resources)
            memberships, streams = self._uses[reference]
            found |= memberships
            waiting += streams - seen
            seen |= streams
        return found

    def _read(self, streams: list[Node], resources: Node | None) -> _Uses:
        owners, invoked = [each.child("OC") for each in streams], set[Reference]()
        if resources:
            names = names_in(read_content(self._reader, (s for s in streams if s.name("Subtype") != "Image")))
            owners += _entries(resources.child("Properties"), names)
            invoked = self._note(_invoked(resources, names))
        return _Uses({each for each in map(self._reader.layers.membership, owners) if each}, invoked)

    def _note(self, streams: Iterable[tuple[Node, Node | None]]) -> set[Reference]:
        found = {each[0].reference: each for each in streams if each[0].is_stream and each[0].reference}
        self._streams |= found
        return set(found)


def layers_on_page(reader: DocumentReader, number: int) -> frozenset[Layer]:
    """The groups that a page refers to, through its content, forms, patterns and annotations."""
    with reader.reading():
        survey, annotations = LayerSurvey(reader), reader.tree.page(number).children("Annots")
        found = survey.in_page_content(number)
        found |= survey.in_streams(stream for each in annotations for stream in appearances(each))
        found |= {own for each in annotations if (own := reader.layers.membership(each.child("OC")))}
    return layers_of(found)


def layers_of(memberships: Iterable[Membership]) -> frozenset[Layer]:
    waiting, seen = list(memberships), set[Membership]()
    while waiting:
        if (membership := waiting.pop()) not in seen:
            seen.add(membership)
            waiting += membership.operands if isinstance(membership, Expression) else ()
    return frozenset(each for each in seen if isinstance(each, Layer))


def appearances(annotation: Node) -> Iterator[Node]:
    """Every appearance stream, in every state, and a button's icon."""
    for entry in _entries(annotation.child("AP")):
        yield from [entry] if entry.is_stream else _entries(entry)
    yield from _entries(annotation.child("MK"), {"I"})


def _invoked(resources: Node, names: set[str]) -> Iterator[tuple[Node, Node]]:
    """The content streams behind these names, each with the resources that it uses."""
    streams = [*_entries(resources.child("XObject"), names), *_entries(resources.child("Pattern"), names)]
    for state in _entries(resources.child("ExtGState"), names):
        streams += _entries(state.child("SMask"), {"G"})
    yield from ((each, each.child("Resources") or resources) for each in streams)
    for font in _entries(resources.child("Font"), names):
        own = font.child("Resources") or resources
        yield from ((glyph, own) for glyph in _entries(font.child("CharProcs")))


def _entries(node: Node | None, keys: set[str] | None = None) -> list[Node]:
    if node is None:
        return []
    return [child for key in (node.keys if keys is None else node.keys & keys) if (child := node.child(key))]
