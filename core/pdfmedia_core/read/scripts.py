"""The player settings that movie15 keeps as literals in a script. Nothing is run."""

import math
import re
from dataclasses import dataclass, replace
from typing import TypeVar

from ..model.renditions import MediaRendition, Offset, Section, Unit, Wish
from ..reasons import Reason

T = TypeVar("T")

_NUMBER = r"-?(?:[0-9]{1,12}\.?[0-9]{0,20}|\.[0-9]{1,20})"
_SETTINGS = re.compile(r"\bvar\s{1,80}settings\s{0,80}=\s{0,80}(\{[^;]{0,4000})")
_READY = re.compile(r"\b(?:after|on)Ready\s{0,80}:\s{0,80}function[^{]{0,80}")
_COMMAND = re.compile(r"\.(play|pause|stop|close|openPlayer)\s{0,80}\(")


@dataclass(frozen=True)
class Settings:
    begin: Offset | None = None
    end: Offset | None = None
    rate: float | None = None
    repeat: float | None = None
    palindrome: bool = False
    volume: float | None = None


def read_settings(script: str) -> Settings | None:
    """None unless the script opens a player with a literal object of settings."""
    found = _SETTINGS.search(script) if "app.media.openPlayer" in script else None
    if found is None:
        return None
    text = re.sub(r"\s*([:{},])\s*", r"\1", " ".join(found[1].split()))

    def number(key: str) -> float | None:
        match = re.search(rf"\b{key}:({_NUMBER}|Infinity)", text)
        return float(match[1]) if match else None

    def offset(key: str) -> Offset | None:
        if marker := re.search(rf"""\b{key}:\{{marker:(['"])(.*?)\1""", text):
            return Offset(Unit.MARKER, marker=marker[2])
        match = re.search(rf"\b{key}:(?:\{{(time|frame):)?({_NUMBER})", text)
        if match is None or float(match[2]) <= 0:
            return None
        return Offset(Unit.FRAMES if match[1] == "frame" else Unit.SECONDS, float(match[2]))

    rate, repeat, volume = number("rate"), number("repeat"), number("volume")
    return Settings(
        begin=offset("startAt"),
        end=offset("endAt"),
        rate=rate if rate and math.isfinite(rate) else None,
        repeat=repeat if repeat and repeat > 0 else None,
        palindrome="palindrome:true" in text,
        volume=volume if volume is not None and 0 <= volume < math.inf else None,
    )


def plays_when_ready(script: str) -> bool | None:
    """Whether the script goes on to play, or only shows the first frame. None if it does not say."""
    found = _READY.search(script)
    if found is None:
        return None
    handler, depth = script[found.end() :], 0
    for brace in re.finditer("[{}]", handler):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            handler = handler[: brace.end()]
            break
    if commands := _COMMAND.findall(handler):
        return bool(commands[-1] == "play")
    return False if re.search(r"\bautoPlay\s{0,80}:\s{0,80}false", script) else None


def only_halts(script: str) -> bool:
    """Whether the script pauses, stops or closes a player, and starts none."""
    commands = set(_COMMAND.findall(script))
    return bool(commands) and not commands & {"play", "openPlayer"}


def with_settings(rendition: MediaRendition, settings: Settings, where: str) -> MediaRendition:
    """The rendition as the script would play it. What stands in MH is left alone."""

    def over(wish: Wish[T], value: T | None) -> Wish[T]:
        return wish if wish.must_honour or value is None else Wish(value, where=where)

    play, clip = rendition.play, rendition.clip
    # The endless duration keeps Acrobat's player open for the script. Taken at its word it would never repeat.
    endless = play.duration.value == math.inf and not play.duration.must_honour
    play = replace(
        play,
        duration=Wish(None) if endless else play.duration,
        rate=over(play.rate, settings.rate),
        repeat=over(play.repeat, settings.repeat),
        palindrome=over(play.palindrome, settings.palindrome or None),
        volume=over(play.volume, settings.volume),
    )
    if clip and (settings.begin or settings.end):
        section = Section(Wish(settings.begin, where=where), Wish(settings.end, where=where))
        clip = replace(clip, sections=(*clip.sections, section))
    note = Reason("12.6.4.13", "Start, end, rate and repeat are read from the script, which is not run.", where)
    return replace(rendition, clip=clip, play=play, warnings=(*rendition.warnings, note))
