"""What every studio has: servers that end with it, an environment that points at them, and a recording."""

import contextlib
import itertools
import os
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ..errors import UnavailableError
from ..plugin import ChildProcess, system_cure
from ._card import TONES

if TYPE_CHECKING:
    from numpy.typing import NDArray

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


class Rig:
    """The base of a studio. `programs` gives the Debian package of each program that it needs."""

    def __init__(self, programs: Mapping[str, str]) -> None:
        if missing := [program for program in programs if shutil.which(program) is None]:
            packages = " ".join(dict.fromkeys(programs[each] for each in missing))
            raise UnavailableError(f"The studio needs {', '.join(missing)}.", system_cure("them", apt=packages))
        self._heard, self._more = bytearray(), threading.Condition()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            self._stack = stack
            self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pdfmedia-studio-")))
            self._set(XDG_RUNTIME_DIR=str(self._folder))
            self._start()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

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

    def _start(self) -> None:
        raise NotImplementedError

    def _start_pulseaudio(self) -> "subprocess.Popen[bytes]":
        self._set(PULSE_SERVER=f"unix:{self._folder}/sound")
        server = self._serve(
            *("pulseaudio", "-n", "--exit-idle-time=-1", "--daemonize=no"),
            "--load=module-null-sink sink_name=studio norewinds=1",
            f"--load=module-native-protocol-unix auth-anonymous=1 socket={self._folder}/sound",
        )
        self._await(lambda: b"studio" in self._output("pactl", "list", "short", "sinks"), "The sound server")
        return server

    def _start_recording(self, sink: str = "studio") -> "subprocess.Popen[bytes]":
        ear = self._serve(
            *("parec", f"--device={sink}.monitor", "--latency-msec=30"),
            *("--format=s16le", f"--rate={_RATE}", "--channels=1"),
            "--property=channelmix.normalize=true",  # PipeWire then averages the channels, as PulseAudio does.
            stdout=subprocess.PIPE,
        )
        threading.Thread(target=self._listen, args=(ear,), name="studio-ear", daemon=True).start()
        self._hear_until(self.mark() + 1)
        return ear

    def _serve(self, *command: str, **options: Any) -> "subprocess.Popen[bytes]":
        child = ChildProcess(command, **options)
        self._stack.callback(child.close)
        self._stack.callback(self._end, child.process)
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

    @staticmethod
    def _output(*command: str) -> bytes:
        return subprocess.run(command, capture_output=True, timeout=_PATIENCE).stdout

    @staticmethod
    def _await(ready: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + _PATIENCE
        while not ready():
            if time.monotonic() > deadline:
                raise UnavailableError(f"{what} did not start.")
            time.sleep(0.02)

    @staticmethod
    def _end(process: "subprocess.Popen[bytes]") -> None:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(2)


def _nearest_tone(pitch: float) -> int | None:
    return next((second for second, tone in enumerate(TONES) if abs(tone - pitch) < 60), None)


def _put(name: str, value: str | None) -> None:
    os.environ.pop(name, None)
    os.environ.update({} if value is None else {name: value})
