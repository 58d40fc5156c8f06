"""The one place where workers are started on demand, replaced when lost, and ended when idle."""

import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from .._base.log import log
from .._base.scheduler import Scheduler, Timer
from .._base.signal import Signal
from .channel import CallChannel, Deadline, Overdue
from .grants import Grants, Isolation
from .wire import WorkerError
from .worker import Worker

if TYPE_CHECKING:
    from .connection import Connection

T = TypeVar("T")

IDLE_SECONDS = 30.0


class IdleRule:
    """When a document's workers end: after `IDLE_SECONDS` with nothing to do and no page in view."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler = scheduler
        self.has_page_in_view = False
        self.changed: Signal[[]] = Signal()

    def view(self, has_page: bool) -> None:
        if has_page != self.has_page_in_view:
            self.has_page_in_view = has_page
            self.changed.emit()


class RunningWorker(Worker):
    """One of the processes that serve a `SupervisedWorker` in turn. What the service holds is lost with it."""

    holders: set[object]
    """Those who are using it."""

    @property
    def alive(self) -> bool:
        """Unlike a plain worker, it is lost as soon as its process is, even if nobody has called it yet."""
        return super().alive and not (self._connection and self._connection.end)

    @property
    def connection(self) -> "Connection":
        """Its pipes. Raises WorkerError if the service has to run in the host."""
        if self._connection is None:
            raise WorkerError(self.protection().shortfall)
        return self._connection

    def call_by(
        self, deadline: Deadline, method: str, *arguments: object, channel: CallChannel | None = None
    ) -> Any:
        """As `call`. Past the deadline it raises Overdue, and unless a channel is given the process ends."""
        return self._call(method, arguments, deadline, channel)


class SupervisedWorker:
    """A worker that starts on demand, is replaced when lost, and ends when idle. Any thread may use it.

    The arguments are those of `Worker`. It ends when idle only once it has been given a rule to `follow`.
    """

    def __init__(
        self,
        service: type | str,
        *arguments: object,
        isolation: Isolation,
        grants: Grants = Grants(),  # noqa: B008
        notice: Callable[[str], object] | None = None,
    ) -> None:
        self._make = partial(
            RunningWorker, service, *arguments, isolation=isolation, grants=grants, notice=notice
        )
        self._lock = threading.RLock()
        self._current: RunningWorker | None = None
        self._held: set[RunningWorker] = set()
        self._idle: tuple[IdleRule, Timer] | None = None
        self._closed = False

    def follow(self, rule: IdleRule) -> None:
        self._idle = rule, rule.scheduler.in_background(self.end_if_idle)
        rule.changed.connect(self._time_idleness)
        self._time_idleness()

    def start(self) -> RunningWorker:
        """The present process. If there is none, or it is lost, a new one starts in the background."""
        with self._lock:
            if self._closed:
                raise WorkerError("The document was closed.")
            if not (self._current and self._current.alive):
                self._current = self._make()
                self._current.holders = set()
            self._time_idleness()
            return self._current

    def hold(self, holder: object) -> RunningWorker:
        """As `start`, and the process is not idle until the holder has released it."""
        with self._lock:
            self._held.add(process := self.start())
            process.holders.add(holder)
            return process

    def release(self, process: RunningWorker, holder: object) -> None:
        with self._lock:
            process.holders.discard(holder)
            if process.holders:
                return
            self._held.discard(process)
            self._time_idleness()
            if process is self._current and process.alive:
                return
        process.close()

    def run(self, task: Callable[[RunningWorker], T]) -> T:
        """Do a task with the process. If that is lost meanwhile, the task is done once more with a new one."""
        try:
            return self._run_once(task)
        except Overdue:
            raise
        except WorkerError as error:
            log.debug("A worker is replaced. %s", error)
        return self._run_once(task)

    def retire(self, process: RunningWorker) -> None:
        """Give this process no new work, and end it once nobody holds it."""
        with self._lock:
            if process is self._current:
                self._current = None
        self.release(process, None)

    def end_if_idle(self) -> None:
        with self._lock:
            if (process := self._current) is None or process.holders:
                return
            self._current = None
        process.close()

    def close(self, *, at_once: bool = True) -> None:
        """Start no more. Unless `at_once`, a process that is held lasts until it is released."""
        with self._lock:
            self._closed = True
            processes = {*self._held, self._current}
        for process in filter(None, processes):
            self.retire(process)
            if at_once:
                process.close()

    def _run_once(self, task: Callable[[RunningWorker], T]) -> T:
        process = self.hold(holder := object())
        try:
            return task(process)
        finally:
            self.release(process, holder)

    def _time_idleness(self) -> None:
        if self._idle:
            rule, timer = self._idle
            if self._current and not (self._current.holders or rule.has_page_in_view):
                timer.after(IDLE_SECONDS)
            else:
                timer.cancel()
