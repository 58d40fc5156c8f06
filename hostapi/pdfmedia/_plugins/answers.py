"""Checking what a plugin's hooks and players return."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeGuard

from pdfmedia_core.errors import PlayerError
from pdfmedia_core.model.plans import MediaInfo, Track
from pdfmedia_core.model.system import Ability, Monitor
from pdfmedia_core.sources.base import Source

from .guard import PluginFault
from .protocol import Output, Playback, Player


def checked_players(call: Callable[[], Any]) -> list[Player]:
    players = list(call() or ())
    for player in players:
        if not isinstance(player, Player):
            raise PluginFault(f"It offered a {type(player).__name__} instead of a Player.")
        for name, is_valid in _PLAYER_ATTRIBUTES.items():
            if not is_valid(getattr(player, name, None)):
                raise PluginFault(f"Its player {type(player).__name__} has no valid `{name}`.")
        if player.isolated and player.output is not Output.FRAMES:
            raise PluginFault(f"Its player {type(player).__name__} is `isolated`, and does not give frames.")
    return players


def _is_label(value: object) -> bool:
    return isinstance(value, str) and bool(value) and value.isprintable()


def _is_set_of(kind: type, value: object) -> bool:
    return isinstance(value, set | frozenset | list | tuple) and all(isinstance(each, kind) for each in value)


_PLAYER_ATTRIBUTES: dict[str, Callable[[object], bool]] = {
    "id": _is_label,
    "name": _is_label,
    "content_types": partial(_is_set_of, str),
    "abilities": partial(_is_set_of, Ability),
    "output": lambda value: isinstance(value, Output),
}


def checked_monitors(call: Callable[[], Any]) -> tuple[Monitor, ...] | None:
    answer = call()
    if answer is None:
        return None
    monitors = tuple(answer)
    if not all(isinstance(m, Monitor) and _is_set_of(int, (*m.rect, m.depth)) for m in monitors):
        raise PluginFault("It answered with something other than monitors.")
    return monitors


def checked_source(call: Callable[[], Any]) -> Source | None:
    source = call()
    if source is None or isinstance(source, Source):
        return source
    raise PluginFault(f"It opened a file as a {type(source).__name__} instead of a Source.")


def checked_playback(playback: object) -> Playback:
    if isinstance(playback, Playback):
        return playback
    raise PlayerError(f"It opened the clip as a {type(playback).__name__} instead of a Playback.")


def is_time(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and 0 <= value < math.inf


def checked_info(info: object) -> MediaInfo:
    if (
        isinstance(info, MediaInfo)
        and (info.duration in (None, math.inf) or is_time(info.duration))
        and (info.frame_rate is None or is_time(info.frame_rate))
        and all(isinstance(name, str) and is_time(time) for name, time in info.markers.items())
        and all(map(_is_track, info.tracks))
    ):
        return info
    raise PlayerError("What it says of the media makes no sense.")


def _is_track(track: object) -> bool:
    return (
        isinstance(track, Track)
        and track.kind in ("audio", "subtitles")
        and _is_set_of(int, (track.id, track.chosen))
        and _is_set_of(str, (track.language, track.title))
    )
