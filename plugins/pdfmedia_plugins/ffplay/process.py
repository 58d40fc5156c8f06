"""One ffplay process, followed through the status line that it prints."""

import os
import re
import signal
import sys
import threading
from collections.abc import Callable
from typing import NamedTuple

from pdfmedia.plugin import ChildProcess

_STATUS = re.compile(rb"\s*(-?[\d.]+|nan) [AM ][- ][VA ]:.*aq= *(\d+)KB vq= *(\d+)KB")
_NO_SOUND = re.compile(rb"audio open failed|Could not initialize SDL - .*(audio|dsp|alsa|pulse)", re.IGNORECASE)
_NO_SCREEN = re.compile(
    rb"Could not initialize SDL - .*(x11|wayland|kmsdrm|video)|Failed to create window", re.IGNORECASE
)
_CUT_SHORT = re.compile(rb"partial file|File ended prematurely")
CAN_SUSPEND = sys.platform != "win32"


class Status(NamedTuple):
    clock: float
    queues_empty: bool


class Process:
    """A running ffplay. `on_status` and `on_exit` are called on a thread of its own, once it plays."""

    def __init__(
        self,
        child: ChildProcess,
        on_status: Callable[["Process", Status], None],
        on_exit: Callable[["Process", int], None],
    ) -> None:
        self._child = child
        self._on_status, self._on_exit = on_status, on_exit
        self._settled = threading.Event()
        self._closed = False
        self.started = self.lacks_sound = self.lacks_screen = self.cut_short = False
        self.complaint = ""
        self._thread = threading.Thread(target=self._follow, name="pdfmedia-ffplay", daemon=True)
        self._thread.start()

    def wait_until_playing(self, timeout: float) -> bool:
        self._settled.wait(timeout)
        return self.started and not self.lacks_sound

    def suspend(self, suspended: bool) -> None:
        if sys.platform != "win32":
            self._child.process.send_signal(signal.SIGSTOP if suspended else signal.SIGCONT)

    def terminate(self) -> None:
        """Kill it without waiting for the thread that follows it."""
        self._closed = True
        self._child.close()

    def close(self) -> None:
        self.terminate()
        if self._thread is not threading.current_thread():
            self._thread.join()

    def _follow(self) -> None:
        stream = self._child.process.stderr
        assert stream
        with stream:
            rest = b""
            while not self._closed and (data := os.read(stream.fileno(), 4096)):
                *lines, rest = re.split(rb"[\r\n]", rest[-4096:] + data)
                for line in lines:
                    self._read(line)
        self._settled.set()
        if self.started and not self._closed:
            self._on_exit(self, self._child.process.wait())

    def _read(self, line: bytes) -> None:
        if (status := _STATUS.match(line)) is None:
            if _NO_SOUND.search(line):
                self.lacks_sound = True
                self._settled.set()
            self.lacks_screen |= bool(_NO_SCREEN.search(line))
            self.cut_short |= bool(_CUT_SHORT.search(line))
            if line.strip():
                self.complaint = re.sub(r"http://\S+", "the clip", line.decode(errors="replace").strip())[:200]
        elif status[1] != b"nan" and not self._closed:
            self.started = True
            self._settled.set()
            self._on_status(self, Status(float(status[1]), status[2] == status[3] == b"0"))
