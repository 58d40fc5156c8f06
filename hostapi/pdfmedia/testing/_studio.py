"""A private X screen and sound server, to see and hear what real players do. Linux only."""

import contextlib
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ..errors import UnavailableError
from ..plugin import ChildProcess
from ._card import TONES

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

_PROGRAMS = ("Xvfb", "openbox", "xprop", "pulseaudio", "pactl", "parec")
_CURE = "Run: sudo apt install xvfb openbox x11-utils pulseaudio pulseaudio-utils"
_RATE, _WINDOW = 16000, 400
_SHORTEST_TONE = 0.1
_PATIENCE = 20.0


class Tone(NamedTuple):
    second: int
    """Which second of the test card it belongs to."""
    length: float
    amplitude: float


class Studio:
    """A context manager. Inside it, this process's environment points at the screen and the loudspeaker."""

    size = (1280, 720)

    def __init__(self) -> None:
        if missing := [program for program in _PROGRAMS if shutil.which(program) is None]:
            raise UnavailableError(f"The studio needs {', '.join(missing)}.", _CURE)
        self._heard, self._more = bytearray(), threading.Condition()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            self._stack = stack
            folder = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="pdfmedia-studio-")))
            geometry = "{}x{}x24".format(*self.size)
            server = self._serve(
                "Xvfb",
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                geometry,
                stdout=subprocess.PIPE,
            )
            assert server.stdout
            with server.stdout:
                self.display = ":" + server.stdout.readline().decode().strip()
            self._set(DISPLAY=self.display, PULSE_SERVER=f"unix:{folder}/sound", XDG_RUNTIME_DIR=str(folder))
            self._set(WAYLAND_DISPLAY=None, QT_QPA_PLATFORM="xcb")
            self._serve("openbox")
            modules = (
                "module-null-sink sink_name=studio norewinds=1",
                f"module-native-protocol-unix auth-anonymous=1 socket={folder}/sound",
            )
            self._serve(
                "pulseaudio",
                "-n",
                "--exit-idle-time=-1",
                "--daemonize=no",
                *(f"--load={module}" for module in modules),
            )
            _poll(
                lambda: b"window id" in _output("xprop", "-root", "_NET_SUPPORTING_WM_CHECK"),
                "The window manager",
            )
            _poll(lambda: b"studio" in _output("pactl", "list", "short", "sinks"), "The sound server")
            ear = self._serve(
                "parec",
                "--device=studio.monitor",
                "--format=s16le",
                f"--rate={_RATE}",
                "--channels=1",
                "--latency-msec=15",
                stdout=subprocess.PIPE,
            )
            threading.Thread(target=self._listen, args=(ear,), name="studio-ear", daemon=True).start()
            self._hear_until(1)
            self._stack.callback(_close_qt)
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def screenshot(self) -> "Image":
        from PIL import ImageGrab

        return ImageGrab.grab(xdisplay=self.display)

    def mark(self) -> int:
        """This moment in the recording."""
        return len(self._heard) // 2

    def samples(self, since: int) -> "NDArray[np.float64]":
        """What was heard from a mark until now, from -1 to 1, at 16,000 samples a second."""
        end = self.mark() + _RATE // 4  # What was played just now is still on its way.
        self._hear_until(end)
        return np.frombuffer(bytes(self._heard[2 * since : 2 * end]), "<i2").astype(np.float64) / 32768

    def tones(self, since: int) -> list[Tone]:
        """The test card's tones that were heard from a mark until now. Silence is left out."""
        samples = self.samples(since)
        windows = samples[: len(samples) // _WINDOW * _WINDOW].reshape(-1, _WINDOW)
        pitches = np.abs(np.fft.rfft(windows)).argmax(axis=1) * _RATE / _WINDOW
        levels = windows.std(axis=1) * np.sqrt(2)
        labels = [
            _nearest_tone(pitch) if level > 0.01 else None for pitch, level in zip(pitches, levels, strict=True)
        ]
        found: list[Tone] = []
        for second, group in itertools.groupby(zip(labels, levels, strict=True), lambda pair: pair[0]):
            heard = [level for _, level in group]
            length = len(heard) * _WINDOW / _RATE
            if second is not None and length >= _SHORTEST_TONE:
                before = found.pop().length if found and found[-1].second == second else 0
                found.append(Tone(second, before + length, float(np.median(heard))))
        return found

    def _serve(self, *command: str, **options: Any) -> "subprocess.Popen[bytes]":
        child = ChildProcess(command, **options)
        self._stack.callback(child.close)
        self._stack.callback(_end_gently, child.process)
        return child.process

    def _set(self, **variables: str | None) -> None:
        for name, value in variables.items():
            self._stack.callback(_put, name, os.environ.get(name))
            _put(name, value)

    def _listen(self, ear: "subprocess.Popen[bytes]") -> None:
        assert ear.stdout
        with ear.stdout:
            while data := os.read(ear.stdout.fileno(), 4096):
                with self._more:
                    self._heard += data
                    self._more.notify_all()

    def _hear_until(self, mark: int) -> None:
        with self._more:
            if not self._more.wait_for(lambda: self.mark() >= mark, _PATIENCE):
                raise UnavailableError("The studio's sound server has stopped.")


def _nearest_tone(pitch: float) -> int | None:
    return next((second for second, tone in enumerate(TONES) if abs(tone - pitch) < 60), None)


def _put(name: str, value: str | None) -> None:
    os.environ.pop(name, None)
    os.environ.update({} if value is None else {name: value})


def _output(*command: str) -> bytes:
    return subprocess.run(command, capture_output=True, timeout=_PATIENCE).stdout


def _poll(ready: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not ready():
        if time.monotonic() > deadline:
            raise UnavailableError(f"{what} did not start.")
        time.sleep(0.02)


def _end_gently(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(2)


def _close_qt() -> None:
    """Qt ends the process if its X server goes away first."""
    if (widgets := sys.modules.get("PySide6.QtWidgets")) and (application := widgets.QApplication.instance()):
        application.shutdown()
