"""The worker's side: load the service, confine this process, and answer the host's calls."""

import faulthandler
import io
import os
import sys
import threading
from typing import IO, Any, NoReturn

from .._base.clock import punctual_waits
from . import denial, readable, wire
from .grants import Grants
from .remote import MAIN, RemoteHost
from .service import find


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
    confinement = None
    if sys.platform == "linux":
        from .confine import Confinement, end_with

        end_with(parent)
        confinement = None if grants is None else Confinement(Grants(**grants))
    pipes = _take_pipes()
    wire.write(pipes[1], [wire.GREETING])
    host = RemoteHost(pipes, descriptors, _build(service[0], service[1], arguments))
    measures: list[str] = []
    listener = None
    if sys.platform == "linux" and confinement:
        confinement.files(readable.code())
        listener, measures = confinement.system_calls(), confinement.applied
        denial.in_force = bool(measures)
    if listener is not None:
        host.hand_over(listener)
        os.close(listener)
    host.send("ready", MAIN, measures, listener is not None)
    threading.excepthook = _thread_failed
    threading.Thread(target=host.listen, daemon=True).start()
    with punctual_waits():
        host.serve(MAIN)
    os._exit(0)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the host's pipes out of the way, so that what a library prints goes to the log."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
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
