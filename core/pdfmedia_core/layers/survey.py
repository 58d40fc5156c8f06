"""Finding the optional content that a page refers to, whether it is shown or not."""

from collections.abc import Iterable, Iterator

from ..model.files import Reference
from ..model.layers import Expression, Layer, Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_node, first_visit
from ..read.page_tree import inherited
from .content import names_in, read_content

_Content = tuple[list[Node], Node | None]
"""Streams that are read as one, and the resources that they name."""


def layers_on_page(reader: DocumentReader, number: int) -> frozenset[Layer]:
    """The groups that a page refers to, through its content, forms, patterns and annotations."""
    with reader.reading():
        found = in_page_content(reader, number)
        for annotation in reader.tree.page(number).children("Annots"):
            found |= in_streams(reader, appearances(annotation))
            found |= {each} if (each := reader.layers.membership(annotation.child("OC"))) else set()
    return layers_of(found)


def layers_of(memberships: Iterable[Membership]) -> frozenset[Layer]:
    waiting, seen = list(memberships), set[Membership]()
    while waiting:
        if (membership := waiting.pop()) not in seen:
            seen.add(membership)
            waiting += membership.operands if isinstance(membership, Expression) else ()
    return frozenset(each for each in seen if isinstance(each, Layer))


def in_page_content(reader: DocumentReader, number: int) -> set[Membership]:
    page = reader.tree.page(number)
    return _survey(reader, [(page.children("Contents"), as_node(inherited(page, "Resources")))])


def in_streams(reader: DocumentReader, streams: Iterable[Node]) -> set[Membership]:
    return _survey(reader, [([each], each.child("Resources")) for each in streams])


def appearances(annotation: Node) -> Iterator[Node]:
    """Every appearance stream, in every state, and a button's icon."""
    for entry in _entries(annotation.child("AP")):
        yield from [entry] if entry.is_stream else _entries(entry)
    yield from _entries(annotation.child("MK"), {"I"})


def _survey(reader: DocumentReader, waiting: list[_Content]) -> set[Membership]:
    found: set[Membership | None] = set()
    seen: set[Reference] = set()
    while waiting and reader.layers.content.layers:
        streams, resources = waiting.pop()
        found.update(reader.layers.membership(each.child("OC")) for each in streams)
        if resources is None:
            continue
        names = names_in(read_content(reader, (each for each in streams if each.name("Subtype") != "Image")))
        found.update(map(reader.layers.membership, _entries(resources.child("Properties"), names)))
        for owner, inner in _invoked(resources, names):
            if inner := [each for each in inner if each.is_stream and first_visit(each, seen)]:
                waiting.append((inner, owner.child("Resources") or resources))
    return {each for each in found if each}


def _invoked(resources: Node, names: set[str]) -> Iterator[tuple[Node, list[Node]]]:
    """The streams behind these names, each list with the dictionary that may hold its resources."""
    for category in ("XObject", "Pattern"):
        yield from ((each, [each]) for each in _entries(resources.child(category), names))
    for font in _entries(resources.child("Font"), names):
        yield font, _entries(font.child("CharProcs"))
    for state in _entries(resources.child("ExtGState"), names):
        yield from ((group, [group]) for group in _entries(state.child("SMask"), {"G"}))


def _entries(node: Node | None, keys: set[str] | None = None) -> list[Node]:
    if node is None:
        return []
    return [child for key in (node.keys if keys is None else node.keys & keys) if (child := node.child(key))]
