"""A private X screen and sound server, to see and hear what real players do. Linux only."""

import contextlib
import itertools
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ..errors import UnavailableError
from ..plugin import ChildProcess
from ._card import TONES, Sight, find_card

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

_PROGRAMS = ("Xvfb", "openbox", "pulseaudio", "pactl", "parec")
_CURE = "Run: sudo apt install xvfb openbox pulseaudio pulseaudio-utils"
_RATE, _WINDOW = 16000, 400
_FEWEST_WINDOWS = 4
"""Anything shorter is a click, and no tone."""
_PATIENCE = 40.0


class Tone(NamedTuple):
    """One of the test card's tones, as it was heard."""

    second: int
    """Which second of the test card it belongs to."""
    length: float
    """In seconds, without its gaps."""
    amplitude: float
    """Where 1 is full scale."""


class Studio:
    """A context manager. Inside it, this process's environment points at the screen and the loudspeaker."""

    display: str
    """The screen's name, as in the variable DISPLAY."""
    size = (1280, 720)
    """Of the screen, in pixels."""

    def __init__(self) -> None:
        if missing := [program for program in _PROGRAMS if shutil.which(program) is None]:
            raise UnavailableError(f"The studio needs {', '.join(missing)}.", _CURE)
        self._heard, self._more = bytearray(), threading.Condition()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            self._stack = stack
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pdfmedia-studio-")))
            self._set(XDG_RUNTIME_DIR=str(folder))
            self._start_screen(folder)
            self._start_sound(folder)
            stack.callback(_close_qt)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def screenshot(self) -> "Image":
        """The whole screen, in RGB."""
        from PIL import ImageGrab

        return ImageGrab.grab(xdisplay=self.display)

    def glance(self) -> Sight | None:
        """The test card on the screen now. It is far quicker than a screenshot, but may be half drawn."""
        return find_card(self._pixels.copy()[..., 2::-1])  # Or each channel could be of another picture.

    def pixel(self, x: int, y: int) -> tuple[int, int, int]:
        """The red, green and blue on the screen now, quickly enough to see every frame of an animation."""
        blue, green, red, _ = self._pixels[y, x].tolist()
        return red, green, blue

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
        runs = (
            (second, [*run])
            for second, run in itertools.groupby(zip(labels, levels, strict=True), itemgetter(0))
        )
        kept = (
            pair for second, run in runs if second is not None and len(run) >= _FEWEST_WINDOWS for pair in run
        )
        found = []
        for second, tone in itertools.groupby(kept, itemgetter(0)):
            heard = [level for _, level in tone]
            # A window in which the sound dropped out is too quiet, so the level is taken from the louder ones.
            found.append(Tone(second, len(heard) * _WINDOW / _RATE, float(np.percentile(heard, 75))))
        return found

    def _start_screen(self, folder: Path) -> None:
        width, height = self.size
        server = self._serve(
            *("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", str(folder)),
            *("-screen", "0", f"{width}x{height}x24"),
            stdout=subprocess.PIPE,
        )
        assert server.stdout
        with server.stdout:
            if not (number := server.stdout.readline().decode().strip()):
                raise UnavailableError("The studio's X server did not start.")
        self.display = f":{number}"
        dump = np.memmap(folder / "Xvfb_screen0", mode="r")  # An XWD file, which ends with the pixels as BGRX.
        self._pixels = np.asarray(dump[-4 * width * height :]).reshape(height, width, 4)
        self._set(DISPLAY=self.display, WAYLAND_DISPLAY=None, QT_QPA_PLATFORM="xcb")
        # With no GPU, SDL would take a whole core to draw through OpenGL.
        self._set(SDL_RENDER_DRIVER="software", SDL_FRAMEBUFFER_ACCELERATION="0")
        # Openbox names itself on the root window before it can manage a window, and runs this command after.
        self._serve("openbox", "--startup", shlex.join(["touch", str(folder / "managed")]))
        _poll((folder / "managed").exists, "The window manager")

    def _start_sound(self, folder: Path) -> None:
        self._set(PULSE_SERVER=f"unix:{folder}/sound")
        self._serve(
            *("pulseaudio", "-n", "--exit-idle-time=-1", "--daemonize=no"),
            "--load=module-null-sink sink_name=studio norewinds=1",
            f"--load=module-native-protocol-unix auth-anonymous=1 socket={folder}/sound",
        )
        _poll(lambda: b"studio" in _output("pactl", "list", "short", "sinks"), "The sound server")
        ear = self._serve(
            *("parec", "--device=studio.monitor", "--latency-msec=30"),
            *("--format=s16le", f"--rate={_RATE}", "--channels=1"),
            stdout=subprocess.PIPE,
        )
        threading.Thread(target=self._listen, args=(ear,), name="studio-ear", daemon=True).start()
        self._hear_until(1)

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
    if (widgets := sys.modules.get("PyQt6.QtWidgets")) and (application := widgets.QApplication.instance()):
        sys.modules["PyQt6.sip"].delete(application)
