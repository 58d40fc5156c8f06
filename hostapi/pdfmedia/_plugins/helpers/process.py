"""A player's subprocess that cannot outlive us."""

import contextlib
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

# Reads until our end of the pipe closes, which the system sees to however we die.
_GUARD = (
    "import os,signal,sys;signal.signal(2,signal.SIG_IGN);sys.stdin.buffer.read();os.kill(int(sys.argv[1]),9)"
)


class ChildProcess:
    """Starts a program with no shell. `options` go to `subprocess.Popen`, whose object is `process`."""

    def __init__(self, command: Sequence[str], **options: Any) -> None:
        quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.process: subprocess.Popen[Any] = subprocess.Popen(list(command), **(quiet | options))
        self._guard: subprocess.Popen[bytes] | None = None
        if sys.executable and not getattr(sys, "frozen", False):
            with contextlib.suppress(OSError):
                guard = [sys.executable, "-I", "-S", "-c", _GUARD, str(self.process.pid)]
                self._guard = subprocess.Popen(
                    guard, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
                )

    def close(self) -> None:
        """Kill the program and wait for it. Its pipes stay open for whoever reads them."""
        self.process.kill()
        if guard := self._guard:
            guard.kill()
            guard.wait()
            if guard.stdin:
                guard.stdin.close()
        self.process.wait()
