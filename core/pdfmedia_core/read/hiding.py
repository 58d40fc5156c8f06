"""Finding the annotations that a Hide action names (Table 210), without reading every page first."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .. import limits
from ..model.files import Reference
from ..model.pages import AnnotationChange, Hide
from .document import DocumentReader
from .objects import Node, as_list, as_node, as_text, first_visit
from .page_tree import PageGeometry
from .widgets import full_name


class HideTargets(NamedTuple):
    """What one Hide action names, and whether it hides or shows that."""

    names: frozenset[str]
    references: frozenset[Reference]
    hidden: bool


class HideIndex:
    """Where annotations lie, by reference and by name, on the pages added so far. Any thread may call it."""

    def __init__(self, reader: DocumentReader) -> None:
        self._reader = reader
        self._added: set[int] = set()
        self._pages: dict[Reference, int] = {}
        self._by_name: dict[str, set[Reference]] = {}
        self._names: dict[Reference, frozenset[str]] = {}
        self.is_complete = False

    def targets(self, hide: Hide) -> HideTargets:
        action = hide.action.token
        assert isinstance(action, Node)
        names, references, seen = set[str](), set[Reference](), set[Reference]()
        with self._reader.reading():
            stack = as_list(action.get("T"))
            while stack:
                if name := as_text(target := stack.pop()):
                    names.add(name)
                elif (node := as_node(target)) and node.reference and first_visit(node, seen):
                    stack += as_list(node.get("Kids"))
                    references |= set() if "Kids" in node.keys else {node.reference}
            return HideTargets(frozenset(names), frozenset(references), action.boolean("H") is not False)

    def add(self, pages: Iterable[int]) -> None:
        with self._reader.reading():
            for number in (each for each in pages if each not in self._added):
                self._reader.give_way()
                for node in self._reader.tree.page(number).each_child("Annots"):
                    self._reader.give_way()
                    if node.reference:
                        self._pages.setdefault(node.reference, number)
                        for name in _names(node):
                            self._by_name.setdefault(name, set()).add(node.reference)
                self._added.add(number)

    def add_all(self) -> None:
        if not self.is_complete:
            with self._reader.reading():
                count = len(self._reader.tree.walk())
            self.add(range(1, count + 1))
            self.is_complete = True

    def knows_all(self, targets: HideTargets) -> bool:
        """Whether no page that is yet to be added can hold one of them."""
        return self.is_complete or (
            not targets.names and all(each in self._pages for each in targets.references)
        )

    def changes(self, targets: HideTargets) -> dict[Reference, AnnotationChange]:
        """What the action does on the pages added so far."""
        with self._reader.reading():
            named = targets.references.union(*(self._by_name.get(name, ()) for name in targets.names))
            return {each: self._change(each, targets.hidden) for each in named if each in self._pages}

    def includes(self, targets: HideTargets, reference: Reference) -> bool:
        """Whether the action names this annotation, on whatever page."""
        if targets.names and reference not in self._names:
            with self._reader.reading():
                self._names[reference] = frozenset(_names(self._node(reference)))
        return reference in targets.references or bool(targets.names & self._names.get(reference, set()))

    def _node(self, reference: Reference) -> Node:
        return Node(self._reader.opened.pdf.get_object(reference))

    def _change(self, reference: Reference, hidden: bool) -> AnnotationChange:
        number = self._pages[reference]
        geometry = PageGeometry(self._reader.tree.page(number))
        return AnnotationChange(number, geometry.annotation_rect(self._node(reference)), hidden)


def _names(annotation: Node) -> Iterator[str]:
    """Those that it answers to: its own, and that of each field above it."""
    subtype = annotation.name("Subtype")
    if subtype in ("Widget", "Screen", "RichMedia"):
        name = annotation.text("NM") or "" if subtype == "RichMedia" else full_name(annotation)
        for _ in range(limits.NESTING):
            if not name:
                break
            yield name
            name = name.rpartition(".")[0]
