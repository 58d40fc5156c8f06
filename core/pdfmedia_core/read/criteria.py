"""Media criteria (13.2.3.1)."""

import re

from ..model.renditions import Criteria, MonitorMinimum, SoftwareIdentifier, Version
from .honour import Entry, Findings, Options, Unrecognised, need
from .objects import Node, as_array, as_name, as_node, as_text
from .parameters import amount, flag, pixel_pair
from .players import read_identifier

_NONE = Criteria()


def read_criteria(rendition: Node, findings: Findings) -> Criteria | None:
    outer = Options.of(rendition, "13.2.3.1", findings)
    options = outer.nested("C", findings)
    outer.finish()
    if not options:
        return None
    criteria = Criteria(
        audio_descriptions=options.wish("A", flag, _NONE.audio_descriptions),
        captions=options.wish("C", flag, _NONE.captions),
        overdubs=options.wish("O", flag, _NONE.overdubs),
        subtitles=options.wish("S", flag, _NONE.subtitles),
        bandwidth=options.wish("R", lambda entry: round(amount(entry)), _NONE.bandwidth),
        depth=options.wish("D", _depth, _NONE.depth),
        size=options.wish("Z", _size, _NONE.size),
        readers=options.wish("V", _readers, _NONE.readers),
        pdf_versions=options.wish("P", _pdf_versions, _NONE.pdf_versions),
        languages=options.wish("L", _languages, _NONE.languages),
    )
    options.finish()
    return criteria


def _depth(entry: Entry) -> MonitorMinimum:
    node = entry.dictionary(as_node(entry.value), "V", "M")
    bits = need(node.integer("V"))
    if bits < 0:
        raise Unrecognised
    return MonitorMinimum((bits,), _monitor(node))


def _size(entry: Entry) -> MonitorMinimum:
    node = entry.dictionary(as_node(entry.value), "V", "M")
    return MonitorMinimum(pixel_pair(node.get("V")), _monitor(node))


def _monitor(node: Node) -> int:
    """An unknown specifier is kept, since it fails the criterion even in BE."""
    specifier = node.integer("M") if "M" in node.keys else 0
    return -1 if specifier is None else specifier


def _readers(entry: Entry) -> tuple[SoftwareIdentifier, ...]:
    return tuple(read_identifier(need(as_node(item, entry.where))) for item in need(as_array(entry.value)))


def _pdf_versions(entry: Entry) -> tuple[Version, ...]:
    items = need(as_array(entry.value))
    if len(items) > 2:
        raise Unrecognised
    matches = (need(re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})", as_name(item) or "")) for item in items)
    return tuple((int(match[1]), int(match[2])) for match in matches)


def _languages(entry: Entry) -> tuple[str, ...]:
    return tuple(need(as_text(item)) for item in need(as_array(entry.value)))
