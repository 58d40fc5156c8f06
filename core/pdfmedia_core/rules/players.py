"""The media player algorithm (13.2.7.2), and the permission for a temporary file (13.2.4.2)."""

from collections.abc import Sequence

from .. import content_types
from ..model.renditions import Clip, PlayerLists, SoftwareIdentifier, TemporaryFile
from ..model.system import Consent, Permissions, PlayerProfile, System
from ..reasons import Reason
from ..text import printable
from . import software
from .windows import consent_cure

CLAUSE = "13.2.7.2"
OTHER_TYPES = "other types only"
"""What a player has, in the reason that says it does not know the content type."""


def found_in(identifiers: Sequence[SoftwareIdentifier], player: PlayerProfile, system: System) -> bool:
    return any(software.matches(each, player.name, player.version, system.os) for each in identifiers)


def is_suggested(lists: Sequence[PlayerLists], player: PlayerProfile, system: System) -> bool:
    """Whether an A array that counts names the player."""
    return any(not each.must_use and found_in(each.allowed, player, system) for each in lists)


def supports(player: PlayerProfile, content_type: str, strict: bool) -> bool:
    types = player.content_types
    if content_type in types or (content_type == content_types.M3U and content_types.PLAYLIST in types):
        return True
    if content_type == content_types.FORM:
        return False
    if content_type.partition("/")[0] + "/*" in types:
        return True
    return not strict and any(content_types.usual(each) == content_type for each in types)


def names_only_absent_players(lists: PlayerLists, system: System) -> bool:
    present = (player for player in system.players if not player.problem)
    return bool(lists.must_use) and not any(found_in(lists.must_use, player, system) for player in present)


def objection(
    player: PlayerProfile, content_type: str | None, lists: Sequence[PlayerLists], system: System, strict: bool
) -> Reason | None:
    """Conditions a) to d) of the algorithm: the first that rules the player out."""
    if content_type is not None and not supports(player, content_type, strict):
        wanted = printable(content_type, 100)
        return Reason(CLAUSE, f"{player.name} does not play {wanted}.", asked=wanted, have=OTHER_TYPES)
    if player.problem:
        return Reason(CLAUSE, f"{player.name} cannot be used. {player.problem}", cure=player.cure)
    have = f"{player.name} {software.dotted(player.version)}"
    for each in lists:
        if found_in(each.not_used, player, system):
            asked = "not " + software.describe(each.not_used)
            return Reason(CLAUSE, f"The document forbids {have}.", each.where + "/NU", asked, have)
    if content_type == content_types.FORM:
        return None
    for each in lists:
        if each.must_use and not found_in(each.must_use, player, system):
            asked = software.describe(each.must_use)
            could_stand_in = content_type is not None and names_only_absent_players(each, system)
            cure = f"Another player may stand in. {consent_cure(Consent.SUBSTITUTE)}" if could_stand_in else ""
            return Reason(
                CLAUSE, f"The document demands {asked}, not {have}.", each.where + "/MU", asked, have, cure
            )
    if (
        content_type is None
        and not any(each.must_use for each in lists)
        and not is_suggested(lists, player, system)
    ):
        message = (
            f"The content type is unknown, and the document does not name {player.name} as a player for it."
        )
        return Reason(CLAUSE, message, asked="a content type or a named player", have=have)
    return None


def file_objection(player: PlayerProfile, clip: Clip, permissions: Permissions) -> Reason | None:
    """Whether the clip may be copied to a temporary file, for a player that needs one."""
    rule = clip.temporary_file
    permitted = {
        TemporaryFile.NEVER: False,
        TemporaryFile.EXTRACT: permissions.extract,
        TemporaryFile.ACCESS: permissions.extract or permissions.accessibility,
        TemporaryFile.ALWAYS: True,
    }[rule]
    if permitted:
        return None
    have = str(rule) if rule is TemporaryFile.NEVER else f"{rule}, in a document that forbids extraction"
    message = f"{player.name} needs a temporary file, which the clip's permission rules out: {have}."
    cure = "Use a player that reads a stream" + (
        "." if rule is TemporaryFile.NEVER else ", or the owner password."
    )
    return Reason("13.2.4.2", message, clip.where + "/P/TF", "a temporary file", have, cure)
