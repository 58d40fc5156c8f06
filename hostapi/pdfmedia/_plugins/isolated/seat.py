"""A clip's place in a decoder's process, and which clips are blamed when that process is lost."""

import threading
import weakref
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from pdfmedia_core.errors import PdfMediaError

from ..._workers.channel import CallChannel, Deadline, Overdue
from ..._workers.grants import Grants
from ..._workers.supervisor import RunningWorker, SupervisedWorker
from ..._workers.wire import WorkerError
from ..._workers.worker import SILENT_SECONDS
from ..protocol import Player
from .pool import PlayerWorkers

if TYPE_CHECKING:
    from ..._workers.connection import Connection

_DEADLINE = Deadline(silence=SILENT_SECONDS, frozen=SILENT_SECONDS)
_CROWD = 16
"""Where more clips than this are at work in one process, each gets its turn later, and has longer to answer."""
_STOP_SECONDS = 0.5
_SILENCING_SECONDS = 2.0
"""How long a clip that sounds through a device of its own may take to stop, where others would die with it."""
_MEMORY_FOR_EACH_FURTHER_CLIP = 512 << 20
_CHANCES = 2

_judging = threading.Lock()
_judged: "weakref.WeakSet[RunningWorker]" = weakref.WeakSet()


class _Place(NamedTuple):
    worker: SupervisedWorker
    process: RunningWorker
    connection: "Connection"
    channel: CallChannel
    grants: Grants
    is_shared: bool


class Seat:
    """One clip's thread in a decoder's process. The clip's own thread uses it, and any may `interrupt`.

    A clip that may have ended a process twice gets a process to itself. It is given up only after two faults
    that were surely its own, so no clip fails for what another did. `clip` names it from one play to the next.
    """

    def __init__(self, workers: PlayerWorkers, player: Player, clip: Hashable) -> None:
        self._workers, self._player, self._clip = workers, player, clip
        self._lock = threading.Lock()
        self._place: _Place | None = None
        self._interrupted = False
        self._idle = threading.Event()
        self._idle.set()
        self.suspicions = _CHANCES if clip in workers.harmful else 0
        """How many processes it may have ended."""
        self.faults = 0
        """How often it has surely crashed or hung."""
        self.is_busy = self.is_playing = False

    @property
    def channel(self) -> CallChannel | None:
        """Its thread, if it has one in a process that lives."""
        return place.channel if (place := self._place) and not place.connection.end else None

    def enter(self, grants: Grants) -> None:
        """Take a place. One that may read a file shares no process, since the others could then read it."""
        is_shared = self.suspicions < _CHANCES and not grants.read
        with self._lock:
            if self._interrupted:
                raise WorkerError("The clip was closed.")
            worker = (self._workers.shared if is_shared else self._workers.separate)(self._player, grants)
            if (present := worker.start()).connection.has_stuck_channel(SILENT_SECONDS):
                worker.retire(present)
            process = worker.hold(self)
            connection = process.connection
            channel = connection.open_channel()
            self._place = _Place(worker, process, connection, channel, grants, is_shared)
        connection.measures(channel)
        if connection.process:
            further = (len(process.holders) - 1) * _MEMORY_FOR_EACH_FURTHER_CLIP
            connection.process.raise_memory_cap(grants.memory + further)

    def call(self, method: str, *arguments: object) -> Any:
        """Call one of `PlayerService`'s methods on the clip's thread. After a WorkerError, call `blame`."""
        if (place := self._place) is None:
            raise WorkerError("The clip was closed.")
        command = arguments[1] if method == "call" else method
        if not place.connection.end:
            self.is_busy = command != "position"
            self.is_playing |= command in ("play", "play_at")
        self._idle.clear()
        try:
            answer = place.process.call_by(_deadline(place.process), method, *arguments, channel=place.channel)
        finally:
            self._idle.set()
        self.is_busy, self.is_playing = False, self.is_playing and command not in ("pause", "seek")
        return answer

    def interrupt(self, patience: float) -> None:
        """Take no more calls, and give the one that is under way this long to end."""
        self._interrupted = True
        self._idle.wait(patience)
        with self._lock:
            if self._place:
                self._place.channel.interrupt()

    def blame(self, error: WorkerError) -> bool:
        """Leave after this error. Returns whether the clip may enter again."""
        if (place := self._place) is None or self._interrupted:
            return False
        if isinstance(error, Overdue):  # The process lives, and this clip's thread is stuck in it.
            self.suspicions, self.faults = _CHANCES, self.faults + 1
            place.worker.retire(place.process)
        self.leave(is_quiet=True)
        if self.faults and self.suspicions >= _CHANCES and self._clip is not None:
            self._workers.harmful.add(self._clip)
        return self.faults < _CHANCES

    def leave(self, *, is_quiet: bool = False) -> None:
        """Stop the clip and give up its place. Unless `is_quiet`, it raises what the player's `stop` raised."""
        with self._lock:
            place, self._place = self._place, None
        if place is None:
            return
        try:
            self._stop(place)
        except PdfMediaError as error:
            if not (is_quiet or isinstance(error, WorkerError)):
                raise
        finally:
            if place.connection.end:
                _judge(place.process)
            self.is_busy = self.is_playing = False
            place.connection.close_channel(place.channel)
            place.worker.release(place.process, self)
            is_spoilt = not place.process.holders and place.connection.has_stuck_channel(0)
            if is_spoilt or not place.is_shared:
                place.worker.retire(place.process)

    def _stop(self, place: _Place) -> None:
        """A clip that does not stop is left behind in the process, unless it may still be heard."""
        if place.connection.end or not place.connection.is_ready:
            return
        has_company = len(place.process.holders) > 1 and not self._workers.closed
        must_be_silenced = has_company and place.grants.sound and self.is_playing
        deadline = Deadline(total=_SILENCING_SECONDS if must_be_silenced else _STOP_SECONDS)
        self.is_busy, place.channel.interrupted = True, False
        try:
            place.process.call_by(deadline, "stop", channel=place.channel)
        except Overdue:
            if must_be_silenced:
                _judged.add(place.process)
                place.connection.kill("The worker process was ended, since another clip in it would not stop.")


def _seats(process: RunningWorker) -> list[Seat]:
    return [each for each in process.holders.copy() if isinstance(each, Seat)]


def _deadline(process: RunningWorker) -> Deadline:
    at_work = sum(each.is_busy or each.is_playing for each in _seats(process))
    return _DEADLINE._replace(silence=_DEADLINE.silence * max(at_work / _CROWD, 1))


def _judge(process: RunningWorker) -> None:
    """Blame the clips of a lost process, once: those in a command, or else those that played, or else all."""
    with _judging:
        if process not in _judged:
            _judged.add(process)
            seats = _seats(process)
            busy = [each for each in seats if each.is_busy]
            playing = [each for each in seats if each.is_playing]
            for seat in busy or playing or seats:
                seat.suspicions += 1
                seat.faults += len(seats) == 1
