"""One host's plugins, as the host sees them."""

from collections.abc import Collection, Iterable, Mapping

from pdfmedia_core.model.system import Monitor

from .._workers.grants import Isolation
from .isolated.pool import PlayerWorkers
from .registry import PlayerStatus, Registry


class Plugins:
    """One host's plugins, loaded on first use.

    `extra` holds plugin objects or bare players, which stand ahead of the installed ones. `discover` turns the
    `pdfmedia` entry points on or off, and `allow` keeps only those with these names.
    """

    def __init__(
        self,
        extra: Iterable[object] = (),
        *,
        discover: bool = True,
        allow: Collection[str] | None = None,
        timeout: float = 10.0,
    ) -> None:
        self._internals = Registry(extra, discover, allow, timeout)

    @property
    def timeout(self) -> float:
        """Seconds for a plugin to load or answer. A player has three times as long to open or seek."""
        return self._internals.timeout

    @timeout.setter
    def timeout(self, seconds: float) -> None:
        self._internals.timeout = seconds

    @property
    def set_aside(self) -> Mapping[str, str]:
        """The plugins that have misbehaved so far, by name, each with the reason."""
        return dict(self._internals.set_aside)

    def monitors(self) -> tuple[Monitor, ...]:
        """The monitors as the first plugin that knows them has them now."""
        return self._internals.monitors()

    def players(
        self, only: Collection[str] | None = None, *, isolation: Isolation = "prefer"
    ) -> list[PlayerStatus]:
        """Every player, or those with these ids, in the default order. Each is probed once.

        `isolation` is as in `Policy`.
        """
        return self._internals.players(only, PlayerWorkers(isolation))
