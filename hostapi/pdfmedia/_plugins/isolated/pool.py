"""The workers in which one document's isolated players run."""

import threading
from dataclasses import dataclass

from ..._workers.grants import Grants, Isolation
from ..._workers.service import locate, why_not_importable
from ..._workers.wire import WorkerError
from ..._workers.worker import Protection, Worker
from ..protocol import Player
from .service import PlayerService

_MOST_IDLE = 2
_MOST_APART = 8
"""Each clip has a worker of its own, up to this many of one player. Further clips share them."""


@dataclass
class _Entry:
    kind: tuple[type, Grants]
    users: int = 1
    probing: bool = False


class PlayerWorkers:
    """A worker that has been probed, or whose clip has stopped, waits for the next. Any thread may use it.

    `sound` says whether the clips are expected to be heard.
    """

    def __init__(self, isolation: Isolation = "prefer", *, sound: bool = False) -> None:
        self.isolation, self._sound = isolation, sound
        self._lock = threading.Lock()
        self._workers: dict[Worker, _Entry] = {}
        self._closed = False
        self.shortfalls: set[str] = set()
        """Those of which the host has had notice."""

    def probe(self, player: Player, *, keep: bool) -> tuple[object, Protection]:
        """What the player's `probe` returns. Where there is no worker to be had, it is called here."""
        protection = Protection(shortfall=why_not_importable(locate(type(player))[0]))
        if not protection.shortfall:
            worker, reusable = self.take(player, Grants(sound=self._sound), probing=True), False
            try:
                if (protection := worker.protection()).separate:
                    version, reusable = worker.call("version"), keep
                    return version, protection
            finally:
                self.give_back(worker, reusable=reusable)
        if self.isolation == "require":
            protection.require()
        return player.probe(), protection

    def take(self, player: Player, grants: Grants, *, probing: bool = False) -> Worker:
        kind = type(player), grants
        with self._lock:
            if self._closed:
                raise WorkerError("The document was closed.")
            suitable = [each for each, entry in self._workers.items() if entry.kind == kind and each.alive]
            worker = min(suitable, key=lambda each: self._workers[each].users, default=None)
            if worker and (not self._workers[worker].users or len(suitable) >= _MOST_APART):
                self._workers[worker].users += 1
            else:
                name, file = locate(kind[0])
                worker = Worker(PlayerService, name, file, isolation=self.isolation, grants=grants)
                self._workers[worker] = _Entry(kind, probing=probing)
            return worker

    def is_shared(self, worker: Worker | None) -> bool:
        entry = self._workers.get(worker) if worker else None
        return entry is not None and entry.users > 1

    def give_back(self, worker: Worker, *, reusable: bool) -> None:
        with self._lock:
            if (entry := self._workers.get(worker)) is None:
                return
            entry.users, entry.probing = entry.users - 1, False
            if entry.users:
                return
            idle = sum(not each.users for each in self._workers.values())
            if reusable and worker.alive and idle <= _MOST_IDLE and not (self._closed or entry.kind[1].read):
                return
            del self._workers[worker]
        worker.close()

    def close(self) -> None:
        """End the workers that hold no clip. Each of the others ends when its clips have stopped."""
        with self._lock:
            self._closed = True
            free = [each for each, entry in self._workers.items() if entry.probing or not entry.users]
            for worker in free:
                del self._workers[worker]
        for worker in free:
            worker.close()
