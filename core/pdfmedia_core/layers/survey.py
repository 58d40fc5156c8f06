"""Finding the optional content that a page refers to, whether it is shown or not."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.files import Reference
from ..model.layers import Expression, Layer, Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_node
from ..read.page_tree import inherited
from .content import named_resources, read_content


class _Uses(NamedTuple):
    """What one content stream names itself."""

    memberships: set[Membership]
    streams: set[Reference]


class LayerSurvey:
    """Finds the optional content in streams. Call it inside `reader.reading`.

    It reads each stream once, however many frames of an animation share it. Scripts can ask for a page's
    layers, so it reads nothing outside the document.
    """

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
            self._reader.give_way()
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
            drawn = [each for each in streams if each.name("Subtype") != "Image"]
            names = read_content(self._reader, drawn, resources, outside=False).names
            owners += named_resources(self._reader, resources, "Properties", names).values()
            invoked = self._note(self._invoked(resources, names))
        return _Uses({each for each in map(self._reader.layers.membership, owners) if each}, invoked)

    def _invoked(self, resources: Node, names: set[str]) -> Iterator[tuple[Node, Node]]:
        """The content streams behind these names, each with the resources that it uses."""
        objects, patterns, states, fonts = (
            named_resources(self._reader, resources, category, names).values()
            for category in ("XObject", "Pattern", "ExtGState", "Font")
        )
        masks = (group for state in states if (mask := state.child("SMask")) and (group := mask.child("G")))
        yield from ((each, each.child("Resources") or resources) for each in (*objects, *patterns, *masks))
        for font in fonts:
            own = font.child("Resources") or resources
            yield from ((glyph, own) for glyph in _entries(font.child("CharProcs")))

    def _note(self, streams: Iterable[tuple[Node, Node | None]]) -> set[Reference]:
        found = {each[0].reference: each for each in streams if each[0].is_stream and each[0].reference}
        self._streams |= found
        return set(found)


def layers_on_page(reader: DocumentReader, number: int) -> frozenset[Layer]:
    """The groups that a page refers to, through its content, forms, patterns and annotations."""
    with reader.reading():
        survey, streams = LayerSurvey(reader), list[Node]()
        found = survey.in_page_content(number)
        for annotation in reader.tree.page(number).each_child("Annots"):
            reader.give_way()
            streams += appearances(annotation)
            found.update(filter(None, [reader.layers.membership(annotation.child("OC"))]))
        found |= survey.in_streams(streams)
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
    if (looks := annotation.child("MK")) and (icon := looks.child("I")):
        yield icon


def _entries(node: Node | None) -> list[Node]:
    return [child for key in node.keys if (child := node.child(key))] if node else []
