"""The workers in which one document's isolated players run: one for each player, which its clips share."""

import threading
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

from ..._workers.grants import Grants, Isolation
from ..._workers.service import locate, why_not_importable
from ..._workers.supervisor import IdleRule, SupervisedWorker
from ..._workers.wire import WorkerError
from ..._workers.worker import Protection
from ..protocol import Player
from .service import PlayerService

MOST_SHARED_MEMORY = 8 << 30
"""The cap on a shared process's memory grows with its clips, up to this."""


def grants_for(player: Player, *, heard: bool, path: Path | None = None) -> Grants:
    """Only a player that opens a device itself may reach the sound server, and with it the microphone."""
    return Grants(sound=heard and not player.gives_samples, read=(str(path),) if path else ())


class PlayerWorkers:
    """A document's decoder processes. Any thread may use it.

    `sound` says whether the clips are expected to be heard.
    """

    def __init__(self, isolation: Isolation = "prefer", *, sound: bool = False) -> None:
        self.isolation, self._sound = isolation, sound
        self._lock = threading.Lock()
        self._shared: dict[tuple[type, Grants], SupervisedWorker] = {}
        self._idle_rule: IdleRule | None = None
        self.closed = False
        self.shortfalls: set[str] = set()
        """Those of which the host has had notice."""
        self.harmful: set[Hashable] = set()
        """The clips that are known to crash or hang a process. They never share one again."""

    def follow(self, rule: IdleRule) -> None:
        """Have the workers end when they are idle."""
        with self._lock:
            self._idle_rule = rule
            for worker in self._shared.values():
                worker.follow(rule)

    def probe(self, player: Player, *, keep: bool) -> tuple[object, Protection]:
        """What the player's `probe` returns. Where there is no worker to be had, it is called here."""
        protection = Protection(shortfall=why_not_importable(locate(type(player))[0]))
        if not protection.shortfall:
            worker, is_wanted = self.shared(player, grants_for(player, heard=self._sound)), False
            try:
                process = worker.start()  # It is not held, so closing the document ends it.
                if (protection := process.protection()).separate:
                    version, is_wanted = process.call("version"), keep
                    return version, protection
            finally:
                if not is_wanted:
                    worker.end_if_idle()
        if self.isolation == "require":
            protection.require()
        return player.probe(), protection

    def shared(self, player: Player, grants: Grants) -> SupervisedWorker:
        """The worker of all this player's clips that have these grants."""
        with self._lock:
            if (key := (type(player), grants)) not in self._shared:
                self._shared[key] = self.separate(player, replace(grants, memory=MOST_SHARED_MEMORY))
                if self._idle_rule:
                    self._shared[key].follow(self._idle_rule)
            return self._shared[key]

    def separate(self, player: Player, grants: Grants) -> SupervisedWorker:
        """A worker for one clip, which closes it."""
        if self.closed:
            raise WorkerError("The document was closed.")
        return SupervisedWorker(PlayerService, *locate(type(player)), isolation=self.isolation, grants=grants)

    def close(self) -> None:
        """End the workers that hold no clip. Each of the others ends when its clips have stopped."""
        with self._lock:
            self.closed = True
        for worker in self._shared.values():
            worker.close(at_once=False)
