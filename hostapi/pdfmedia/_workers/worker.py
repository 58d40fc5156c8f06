"""An object that lives in a confined process, or in this one where that is not wanted or possible."""

import math
import sys
import threading
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pdfmedia_core.errors import PdfMediaError, UnavailableError

from .._base.log import explain
from .channel import CallChannel, Deadline
from .grants import Grants, Isolation
from .service import find, locate, why_not_importable
from .wire import WorkerError

SILENT_SECONDS = 5.0
_MEASURES = {"landlock": "Landlock", "seccomp": "seccomp"} if sys.platform == "linux" else {}


@dataclass(frozen=True, slots=True)
class Protection:
    """What stands between the host and the code that reads a document's bytes."""

    separate: bool = False
    """It runs in another process, so a crash spares the host."""
    measures: tuple[str, ...] = ()
    """What confines that process: `landlock`, `seccomp`, both or neither."""
    shortfall: str = ""
    """Why this is less than the policy asks of this system, if it is."""

    @classmethod
    def of_process(cls, measures: Sequence[str]) -> "Protection":
        """Of a process in which these measures took hold."""
        missing = " and ".join(name for key, name in _MEASURES.items() if key not in measures)
        return cls(True, tuple(measures), missing and f"{missing} cannot be used on this system.")

    @classmethod
    def expected(cls) -> "Protection":
        """What a process that started now would have, found without starting one."""
        from .launch import why_no_python

        if obstacle := why_no_python():
            return cls(shortfall=obstacle)
        if sys.platform == "linux":
            from .confine import available

            return cls.of_process(available())
        return cls.of_process(())

    @property
    def notice(self) -> str:
        """A sentence for the user, if there is a shortfall."""
        return self.shortfall and f"The document's content is decoded without full isolation. {self.shortfall}"

    def require(self) -> None:
        """Raise UnavailableError unless it is all that this kind of system offers."""
        if self.shortfall or not self.separate:
            cause = self.shortfall or "The player does not offer it."
            raise UnavailableError(f"The policy requires isolation. {cause}")


class Worker:
    """The object `service(*arguments)`, made in a confined process that starts in the background.

    `service` is a class that can be imported, or its name as `module:Class`, and `arguments` are JSON values.
    It is made before the confinement begins, so it should load its libraries then, and see no document's data.

    Where isolation cannot be had, "prefer" goes on with what there is and calls `notice` once with a sentence,
    and "require" makes each call raise UnavailableError.
    """

    def __init__(
        self,
        service: type | str,
        *arguments: object,
        isolation: Isolation = "prefer",
        grants: Grants = Grants(),  # noqa: B008
        notice: Callable[[str], object] | None = None,
    ) -> None:
        from .connection import Connection
        from .launch import why_no_python

        name, file = locate(service)
        self._make = partial(_make, service, arguments)
        self._isolation, self._notice = isolation, notice
        self._lock, self._closed = threading.RLock(), False
        self._instance: object = None
        self._connection: Connection | None = None
        self._protection: Protection | None = None
        if isolation == "none":
            self._protection = Protection()
        elif obstacle := why_no_python() or why_not_importable(name):
            self._protection = Protection(shortfall=obstacle)
        else:
            self._connection = Connection((name, file), arguments, grants)
            weakref.finalize(self, self._connection.kill, "The worker process was closed.")

    @property
    def alive(self) -> bool:
        """False once it has been closed or its process has ended. It never starts again."""
        return not (self._closed or (self._protection and self._connection and self._connection.end))

    @property
    def is_waiting_for_data(self) -> bool:
        """Whether it waits for a source or function that it was given."""
        return bool(self._connection and self._connection.main.serving)

    @property
    def requests_made(self) -> int:
        """How often it has used the sources and functions that it was given."""
        return self._connection.main.requests if self._connection else 0

    def protection(self) -> Protection:
        """Wait until it has started, and tell what is in force. Raises WorkerError if it dies first."""
        return self._wait_until_started(None)

    def call(self, method: str, *arguments: object, timeout: float | None = SILENT_SECONDS) -> Any:
        """Call one of the service's methods and wait. Any thread may, and the service takes one call at a time.

        None, booleans, numbers, strings, bytes, frames, and lists, tuples and dicts of them pass both ways.
        Dataclasses, enums, sources and functions can be passed in; the last two stay here, and are used on
        demand. What comes back is untrusted, so check its shape. An exception comes back as a PdfMediaError.

        WorkerError says that the process has crashed, run out of memory, been closed, or been killed because
        it was silent for `timeout` seconds while it was not waiting for us.
        """
        return self._call(method, arguments, Deadline(math.inf if timeout is None else timeout), None)

    def close(self) -> None:
        """Kill the process, from any thread. A call that is under way raises WorkerError."""
        self._closed, self._instance = True, None
        if self._connection:
            self._connection.close()

    def _wait_until_started(self, channel: CallChannel | None) -> Protection:
        from .connection import NotStarted

        if self._protection is None and (connection := self._connection):
            try:
                self._protection = Protection.of_process(connection.measures(channel or connection.main))
            except NotStarted as error:
                self._protection, self._connection = Protection(shortfall=str(error)), None
            except WorkerError:
                self._closed = self._closed or bool(connection.end)
                raise
        assert self._protection
        return self._protection

    def _call(
        self, method: str, arguments: tuple[object, ...], deadline: Deadline, channel: CallChannel | None
    ) -> Any:
        protection = self._wait_until_started(channel)
        if self._isolation == "require":
            protection.require()
        if protection.shortfall and (notice := self._notice):
            self._notice = None
            notice(protection.notice)
        if connection := self._connection:
            return connection.call(channel or connection.main, method, arguments, deadline)
        if channel:  # It was opened for a process, which did not start.
            raise WorkerError(protection.shortfall)
        return self._call_here(method, arguments)

    def _call_here(self, method: str, arguments: tuple[object, ...]) -> Any:
        with self._lock:
            if self._closed:
                raise WorkerError("The worker was closed.")
            try:
                instance = self._instance = self._instance or self._make()
                return getattr(instance, method)(*arguments)
            except PdfMediaError:
                raise
            except Exception as error:
                raise PdfMediaError(explain(error)) from error


def _make(service: type | str, arguments: tuple[object, ...]) -> object:
    return (find(service) if isinstance(service, str) else service)(*arguments)
