"""The player settings that movie15 keeps as literals in a script. Nothing is run."""

import re
from dataclasses import replace

from ..model.renditions import Rendition
from ..reasons import Reason
from .player_settings import Settings, with_settings

_NUMBER = r"-?(?:[0-9]{1,12}\.?[0-9]{0,20}|\.[0-9]{1,20})"
_SETTINGS = re.compile(r"\bvar\s{1,80}settings\s{0,80}=\s{0,80}(\{[^;]{0,4000})")
_READY = re.compile(r"\b(?:after|on)Ready\s{0,80}:\s{0,80}function[^{]{0,80}")
_COMMAND = re.compile(r"\.(play|pause|stop|close|openPlayer)\s{0,80}\(")


def read_settings(script: str) -> Settings | None:
    """None unless the script opens a player with a literal object of settings."""
    found = _SETTINGS.search(script) if "app.media.openPlayer" in script else None
    if found is None:
        return None
    text = re.sub(r"\s*([:{},])\s*", r"\1", " ".join(found[1].split()))

    settings: dict[str, object] = {"palindrome": "palindrome:true" in text}
    for key in ("rate", "repeat", "volume"):
        if number := re.search(rf"\b{key}:({_NUMBER}|Infinity)", text):
            settings[key] = float(number[1])
    for key in ("startAt", "endAt"):
        if marker := re.search(rf"""\b{key}:\{{marker:(['"])(.*?)\1""", text):
            settings[key] = {"marker": marker[2]}
        elif offset := re.search(rf"\b{key}:(?:\{{(time|frame):)?({_NUMBER})", text):
            settings[key] = {offset[1] or "time": float(offset[2])}
    return settings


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


def with_literals(rendition: Rendition, settings: Settings, where: str) -> Rendition:
    note = Reason(
        "12.6.4.13", "Where the script is not run, start, end, rate and repeat are read from it.", where
    )
    return replace(with_settings(rendition, settings, where), warnings=(*rendition.warnings, note))
