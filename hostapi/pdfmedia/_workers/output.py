"""What a worker prints, which goes to the debug log."""

import contextlib
import threading
from typing import IO

from pdfmedia_core.text import printable

from .._base.log import log

_MOST_LINES, _LONGEST_LINE = 200, 500
_END_SECONDS = 0.5


class LoggedOutput:
    """A process's pipe, which a thread reads to its end. The first lines go to the log."""

    def __init__(self, pipe: IO[bytes], pid: int) -> None:
        self._thread = threading.Thread(target=self._run, args=(pipe, pid), name="pdfmedia-worker", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Wait for the last words of a process that has ended. One that it started may keep the pipe open."""
        self._thread.join(_END_SECONDS)

    def _run(self, pipe: IO[bytes], pid: int) -> None:
        with contextlib.suppress(OSError), pipe:
            for _ in range(_MOST_LINES):
                if not (line := pipe.readline(_LONGEST_LINE)):
                    return
                if text := line.decode(errors="replace").rstrip():
                    log.debug("Worker %d says: %s", pid, printable(text, _LONGEST_LINE))
            log.debug("Worker %d has printed %d lines. The rest are dropped.", pid, _MOST_LINES)
            while pipe.read(1 << 16):
                pass
