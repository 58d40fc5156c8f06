"""Which content type a clip is played as, and whether its data may be read at all (13.2.4.2)."""

from typing import NamedTuple

from .. import content_types
from ..internals import internals
from ..model.files import FileSpec
from ..model.pages import Media
from ..model.plans import Found
from ..model.renditions import ANIMATION, Animation, Clip, Sound, walk
from ..model.system import Consent, System
from ..reasons import Reason
from ..text import quoted
from .windows import consent_cure

CLAUSE = "13.2.4.2"


class Content(NamedTuple):
    content_type: str | None
    uses_network: bool = False
    faults: tuple[Reason, ...] = ()
    warnings: tuple[Reason, ...] = ()


def judge_content(clip: Clip, found: Found, system: System, strict: bool) -> Content:
    if found.fault:
        return Content(None, faults=(found.fault,))
    if isinstance(clip.data, Animation):
        return Content(ANIMATION)
    content_type, repairs = (
        (clip.content_type, ()) if strict and not clip.self_describing else _repaired(clip, found)
    )
    faults = []
    is_playlist = content_types.is_playlist(found.content_type) or content_types.is_playlist(content_type)
    if (found.remote or is_playlist) and Consent.NETWORK not in system.allowed:
        if found.remote:
            clause, message = (
                "7.11.5",
                f"The clip is on the network, at {quoted(found.remote)}, which is not allowed.",
            )
        else:
            clause, message = (
                CLAUSE,
                "The clip is a playlist or reference movie, which opens other files or URLs.",
            )
        faults.append(
            Reason(clause, message, clip.where, "network access", "no consent", consent_cure(Consent.NETWORK))
        )
    if content_type == content_types.FLASH and not any(content_type in p.content_types for p in system.players):
        message, cure = (
            "The clip is a Flash application, which no player here runs.",
            "Ask the author for an MP4.",
        )
        faults.append(Reason("13.2.7.2", message, clip.where, content_type, "no such player", cure))
    return Content(content_type, bool(found.remote) or is_playlist, tuple(faults), found.warnings + repairs)


def is_sound(media: Media) -> bool:
    """Whether all its clips are sounds, by their stated types and names. No data is read."""
    clips = [leaf.clip for leaf in walk(internals(media).rendition, most=16) if leaf.clip]
    return bool(clips) and all(content_types.is_sound(_repaired(clip, Found())[0]) for clip in clips)


def _repaired(clip: Clip, found: Found) -> tuple[str | None, tuple[Reason, ...]]:
    stated, sniffed = clip.content_type, found.content_type
    usual = content_types.usual(stated) if stated else None
    if isinstance(clip.data, Sound):
        return sniffed or content_types.WAV, ()
    if usual and (content_types.same_container(usual, sniffed) if sniffed else not _is_vague(usual)):
        chosen, basis = usual, "its usual name"
    elif sniffed:
        chosen, basis = sniffed, "going by its content"
    elif guess := _guess(clip):
        chosen, basis = guess, "going by its name"
    else:
        return stated, ()
    if chosen == stated or clip.self_describing:
        return chosen, ()
    problem = f"CT says {quoted(stated)}" if stated else "CT is missing or empty"
    message = f"{problem}; the clip is played as {chosen}, {basis}."
    return chosen, (Reason(CLAUSE, message, clip.where + "/CT", stated or "", chosen),)


def _is_vague(content_type: str) -> bool:
    return "/" not in content_type or content_type.endswith(("/octet-stream", "/*", "/unknown"))


def _guess(clip: Clip) -> str | None:
    if not isinstance(clip.data, FileSpec):
        return None
    subtype = content_types.usual(content_types.bare((clip.data.file and clip.data.file.content_type) or ""))
    return content_types.from_file_name(clip.data.name) or (
        subtype if content_types.is_known(subtype) else None
    )
