"""A small process that kills another once the host has ended."""

import contextlib
import os
import signal

_KILL = 9


def main(pid: int) -> None:
    """It reads until the host's end of the pipe closes, which the system sees to however the host dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(OSError):
        os.read(0, 1)
    os.kill(pid, _KILL)
