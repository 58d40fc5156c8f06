"""Matching software against identifiers (13.2.7.4)."""

from itertools import zip_longest

from ..model.renditions import SoftwareIdentifier, Version
from ..text import printable


def compare_versions(a: Version, b: Version) -> int:
    """Negative, zero or positive. An empty version is infinite, and missing parts are zero."""
    if not a or not b:
        return (not a) - (not b)
    return next((x - y for x, y in zip_longest(a, b, fillvalue=0) if x != y), 0)


def matches(identifier: SoftwareIdentifier, name: str, version: Version, system: str) -> bool:
    if identifier.name != name or (identifier.systems and system not in identifier.systems):
        return False
    above, below = compare_versions(version, identifier.low), compare_versions(identifier.high, version)
    return above >= (not identifier.low_inclusive) and below >= (not identifier.high_inclusive)


def dotted(version: Version) -> str:
    return ".".join(map(str, version)) or "infinity"


def describe(identifiers: tuple[SoftwareIdentifier, ...]) -> str:
    """The software that a list names, in words."""

    def one(identifier: SoftwareIdentifier) -> str:
        words = [identifier.name or "software under an unknown URI scheme"]
        if identifier.low != (0,) or not identifier.low_inclusive:
            words.append(f"{'from' if identifier.low_inclusive else 'above'} {dotted(identifier.low)}")
        if identifier.high:
            words.append(f"{'up to' if identifier.high_inclusive else 'below'} {dotted(identifier.high)}")
        if identifier.systems:
            words.append(f"on {'/'.join(identifier.systems)}")
        return " ".join(words)

    return printable(" or ".join(map(one, identifiers)), 300)
