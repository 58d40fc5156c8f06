"""The worker's side: load the service, confine this process, and answer the host's calls."""

import faulthandler
import io
import os
import sys
import threading
from typing import Any, NoReturn

from . import wire
from .grants import Grants
from .remote import MAIN, RemoteHost
from .service import find

_CONFINE_FIRST = "--confine-first"


def _build(name: str, file: str | None, arguments: list[Any]) -> Any:
    try:
        return find(name, file)(*arguments)
    except BaseException as error:
        return _Unusable(error)


class _Unusable:
    """Stands for a service that did not load, so that each call tells why."""

    def __init__(self, error: BaseException) -> None:
        self._error = error

    def __getattr__(self, name: str) -> NoReturn:
        raise self._error


def main(
    service: list[Any],
    arguments: list[Any],
    grants: dict[str, Any] | None,
    parent: int,
    descriptors: int | None,
) -> NoReturn:
    """The service loads before it is confined, so that it can find its libraries and cache its bytecode."""
    restrict: Any = None
    if sys.platform == "linux":
        from .confine import Confinement, end_with

        end_with(parent)
        restrict = None if grants is None else Confinement(Grants(**grants))
    if _CONFINE_FIRST in sys.argv:
        restrict.files(sys.argv[sys.argv.index(_CONFINE_FIRST) + 1 :])
    else:
        os.write(1, wire.GREETING)
    pipes = _take_pipes()
    instance = _build(service[0], service[1], arguments)
    if restrict and _CONFINE_FIRST not in sys.argv:
        if len(os.listdir("/proc/self/task")) > 1:  # Landlock would leave the threads that now exist free.
            for standard, pipe in enumerate(pipes):
                os.dup2(pipe, standard)
            os.execv(sys.executable, [*sys.orig_argv, _CONFINE_FIRST, *restrict.code()])
        restrict.files(restrict.code())
    host = RemoteHost(pipes, descriptors, instance)
    listener = restrict.system_calls() if restrict else None
    if listener is not None:
        host.hand_over(listener)
        os.close(listener)
    host.send("ready", MAIN, restrict.applied if restrict else [], listener is not None)
    threading.excepthook = _thread_failed
    threading.Thread(target=host.listen, daemon=True).start()
    host.serve(MAIN)
    os._exit(0)


def _take_pipes() -> tuple[int, int]:
    """Move the host's pipes out of the way, so that what a library prints goes to the log."""
    pipes = os.dup(0), os.dup(1)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    faulthandler.enable(2, all_threads=False)
    return pipes


def _thread_failed(failure: threading.ExceptHookArgs) -> None:
    if failure.exc_type is MemoryError:
        os._exit(wire.OUT_OF_MEMORY)
    threading.__excepthook__(failure)
