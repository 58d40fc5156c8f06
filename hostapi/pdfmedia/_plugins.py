"""Finding plugins and calling their hooks. One that misbehaves is set aside, and the others go on."""

import re
import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import pluggy

from pdfmedia_core.errors import PdfMediaError, SourceError, UnavailableError
from pdfmedia_core.model.files import FileSpec
from pdfmedia_core.model.system import Ability, Monitor
from pdfmedia_core.sources.base import Source
from pdfmedia_core.text import printable

from . import _hooks
from ._errands import attend
from ._guard import Guarded, PluginFault, explain
from ._protocol import Output, Player

if TYPE_CHECKING:
    from ._document import Document

T = TypeVar("T")

_BUNDLED = ("builtin", "vlc", "ffplay", "system-audio", "form-xobject", "monitors")


@dataclass(frozen=True, slots=True)
class PlayerStatus:
    """A player and its real version, or why it cannot be used and how to get it."""

    player: Player
    version: str | None
    problem: str = ""
    cure: str = ""


class Plugins:
    """One host's plugins, loaded on first use.

    `extra` holds plugin objects or bare players, which stand ahead of the installed ones. `discover` turns the
    `pdfmedia` entry points on or off, and `allow` keeps only those with these names. `timeout` is how many
    seconds a plugin may take to load or answer; a player has three times as long to open or seek.
    """

    def __init__(
        self,
        extra: Iterable[object] = (),
        *,
        discover: bool = True,
        allow: Collection[str] | None = None,
        timeout: float = 10.0,
    ) -> None:
        self._extra, self._discover = list(extra), discover
        self._allow = {allow} if isinstance(allow, str) else allow
        self.timeout = timeout
        self._lock = threading.RLock()
        self._manager: pluggy.PluginManager | None = None
        self._set_aside: dict[str, str] = {}
        self._offered: dict[str, Player] | None = None
        self._probes: dict[str, Guarded[str]] = {}

    @property
    def set_aside(self) -> Mapping[str, str]:
        """The plugins that have misbehaved so far, by name, each with the reason."""
        return dict(self._set_aside)

    def players(self, only: Collection[str] | None = None) -> list[PlayerStatus]:
        """Every player, or those with these ids, in the default order. Each is probed once."""
        with self._lock:
            chosen = [player for player in self._players().values() if only is None or player.id in only]
            for player in chosen:
                if player.id not in self._probes:
                    self._probes[player.id] = Guarded(player.probe, self.timeout)
        return [_status(player, self._probes[player.id]) for player in chosen]

    def _players(self) -> dict[str, Player]:
        if self._offered is None:
            self._offered = {}
            for name, call in self._implementations("pdfmedia_players"):
                for player in self._ask(name, partial(_checked_players, call)) or ():
                    if self._offered.setdefault(player.id, player) is not player:
                        self._set_aside[f"{name} ({player.id})"] = (
                            "An earlier plugin has a player with this id."
                        )
        return self._offered

    def _monitors(self) -> tuple[Monitor, ...]:
        for name, call in self._implementations("pdfmedia_monitors"):
            if (monitors := self._ask(name, partial(_checked_monitors, call))) is not None:
                return monitors
        return ()

    def _opens_files(self) -> bool:
        return bool(self._implementations("pdfmedia_open_file", spec=None, url=None))

    def _open_file(self, spec: FileSpec, url: str | None) -> Source | None:
        for name, call in self._implementations("pdfmedia_open_file", spec=spec, url=url):
            if source := self._ask(name, partial(_checked_source, call), passing=SourceError):
                return source
        return None

    def _run_script(self, script: str, document: "Document") -> bool:
        for name, call in self._implementations("pdfmedia_run_script", script=script, document=document):
            try:
                if attend(call, self.timeout) is True:
                    return True
            except PdfMediaError as error:
                self._set_aside[name] = explain(error)
        return False

    def _ask(self, name: str, call: Callable[[], T], passing: type[Exception] | tuple[()] = ()) -> T | None:
        try:
            return Guarded(call, self.timeout).result()
        except PdfMediaError as error:
            if isinstance(error, passing):
                raise
            self._set_aside[name] = explain(error)
            return None

    def _implementations(self, hook: str, **arguments: object) -> list[tuple[str, Callable[[], Any]]]:
        """pluggy's own call stops at the first exception, so each implementation is called by itself."""
        found = reversed(getattr(self._loaded().hook, hook).get_hookimpls())
        return [
            (each.plugin_name, partial(each.function, *(arguments[name] for name in each.argnames)))
            for each in found
            if each.plugin_name not in self._set_aside
        ]

    def _loaded(self) -> pluggy.PluginManager:
        with self._lock:
            if self._manager is None:
                manager = pluggy.PluginManager("pdfmedia")
                manager.add_hookspecs(_hooks)
                given = [
                    (f"{getattr(plugin, '__name__', type(plugin).__name__)}#{number}", _as_plugin(plugin))
                    for number, plugin in enumerate(self._extra, 1)
                ]
                for name, plugin in reversed(given + self._installed()):  # pluggy asks the last one first.
                    try:
                        manager.register(plugin, name)
                    except Exception as error:
                        self._set_aside[name] = explain(error)
                self._manager = manager
            return self._manager

    def _installed(self) -> list[tuple[str, object]]:
        if not self._discover:
            return []
        from importlib.metadata import entry_points

        points = [
            each for each in entry_points(group="pdfmedia") if self._allow is None or each.name in self._allow
        ]
        points.sort(key=lambda each: (_BUNDLED.index(each.name) if each.name in _BUNDLED else 4.5, each.name))
        loaded = [(each.name, self._ask(each.name, each.load)) for each in points]
        return [(name, plugin) for name, plugin in loaded if plugin is not None]


class _OnePlayer:
    def __init__(self, player: Player) -> None:
        self._player = player

    @_hooks.hookimpl
    def pdfmedia_players(self) -> list[Player]:
        return [self._player]


def _as_plugin(given: object) -> object:
    return _OnePlayer(given) if isinstance(given, Player) else given


def _checked_players(call: Callable[[], Any]) -> list[Player]:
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


def _checked_monitors(call: Callable[[], Any]) -> tuple[Monitor, ...] | None:
    answer = call()
    if answer is None:
        return None
    monitors = tuple(answer)
    if not all(isinstance(m, Monitor) and _is_set_of(int, (*m.rect, m.depth)) for m in monitors):
        raise PluginFault("It answered with something other than monitors.")
    return monitors


def _checked_source(call: Callable[[], Any]) -> Source | None:
    source = call()
    if source is None or isinstance(source, Source):
        return source
    raise PluginFault(f"It opened a file as a {type(source).__name__} instead of a Source.")


def _status(player: Player, probe: Guarded[str]) -> PlayerStatus:
    try:
        version = probe.result()
    except UnavailableError as error:
        return PlayerStatus(player, None, explain(error.problem), explain(error.cure))
    except PdfMediaError as error:
        return PlayerStatus(player, None, explain(error))
    if not isinstance(version, str) or not version:
        return PlayerStatus(player, None, "Its probe did not return a version string.")
    return PlayerStatus(player, printable(version, 80))


def version_array(version: str | None) -> tuple[int, ...]:
    """The first run of dotted numbers in a version string."""
    found = re.search(r"[0-9]+(\.[0-9]+)*", version or "")
    return tuple(map(int, found[0].split("."))) if found else (0,)
