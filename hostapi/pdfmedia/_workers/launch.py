"""Starting another Python that imports what this one does, and ending processes when this one ends."""

import contextlib
import importlib
import json
import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Any

import pdfmedia_core

NO_CONSOLE: dict[str, Any] = {"creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}
"""Options for Popen. Windows would otherwise open a console for the child of a program that has none."""

_ENTER = (
    "import sys,json;a=json.loads(sys.argv[2]);sys.path[:]=a.pop('path');"
    "__import__(sys.argv[1],fromlist=['main']).main(**a)"
)
_AS_WORKER = "--pdfmedia-worker"
_MODULES = [f"{__package__}.{name}" for name in ("serve", "program", "guard")]

_serves_as_worker = False


def freeze_support() -> None:
    """Let a frozen application serve as its own worker. Call it first in the main script, before other imports.

    In a process that was started as a worker it does the work and never returns. Otherwise it returns at once.
    """
    global _serves_as_worker
    _serves_as_worker = True
    match sys.argv[1:]:
        case [flag, module, given] if is_frozen() and flag == _AS_WORKER and module in _MODULES:
            arguments = json.loads(given)
            sys.path[:] = arguments.pop("path")
            importlib.import_module(module).main(**arguments)
            os._exit(0)


def is_frozen() -> bool:
    return bool(getattr(sys, "frozen", False))


def is_worker() -> bool:
    """Whether this process is a worker, and so holds none of the host's objects."""
    return sys.argv[-2:-1] == _MODULES[:1]


def why_no_python() -> str:
    """Why `sys.executable` cannot be run as a worker, if so. It would start the host a second time."""
    if is_frozen():
        return (
            ""
            if _serves_as_worker
            else "The application is frozen, and has not called `pdfmedia.freeze_support()`."
        )
    if hasattr(sys.modules.get("__main__"), "__compiled__"):
        return "The application is compiled, so it has no Python to start."
    if not os.path.basename(sys.executable or "").lower().startswith(("python", "pypy")):
        return "The application embeds Python, and `sys.executable` names none to start."
    return ""


def python_command(module: str, **arguments: object) -> list[str]:
    """The command that calls the `main` of one of this folder's modules."""
    ours = (
        os.path.dirname(os.path.dirname(file)) for file in (os.path.dirname(__file__), pdfmedia_core.__file__)
    )
    path = [os.path.abspath(each) for each in (*sys.path, *ours) if isinstance(each, str)]
    given = json.dumps({"path": list(dict.fromkeys(path)), **arguments})
    start = [_AS_WORKER] if is_frozen() else ["-P", "-c", _ENTER]
    return [sys.executable, *start, f"{__package__}.{module}", given]


def for_another_program(variables: Mapping[str, str]) -> dict[str, str]:
    """The variables less PyInstaller's folder, since a program of the system's needs its own libraries."""
    kept = dict(variables)
    if is_frozen() and kept.get("LD_LIBRARY_PATH"):
        folders = [
            each for each in kept.pop("LD_LIBRARY_PATH").split(":") if each != getattr(sys, "_MEIPASS", "")
        ]
        kept |= {"LD_LIBRARY_PATH": ":".join(folders)} if folders else {}
    return kept


class Guard:
    """A small process that kills another when this one ends. There is none where Python cannot be started."""

    def __init__(self, pid: int) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        if not why_no_python():
            with contextlib.suppress(OSError):
                self._process = subprocess.Popen(
                    python_command("guard", pid=pid),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    **NO_CONSOLE,
                )

    def close(self) -> None:
        """Call it before waiting for the other process, whose id may then be given to a stranger."""
        if process := self._process:
            process.kill()
            process.wait()
            if process.stdin:
                process.stdin.close()
