"""Media players dictionaries and software identifiers (13.2.7.2 to 13.2.7.4)."""

from urllib.parse import unquote

from ..model.renditions import PlayerLists, SoftwareIdentifier, Version
from .honour import Findings, Options
from .objects import Node, as_array, as_integer, as_text

_IDENTIFIER_KEYS = {"Type", "U", "L", "LI", "H", "HI", "OS"}
_NO_LISTS = PlayerLists()


def read_player_lists(owner: Node, findings: Findings) -> PlayerLists:
    node = owner.child("PL")
    if node is None:
        if "PL" in owner.keys:
            findings.fault("13.2.7.2", "PL is not a dictionary.", owner.at("PL"))
        return _NO_LISTS
    lists: dict[str, list[SoftwareIdentifier]] = {"MU": [], "A": [], "NU": []}
    for key in lists:
        for info in node.children(key):
            own = Findings(findings.strict)
            Options.of(info, "13.2.7.3", own).finish()
            if (pid := info.child("PID")) is None:
                findings.warn("13.2.7.3", f"An entry of {key} has no PID; it is ignored.", info.where)
                continue
            identifier = read_identifier(pid)
            sound = identifier.viable and not identifier.partly_recognised and not own.faults
            if not sound and key != "NU":
                message = f"An entry of {key} is not wholly recognised, so its player counts as listed in NU."
                findings.warn("13.2.7.2", message, info.where)
            lists[key if sound else "NU"].append(identifier)
    return PlayerLists(tuple(lists["MU"]), tuple(lists["A"]), tuple(lists["NU"]), node.where)


def read_identifier(node: Node) -> SoftwareIdentifier:
    uri = node.text("U")
    scheme, _, name = (uri or "").partition(":")
    low, high = _version(node, "L", (0,)), _version(node, "H", ())
    systems = as_array(node.get("OS")) if "OS" in node.keys else []
    flags_valid = all(node.boolean(key) is not None for key in node.keys & {"LI", "HI"})
    well_formed = uri is not None and systems is not None and flags_valid
    return SoftwareIdentifier(
        name=unquote(name) if scheme.lower() == "vnd.adobe.swname" else None,
        low=(0,) if low is None else low,
        high=high or (),
        low_inclusive=node.boolean("LI") is not False,
        high_inclusive=node.boolean("HI") is not False,
        systems=tuple(as_text(system) or "" for system in systems or ()),
        viable=well_formed and low is not None and high is not None and min((0, *low, *high)) == 0,
        partly_recognised=bool(node.keys - _IDENTIFIER_KEYS),
        where=node.where,
    )


def _version(node: Node, key: str, default: Version) -> Version | None:
    if key not in node.keys:
        return default
    items = as_array(node.get(key))
    numbers = tuple(number for item in items or () if (number := as_integer(item)) is not None)
    return numbers if items is not None and len(numbers) == len(items) else None
