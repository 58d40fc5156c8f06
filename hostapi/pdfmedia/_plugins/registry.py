"""Finding plugins and calling their hooks. One that misbehaves is set aside, and the others go on."""

import re
import threading
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import pluggy

from pdfmedia_core.errors import PdfMediaError, SourceError, UnavailableError
from pdfmedia_core.model.files import FileSpec
from pdfmedia_core.model.system import Monitor
from pdfmedia_core.sources.base import Source
from pdfmedia_core.text import printable

from .._base.log import explain
from .._workers.grants import Isolation
from .._workers.wire import WorkerError
from .._workers.worker import Protection
from . import hooks
from .answers import checked_monitors, checked_players, checked_source
from .guard import GuardedCall, PluginLate
from .host_thread import wait_for_hook
from .isolated.pool import PlayerWorkers
from .protocol import Player

T = TypeVar("T")
Probed = tuple[object, Protection]

_BUNDLED = ("builtin", "vlc", "ffplay", "system-audio", "form-xobject", "scripts", "monitors")
_FURTHER_CHANCES = 2
"""How often a probe that is late is begun again. Each time, a play may have to wait for it."""


@dataclass(frozen=True, slots=True)
class PlayerStatus:
    """A player and its real version, or why it cannot be used and how to get it."""

    player: Player
    """The plugin's description of it."""
    version: str | None
    """None if it cannot be used."""
    problem: str = ""
    """Why it cannot be used, if so."""
    cure: str = ""
    """How to end the `problem`."""
    protection: Protection = Protection()  # noqa: RUF009
    """What stands between the host and this player's decoding."""
    timed_out: bool = False
    """Whether the `problem` is only that it has not loaded in time. It may be usable later."""


