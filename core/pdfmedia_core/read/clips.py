"""Clip data and chains of clip sections (13.2.4)."""

from dataclasses import replace

from .. import content_types, limits
from ..model.files import Reference
from ..model.renditions import Clip, Data, Form, Offset, Section, TemporaryFile, Wish
from ..text import MultiLanguageText, quoted
from .files import FileReader
from .honour import Findings, Options, need
from .objects import Node, as_text, as_texts, first_visit, shown
from .parameters import offset
from .players import read_player_lists

_WHOLE = Section()


def read_clip(node: Node, files: FileReader, findings: Findings) -> tuple[Clip | None, MultiLanguageText]:
    """The clip, unless a fault leaves none, and the outermost alternate text."""
    sections: list[Section] = []
    seen: set[Reference] = set()
    alternate = as_texts(node.get("Alt")) or ()
    name = node.text("N")
    while node.name("S") == "MCS":
        if not first_visit(node, seen):
            findings.fault("13.2.4.3", "The clip sections form a cycle and never reach clip data.", node.where)
            return None, alternate
        if len(sections) >= limits.CHAIN:
            message = f"The chain of clip sections is longer than the limit of {limits.CHAIN}."
            findings.fault("13.2.4.3", message, node.where)
            return None, alternate
        options = Options.of(node, "13.2.4.3", findings)
        sections.append(Section(options.wish("B", offset, _WHOLE.begin), options.wish("E", offset, _WHOLE.end)))
        options.finish()
        if (deeper := node.child("D")) is None:
            findings.fault("13.2.4.3", "The clip section has no clip under D.", node.at("D"))
            return None, alternate
        node, name = deeper, name or deeper.text("N")
        alternate = alternate or as_texts(node.get("Alt")) or ()
    if "S" not in node.keys and "D" in node.keys:
        findings.repair("13.2.4.1", "The clip has no subtype", "it is read as clip data", node.at("S"))
    elif node.name("S") != "MCD":
        findings.fault("13.2.4.1", f"The clip has the unknown subtype {shown(node.get('S'))}.", node.at("S"))
        return None, alternate
    clip = _clip_data(node, _promoted(sections), files, findings)
    return clip and replace(clip, name=name or ""), alternate


def _promoted(outermost_first: list[Section]) -> tuple[Section, ...]:
    """An offset in MH binds the same offset at every deeper level."""
    sections, begin_bound, end_bound = [], False, False
    for section in outermost_first:
        begin_bound, end_bound = begin_bound or section.begin.must_honour, end_bound or section.end.must_honour
        sections.append(
            Section(
                _bound(section.begin) if begin_bound else section.begin,
                _bound(section.end) if end_bound else section.end,
            )
        )
    return tuple(reversed(sections))


def _bound(wish: Wish[Offset | None]) -> Wish[Offset | None]:
    return replace(wish, must_honour=True, fault=wish.fault or wish.ignored)


def _clip_data(node: Node, sections: tuple[Section, ...], files: FileReader, findings: Findings) -> Clip | None:
    options = Options.of(node, "13.2.4.2", findings)
    base_url: Wish[str | None] = options.wish("BU", lambda entry: need(as_text(entry.value)), Wish(None))
    options.finish()
    players, temporary_file = read_player_lists(node, findings), _permission(node, findings)
    if (data := _data(node, files, findings)) is None:
        return None
    stated = node.text("CT")
    if stated is None and (stated := node.name("CT")) is not None:
        findings.repair("13.2.4.2", "CT is a name instead of a string", "it is read as one", node.at("CT"))
    if isinstance(data, Form):
        if stated is not None:
            findings.warn("13.2.4.2", "A form XObject takes no CT; it is ignored.", node.at("CT"))
        stated = content_types.FORM
    content_type = content_types.bare(stated or "") or None
    if content_type == content_types.FORM and not isinstance(data, Form):
        content_type = None
    return Clip(data, content_type, sections, temporary_file, base_url, players, where=node.where)


def _data(clip: Node, files: FileReader, findings: Findings) -> Data | None:
    node, where = clip.child("D"), clip.at("D")
    kind = node.name("Type") if node else None
    if (
        node
        and node.is_stream
        and node.reference
        and node.name("Subtype") == "Form"
        and kind in (None, "XObject")
    ):
        if kind is None:
            findings.repair("13.2.4.2", "The clip's data has no Type", "it is read as a form XObject", where)
        return Form(node.reference)
    spec = files.read(clip.get("D"), where)
    if spec is None or kind not in (None, "Filespec", "F", "FileSpec", "EmbeddedFile"):
        findings.fault("13.2.4.2", "The clip's data is neither a file specification nor a form XObject.", where)
        return None
    if node is None:
        findings.repair("13.2.4.2", "The clip's data is a simple file specification", "it is accepted", where)
    elif kind != "Filespec":
        findings.repair("13.2.4.2", "The clip's data lacks the Type Filespec", "it is read as one", where)
    return spec


def _permission(clip: Node, findings: Findings) -> TemporaryFile:
    node = clip.child("P")
    if node is None:
        if "P" in clip.keys:
            findings.fault("13.2.4.2", "The clip's permissions are not a dictionary.", clip.at("P"))
        return TemporaryFile.NEVER
    for key in sorted(node.keys - {"Type", "TF"}):
        findings.fault("13.2.4.2", f"The clip's permissions have the unknown key {quoted(key)}.", node.where)
    if "Type" in node.keys and node.name("Type") != "MediaPermissions":
        findings.fault("13.2.4.2", "The clip's permissions have an unknown Type.", node.at("Type"))
    try:
        return TemporaryFile((node.text("TF") or "") if "TF" in node.keys else TemporaryFile.NEVER)
    except ValueError:
        findings.warn("13.2.4.2", f"The unknown TF {shown(node.get('TF'))} counts as TEMPNEVER.", node.at("TF"))
        return TemporaryFile.NEVER
