"""Starting another Python that imports what this one does, and ending processes when this one ends."""

import contextlib
import json
import os
import subprocess
import sys
from typing import Any

import pdfmedia_core

NO_CONSOLE: dict[str, Any] = {"creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}
"""Options for Popen. Windows would otherwise open a console for the child of a program that has none."""

_ENTER = (
    "import sys,json;a=json.loads(sys.argv[2]);sys.path[:]=a.pop('path');"
    "__import__(sys.argv[1],fromlist=['main']).main(**a)"
)
# Reads until our end of the pipe closes, which the system sees to however we die.
_GUARD = (
    "import os,signal,sys;signal.signal(2,signal.SIG_IGN);sys.stdin.buffer.read();os.kill(int(sys.argv[1]),9)"
)


def why_no_python() -> str:
    """Why `sys.executable` cannot be run as a Python, if so. It would start the host a second time."""
    if getattr(sys, "frozen", False) or hasattr(sys.modules.get("__main__"), "__compiled__"):
        return "The application is frozen, so it has no Python to start."
    if not os.path.basename(sys.executable or "").lower().startswith(("python", "pypy")):
        return "The application embeds Python, and `sys.executable` names none to start."
    return ""


def python_command(module: str, **arguments: object) -> list[str]:
    """Calls the `main` of one of this folder's modules."""
    ours = (
        os.path.dirname(os.path.dirname(file)) for file in (os.path.dirname(__file__), pdfmedia_core.__file__)
    )
    path = [os.path.abspath(each) for each in (*sys.path, *ours) if isinstance(each, str)]
    given = json.dumps({"path": list(dict.fromkeys(path)), **arguments})
    return [sys.executable, "-P", "-c", _ENTER, f"{__package__}.{module}", given]


class Guard:
    """A small process that kills another when this one ends. There is none where Python cannot be started."""

    def __init__(self, pid: int) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        if not why_no_python():
            with contextlib.suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-I", "-S", "-c", _GUARD, str(pid)],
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
