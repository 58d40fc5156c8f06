"""Windows, macOS, and Linux with no sound server, through miniaudio."""

import sys
import threading
from collections.abc import Generator
from typing import Any

from pdfmedia_core.cures import extra_cure

from .._base.clock import RealClock
from .._base.sound import PAIR_BYTES, RATE, RING_BYTES, RING_PAIRS, Ring
from .timing import StreamTiming

_PERIOD_MILLISECONDS, _PERIODS = 20, 3
_DELAY = _PERIOD_MILLISECONDS * _PERIODS / 1000
"""miniaudio does not tell the device's delay, so the length of its buffer stands for it."""
_SYSTEMS = {"win32": ("WASAPI", "DSOUND", "WINMM"), "darwin": ("COREAUDIO",)}
_OTHER_SYSTEMS = "ALSA", "JACK", "SNDIO", "AUDIO4", "OSS"
_RETRY_SECONDS = 1.0
_DEAD_SECONDS = 2.0

_now = RealClock().now


class PortableStream:
    """A queue in this process, from which miniaudio's thread copies a period at a time."""

    def __init__(self) -> None:
        self.timing = StreamTiming()
        self._queue = Ring(memoryview(bytearray(RING_BYTES)))
        self._taken = 0, _now()
        """How many pairs the device has taken, and when it last did."""

    @property
    def is_dead(self) -> bool:
        return _now() - self._taken[1] > _DEAD_SECONDS

    def write(self, index: int, samples: bytes) -> None:
        count = min(len(samples) // PAIR_BYTES, RING_PAIRS)
        first, second = self._queue.parts(index, count)
        first[:], second[:] = samples[: len(first)], samples[len(first) : count * PAIR_BYTES]

    def measure(self) -> None:
        index, when = self._taken
        # The first periods fill the device's buffer at once, and say nothing of its pace.
        if index > _DELAY * RATE and when > self.timing.measured_at:
            self.timing.note(when, index, _DELAY)

    def periods(self) -> Generator[bytes, int, None]:
        count = yield b""
        while True:
            index = self._taken[0]
            parts = self._queue.parts(index, count)
            samples = b"".join(parts)
            for part in parts:  # Or it would be heard again if the mixer were held up.
                part[:] = bytes(len(part))
            self._taken = index + count, _now()
            count = yield samples


class PortableBackend:
    """The device is open only while it plays, since ALSA may have to keep other programs from it."""

    def __init__(self, name: str) -> None:
        self._name, self._interrupted = name, threading.Event()
        self._playing: Any = None
        self._stream: PortableStream | None = None
        self._chosen: str | None = None
        self._is_on_chosen, self._retry_at = True, 0.0
        self._devices: dict[str, str] | None = None
        self.problem = ""
        try:
            import miniaudio
        except ImportError:
            miniaudio = None
            self.problem = f"There is no sound device without miniaudio. {extra_cure('builtin')}"
        self._miniaudio = miniaudio
        names = _SYSTEMS.get(sys.platform, _OTHER_SYSTEMS)
        self._systems = [miniaudio.Backend[each] for each in names] if miniaudio else []

    @property
    def devices(self) -> dict[str, str]:
        if self._devices is None:
            self._devices = {name: name for name in self._list()}
        return self._devices

    def play(self, device: str | None) -> PortableStream | None:
        if device != self._chosen or (self._stream and self._stream.is_dead):
            self.rest()
        if self._miniaudio and _now() >= self._retry_at:
            if not self._stream:
                self._open(device)
            elif not self._is_on_chosen and device in self._list():
                self.rest()
                self._open(device)
            self._retry_at = _now() + _RETRY_SECONDS
        return self._stream

    def rest(self) -> None:
        if self._playing:
            self._playing.close()
        self._playing, self._stream, self._retry_at = None, None, 0.0

    def look_for_devices(self) -> None:
        self._devices = None

    def wait(self, seconds: float | None) -> None:
        self._interrupted.wait(seconds)
        self._interrupted.clear()

    def interrupt(self) -> None:
        self._interrupted.set()

    def close(self) -> None:
        self.rest()

    def _list(self) -> dict[str, Any]:
        """miniaudio's handle for each device, by its name. Its own listing fails if any one device is busy."""
        if not self._miniaudio:
            return {}
        ffi, lib, found = self._miniaudio.ffi, self._miniaudio.lib, {}
        context, infos, count = ffi.new("ma_context *"), ffi.new("ma_device_info **"), ffi.new("ma_uint32 *")
        systems = ffi.new("ma_backend[]", [each.value for each in self._systems])
        if lib.ma_context_init(systems, len(systems), ffi.NULL, context) == lib.MA_SUCCESS:
            if lib.ma_context_get_devices(context, infos, count, ffi.NULL, ffi.NULL) == lib.MA_SUCCESS:
                for info in (infos[0][number] for number in range(count[0])):
                    found[ffi.string(info.name).decode(errors="replace")] = ffi.new("ma_device_id *", info.id)
            lib.ma_context_uninit(context)
        return found

    def _open(self, device: str | None) -> None:
        handle = self._list().get(device) if device else None
        self._chosen, self._is_on_chosen = device, not device or handle is not None
        if (handle is not None and self._start(handle)) or self._start(None):
            self.problem = ""
        else:
            self.problem = "There is no sound device. Connect one, or close the program that holds it."

    def _start(self, handle: Any) -> bool:
        miniaudio, stream = self._miniaudio, PortableStream()
        periods = stream.periods()
        next(periods)
        try:
            self._playing = miniaudio.PlaybackDevice(
                miniaudio.SampleFormat.FLOAT32,
                2,
                RATE,
                buffersize_msec=_PERIOD_MILLISECONDS,
                device_id=handle,
                callback_periods=_PERIODS,
                backends=self._systems,
                app_name=self._name,
            )
            self._playing.start(periods)
        except miniaudio.MiniaudioError:
            self.rest()
            return False
        self._stream = stream
        return True
