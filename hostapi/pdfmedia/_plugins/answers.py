"""Checking what a plugin's hooks return."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pdfmedia_core.model.system import Ability, Monitor
from pdfmedia_core.sources.base import Source

from .guard import PluginFault
from .protocol import Output, Player


def checked_players(call: Callable[[], Any]) -> list[Player]:
    players = list(call() or ())
    for player in players:
        if not isinstance(player, Player):
            raise PluginFault(f"It offered a {type(player).__name__} instead of a Player.")
        for name, is_valid in _PLAYER_ATTRIBUTES.items():
            if not is_valid(getattr(player, name, None)):
                raise PluginFault(f"Its player {type(player).__name__} has no valid `{name}`.")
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
