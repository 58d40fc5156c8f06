"""Media and selector renditions (13.2.3)."""

import pikepdf

from ..model.files import Reference
from ..model.renditions import Clip, MediaRendition, Rendition, Selector
from ..reasons import Reason
from ..text import MultiLanguageText
from .clips import read_clip
from .criteria import read_criteria
from .files import FileReader
from .honour import Findings
from .objects import Node, as_node, shown
from .parameters import read_play, read_screen


def refused(clause: str, message: str, where: str, cure: str = "") -> Rendition:
    """A rendition that stands for media which no system can play."""
    return Rendition(where=where, faults=(Reason(clause, message, where, cure=cure),))


class RenditionReader:
    """Reads each indirect rendition once and without recursion, so cycles and sharing cost linear time."""

    def __init__(self, files: FileReader, strict: bool) -> None:
        self._files, self._strict = files, strict
        self._renditions: dict[Reference, Rendition] = {}
        self._arrays: dict[Reference, tuple[Rendition, ...]] = {}
        self._clips: dict[Reference, tuple[Clip | None, MultiLanguageText, Findings]] = {}

    def read(self, value: object, where: str) -> Rendition:
        unfilled: list[tuple[Selector, Node]] = []
        root = self._one(value, where, unfilled)
        while unfilled:
            selector, node = unfilled.pop()
            array = node.get("R")
            choices = self._arrays.get(array.objgen) if array.is_indirect else None
            if choices is None:
                choices = tuple(
                    self._one(item, f"{node.at('R')}[{i}]", unfilled) for i, item in enumerate(array)
                )
                if array.is_indirect:
                    self._arrays[array.objgen] = choices
            object.__setattr__(selector, "choices", choices)  # A cycle can only be closed afterwards.
        return root

    def _one(self, value: object, where: str, unfilled: list[tuple[Selector, Node]]) -> Rendition:
        node = as_node(value, where[-200:])
        if node is None:
            return refused("13.2.3.1", f"The rendition is {shown(value)} instead of a dictionary.", where)
        if node.reference and node.reference in self._renditions:
            return self._renditions[node.reference]
        findings = Findings(self._strict)
        criteria, subtype = read_criteria(node, findings), node.name("S")
        if "S" not in node.keys and "C" in node.keys:
            findings.repair("13.2.3.1", "The rendition has no subtype", "it is read as MR", node.at("S"))
            subtype = "MR"
        rendition: Rendition
        if subtype == "MR":
            play = read_play(findings.optional_dictionary(node, "P", "13.2.3.2"), findings)
            screen = read_screen(findings.optional_dictionary(node, "SP", "13.2.3.2"), findings)
            clip, alternate = self._clip(node, findings)
            if "C" not in node.keys and not (play.players.must_use or play.players.allowed):
                findings.fault("13.2.3.2", "The rendition has no clip and names no player.", node.at("C"))
            faults, warnings = tuple(findings.faults), tuple(findings.warnings)
            rendition = MediaRendition(
                node.text("N"), node.where, criteria, faults, warnings, clip, play, screen, alternate
            )
        else:
            if subtype != "SR":
                message = f"The rendition has the unknown subtype {shown(node.get('S'))}."
                findings.fault("13.2.3.1", message, node.at("S"))
            elif not isinstance(node.get("R"), pikepdf.Array):
                findings.fault("13.2.3.3", "The selector has no array of renditions.", node.at("R"))
            kind = Rendition if findings.faults else Selector
            rendition = kind(
                node.text("N"), node.where, criteria, tuple(findings.faults), tuple(findings.warnings)
            )
            if isinstance(rendition, Selector):
                unfilled.append((rendition, node))
        if node.reference:
            self._renditions[node.reference] = rendition
        return rendition

    def _clip(self, rendition: Node, findings: Findings) -> tuple[Clip | None, MultiLanguageText]:
        node = rendition.child("C")
        if node is None:
            if "C" in rendition.keys:
                findings.fault("13.2.3.2", "The rendition's clip is not a dictionary.", rendition.at("C"))
            return None, ()
        known = self._clips.get(node.reference) if node.reference else None
        if known is None:
            own = Findings(self._strict)
            known = (*read_clip(node, self._files, own), own)
            if node.reference:
                self._clips[node.reference] = known
        findings.faults += known[2].faults
        findings.warnings += known[2].warnings
        return known[0], known[1]
