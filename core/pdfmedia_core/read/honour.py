"""Merging MH and BE (13.2.2): the one mechanism behind every dictionary that has them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..model.renditions import Wish
from ..reasons import Reason
from ..text import printable
from .objects import Node, shown

T = TypeVar("T")


class Unrecognised(Exception):
    """Raised by a value's parser."""


def need(value: T | None) -> T:
    if value is None:
        raise Unrecognised
    return value


@dataclass
class Findings:
    """What reading one rendition has found wrong with it."""

    strict: bool
    faults: list[Reason] = field(default_factory=list)
    warnings: list[Reason] = field(default_factory=list)

    def fault(self, clause: str, message: str, where: str = "", cure: str = "") -> None:
        self.faults.append(Reason(clause, message, where, cure=cure))

    def warn(self, clause: str, message: str, where: str = "") -> None:
        self.warnings.append(Reason(clause, message, where))

    def repair(self, clause: str, problem: str, repair: str, where: str) -> None:
        """A breach that is a fault when strict, and is otherwise mended with a warning."""
        if self.strict:
            self.fault(clause, f"{problem}.", where, "Turn strict reading off to have it repaired.")
        else:
            self.warn(clause, f"{problem}; {repair}.", where)

    def optional_dictionary(self, owner: Node, key: str, clause: str) -> Node | None:
        node = owner.child(key)
        if node is None and key in owner.keys:
            self.repair(clause, f"{key} is not a dictionary", "it is ignored", owner.at(key))
        return node


@dataclass(frozen=True)
class Entry:
    """A value as its parser sees it."""

    value: Any
    where: str
    must_honour: bool

    def dictionary(self, value: Node | None, *known: str) -> Node:
        """A dictionary inside the value. In MH it is atomic, so one unknown key spoils it all."""
        node = need(value)
        if self.must_honour and node.keys - {"Type", *known}:
            raise Unrecognised
        return node


class Options:
    """An MH and a BE dictionary. Ask for each known key, then call `finish`."""

    def __init__(self, must: Node | None, best: Node | None, clause: str, findings: Findings) -> None:
        self._sides = [(node, node is must) for node in (must, best) if node]
        self._clause, self._findings = clause, findings
        self._known: set[str] = set()

    @classmethod
    def of(cls, owner: Node, clause: str, findings: Findings) -> "Options":
        must, best = owner.child("MH"), owner.child("BE")
        if must is None and "MH" in owner.keys:
            findings.fault("13.2.2", "MH is not a dictionary, so it cannot be honoured.", owner.at("MH"))
        if best is None and "BE" in owner.keys:
            findings.warn("13.2.2", "BE is not a dictionary; it is ignored.", owner.at("BE"))
        return cls(must, best, clause, findings)

    def __bool__(self) -> bool:
        return bool(self._sides)

    def wish(self, key: str, parse: Callable[[Entry], T], default: Wish[T]) -> Wish[T]:
        """The entry from MH if it is there, else from BE, else the default."""
        self._known.add(key)
        for node, must_honour in self._sides:
            if key in node.keys:
                entry = Entry(node.get(key), node.at(key), must_honour)
                try:
                    return Wish(parse(entry), must_honour, entry.where)
                except Unrecognised:
                    fault = self._unrecognised(key, entry)
                    if must_honour:
                        return Wish(default.value, True, entry.where, fault)
                    return Wish(default.value, ignored=fault)
        return default

    def nested(self, key: str, findings: Findings) -> "Options":
        """The dictionaries under `key`, whose entries are merged one by one instead of as a unit."""
        self._known.add(key)
        inner: dict[bool, Node | None] = {}
        for node, must_honour in self._sides:
            inner[must_honour] = node.child(key)
            if key in node.keys and inner[must_honour] is None:
                fault = self._unrecognised(key, Entry(node.get(key), node.at(key), must_honour))
                findings.faults += [fault] if must_honour else []
        options = Options(inner.get(True), inner.get(False), self._clause, findings)
        options._known.add("Type")
        return options

    def finish(self) -> None:
        """Judge the keys that nobody asked for."""
        for node, must_honour in self._sides:
            for key in sorted(node.keys - self._known):
                key = printable(key, 60)
                if must_honour:
                    self._findings.fault("13.2.2", f"MH has the unknown key {key}.", node.at(key))
                else:
                    self._findings.warn("13.2.2", f"The unknown key {key} in BE is ignored.", node.at(key))

    def _unrecognised(self, key: str, entry: Entry) -> Reason:
        """Warn if the entry stands in BE, and return the fault that it is where it must be honoured."""
        value = shown(entry.value)
        if not entry.must_honour:
            message = f"The unrecognised value {value} of {key} in BE is ignored."
            self._findings.warn(self._clause, message, entry.where)
        message = f"{key} must be honoured and has the unrecognised value {value}."
        return Reason(self._clause, message, entry.where, value)