class Registry:
    """What lies behind `Plugins`."""

    def __init__(
        self, extra: Iterable[object], discover: bool, allow: Collection[str] | None, timeout: float
    ) -> None:
        self._extra, self._discover = list(extra), discover
        self._allow = {allow} if isinstance(allow, str) else allow
        self.timeout = timeout
        self._lock = threading.RLock()
        self._manager: pluggy.PluginManager | None = None
        self.set_aside: dict[str, str] = {}
        self._offered: dict[str, Player] | None = None
        self._early: PlayerWorkers | None = None
        self._probes: dict[tuple[str, Isolation], GuardedCall[Probed]] = {}
        self._refusals: Counter[tuple[str, Isolation]] = Counter()
        """How often each probe has been found late."""
        self._loads: dict[tuple[str, str], GuardedCall[Any]] = {}
        self._late: dict[str, GuardedCall[Any]] = {}
        """The plugins that are set aside only until this call has ended."""

    def players(
        self, only: Collection[str] | None, workers: PlayerWorkers, keep: str | None = None
    ) -> list[PlayerStatus]:
        """Probe them side by side. The worker of the player `keep` stays in `workers`, for its first clip."""
        probes = [
            (player, self._probe(player, workers, player.id == keep)) for player in self.offered(only).values()
        ]
        statuses = []
        for player, probe in probes:
            if _lost_its_worker(probe):  # The document for which it began may have been closed since.
                with self._lock:
                    self._probes.pop(_probe_key(player, workers), None)
                probe = self._probe(player, workers, player.id == keep)
            statuses.append(_status(player, probe, workers.isolation))
            self._refusals[_probe_key(player, workers)] += probe.is_late
        return statuses

    def offered(self, only: Collection[str] | None = None) -> dict[str, Player]:
        """The players, of which none is loaded."""
        with self._lock:
            self._take_back_late()
            if self._offered is None:
                implementations, self._offered = self._implementations("pdfmedia_players"), {}
                for name, call in implementations:
                    for player in self._load(name, "players", partial(checked_players, call)) or ():
                        if self._offered.setdefault(player.id, player) is not player:
                            self.set_aside[f"{name} ({player.id})"] = (
                                "An earlier plugin has a player with this id."
                            )
            return {key: player for key, player in self._offered.items() if only is None or key in only}

    def start_early(self, only: Collection[str] | None, isolation: Isolation, *, sound: bool) -> None:
        """For a host that is about to play: start the first player's worker, to be the next document's."""
        player = next(iter(self.offered(only).values()), None)
        if player and player.isolated and isolation != "none":
            self._early = PlayerWorkers(isolation, sound=sound)
            self._probe(player, self._early, keep=True)

    def workers_for_document(self, isolation: Isolation, *, sound: bool) -> PlayerWorkers:
        early, self._early = self._early, None
        return early if early and early.isolation == isolation else PlayerWorkers(isolation, sound=sound)

    def may_isolate(self) -> bool:
        """Whether any player can be an isolated one. It loads no installed plugin."""
        return self._discover or any(player.isolated for player in self.offered().values())

    def _probe(self, player: Player, workers: PlayerWorkers, keep: bool) -> GuardedCall[Probed]:
        with self._lock:
            known = self._probes.get(key := _probe_key(player, workers))
            if known is None or (known.is_late and 0 < self._refusals[key] <= _FURTHER_CHANCES):
                apart = partial(workers.probe, player, keep=keep)
                call = apart if key[1] != "none" else lambda: (player.probe(), Protection())
                self._probes[key] = GuardedCall(call, self.timeout)
            return self._probes[key]

    def monitors(self) -> tuple[Monitor, ...]:
        for name, call in self._implementations("pdfmedia_monitors"):
            if (monitors := self._ask(name, partial(checked_monitors, call))) is not None:
                return monitors
        return ()

    def keep_awake(self) -> AbstractContextManager[object]:
        for name, call in self._implementations("pdfmedia_keep_awake"):
            if isinstance(hold := self._ask(name, call), AbstractContextManager):
                return hold
        return nullcontext()

    def opens_files(self) -> bool:
        return bool(self._implementations("pdfmedia_open_file", spec=None, url=None))

    def open_file(self, spec: FileSpec, url: str | None) -> Source | None:
        for name, call in self._implementations("pdfmedia_open_file", spec=spec, url=url):
            if source := self._ask(name, partial(checked_source, call), passing=SourceError):
                return source
        return None

    def run_script(self, script: str, document: object) -> bool:
        for name, call in self._implementations("pdfmedia_run_script", script=script, document=document):
            try:
                if wait_for_hook(call, self.timeout) is True:
                    return True
            except PdfMediaError as error:
                self.set_aside[name] = explain(error)
        return False

    def script_engine(self) -> type | None:
        for name, call in self._implementations("pdfmedia_script_engine"):
            if isinstance(engine := self._load(name, "engine", call), type):
                return engine
        return None

    def _ask(self, name: str, call: Callable[[], T], passing: type[Exception] | tuple[()] = ()) -> T | None:
        try:
            return GuardedCall(call, self.timeout).result()
        except PdfMediaError as error:
            if isinstance(error, passing):
                raise
            self.set_aside[name] = explain(error)
            return None

    def _load(self, name: str, part: str, call: Callable[[], T]) -> T | None:
        """As `_ask`, but the answer is kept, and a plugin that is only slow comes back once it has answered."""
        with self._lock:
            if (name, part) not in self._loads:
                self._loads[name, part] = GuardedCall(call, self.timeout)
            loading: GuardedCall[T] = self._loads[name, part]
        try:
            return loading.result()
        except PdfMediaError as error:
            self.set_aside[name] = explain(error)
            if isinstance(error, PluginLate):
                self._late[name] = loading
            return None

    def _take_back_late(self) -> None:
        for name, loading in list(self._late.items()):
            if not loading.is_late:
                del self._late[name], self.set_aside[name]
                self._manager = self._offered = None

    def _implementations(self, hook: str, **arguments: object) -> list[tuple[str, Callable[[], Any]]]:
        """pluggy's own call stops at the first exception, so each implementation is called by itself."""
        found = reversed(getattr(self._loaded().hook, hook).get_hookimpls())
        return [
            (each.plugin_name, partial(each.function, *(arguments[name] for name in each.argnames)))
            for each in found
            if each.plugin_name not in self.set_aside
        ]

    def _loaded(self) -> pluggy.PluginManager:
        with self._lock:
            self._take_back_late()
            if self._manager is None:
                manager = pluggy.PluginManager("pdfmedia")
                manager.add_hookspecs(hooks)
                given = [
                    (f"{getattr(plugin, '__name__', type(plugin).__name__)}#{number}", _as_plugin(plugin))
                    for number, plugin in enumerate(self._extra, 1)
                ]
                for name, plugin in reversed(given + self._installed()):  # pluggy asks the last one first.
                    try:
                        manager.register(plugin, name)
                    except Exception as error:
                        self.set_aside[name] = explain(error)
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
        loaded = [(each.name, self._load(each.name, "module", each.load)) for each in points]
        return [(name, plugin) for name, plugin in loaded if plugin is not None]


class _OnePlayer:
    def __init__(self, player: Player) -> None:
        self._player = player

    @hooks.hookimpl
    def pdfmedia_players(self) -> list[Player]:
        return [self._player]


def _as_plugin(given: object) -> object:
    return _OnePlayer(given) if isinstance(given, Player) else given


def _probe_key(player: Player, workers: PlayerWorkers) -> tuple[str, Isolation]:
    return player.id, workers.isolation if player.isolated else "none"


def _lost_its_worker(probe: GuardedCall[Probed]) -> bool:
    try:
        probe.result()
    except PdfMediaError as error:
        return isinstance(error, WorkerError)
    return False


def _status(player: Player, probe: GuardedCall[Probed], isolation: Isolation) -> PlayerStatus:
    try:
        version, protection = probe.result()
        if player.confines_itself and isolation != "none":
            protection = Protection.expected()
        if isolation == "require":
            protection.require()
    except UnavailableError as error:
        return PlayerStatus(player, None, explain(error.problem), explain(error.cure))
    except PdfMediaError as error:
        return PlayerStatus(player, None, explain(error), timed_out=isinstance(error, PluginLate))
    if not isinstance(version, str) or not version:
        return PlayerStatus(player, None, "Its probe did not return a version string.")
    return PlayerStatus(player, printable(version, 80), protection=protection)


def version_array(version: str | None) -> tuple[int, ...]:
    """The first run of dotted numbers in a version string."""
    found = re.search(r"[0-9]+(\.[0-9]+)*", version or "")
    return tuple(map(int, found[0].split("."))) if found else (0,)
