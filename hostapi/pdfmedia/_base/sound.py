"""Where a player's sound goes, and the ring in shared memory that carries it to the mixer."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .clock import RealClock

if TYPE_CHECKING:
    from typing_extensions import Buffer

RATE = 48000
PAIR_BYTES = 8
"""A pair is one sample for the left and one for the right. A position counts pairs from the clock's zero."""
RING_PAIRS = 2 * RATE
_HEADER_BYTES = 16
RING_BYTES = _HEADER_BYTES + RING_PAIRS * PAIR_BYTES

_MOST_AHEAD = RATE * 3 // 2
"""The rest of the ring holds what has just been heard, which the mixer may still be reading."""
_ROUNDING = RATE // 500
_UNTIMED_WAIT = RATE // 10


@dataclass(frozen=True, slots=True)
class SoundDevice:
    """A loudspeaker, a pair of headphones, or any other place where the system can play sound."""

    id: str
    """For `Host.sound_device`. It lasts from one run to the next, so it can be stored."""
    name: str
    """To show to the user."""


class SoundOutput:
    """Where one clip's sound goes. This base discards it. Any thread may use it."""

    RATE: ClassVar[int] = RATE
    """Samples a second, for each of the two channels."""
    AHEAD: ClassVar[float] = 1.0
    """How many seconds before its time a sample may be written. Stay at least half as far ahead."""

    def write(self, samples: "Buffer", when: float | None = None) -> None:
        """Hand over 32-bit floats from -1 to 1, left and right in turn. It never waits.

        `when` is the time on the clock at which the first is to be heard. None puts them straight after the
        last write, and so does a time within 2 ms of that. With no last write, None is 0.1 s from now.
        Samples whose time has passed are dropped, and samples replace any that had the same time.
        """

    def clear(self) -> None:
        """Drop all that has not been heard. The sound fades out within 0.1 s."""


class Ring:
    """One clip's samples in shared memory. Each lies where its position says, so the reader changes nothing."""

    def __init__(self, memory: memoryview) -> None:
        self._header = memory[:_HEADER_BYTES].cast("q")
        self._data = memory[_HEADER_BYTES:RING_BYTES]

    @property
    def end(self) -> int:
        """The position after the last pair. The ring holds the `RING_PAIRS` before it."""
        return self._header[0]

    @end.setter
    def end(self, position: int) -> None:
        self._header[0] = position

    @property
    def revision(self) -> int:
        """It changes when samples have been dropped or replaced."""
        return self._header[1]

    def revise(self) -> None:
        self._header[1] = (self._header[1] + 1) % (1 << 32)

    def parts(self, position: int, count: int) -> tuple[memoryview, memoryview]:
        """The bytes of at most `RING_PAIRS` pairs: those before the ring's edge, and those after."""
        start, size = position % RING_PAIRS * PAIR_BYTES, count * PAIR_BYTES
        first = self._data[start : start + size]
        return first, self._data[: size - len(first)]


class RingOutput(SoundOutput):
    """An output into a ring of `RING_BYTES`. It needs only the memory, so a confined worker can make one."""

    def __init__(self, memory: memoryview, now: Callable[[], float] = RealClock().now) -> None:  # noqa: B008
        self._ring, self._now = Ring(memory), now
        self._lock = threading.Lock()
        self._next: int | None = None

    def write(self, samples: "Buffer", when: float | None = None) -> None:
        data = _as_bytes(samples)
        with self._lock:
            now = round(self._now() * RATE)
            position = self._place(when, now)
            self._next = position + len(data) // PAIR_BYTES
            start, end = max(position, now), min(self._next, now + _MOST_AHEAD)
            if start < end:
                self._store(start, end, data[(start - position) * PAIR_BYTES : (end - position) * PAIR_BYTES])

    def clear(self) -> None:
        with self._lock:
            self._next = None
            if self._ring.end > (now := round(self._now() * RATE)):
                old_end, self._ring.end = self._ring.end, now
                self._silence(now, old_end)  # Or they would pass for the samples of a lap ago.
                self._ring.revise()

    def _place(self, when: float | None, now: int) -> int:
        if when is None:
            return now + _UNTIMED_WAIT if self._next is None else self._next
        position = round(when * RATE)
        return self._next if self._next is not None and abs(position - self._next) <= _ROUNDING else position

    def _store(self, start: int, end: int, data: memoryview) -> None:
        """The header changes last, since the mixer reads at any moment."""
        old_end = self._ring.end
        if old_end:  # A new ring is silent already.
            self._silence(old_end, start)
        first, second = self._ring.parts(start, end - start)
        first[:], second[:] = data[: len(first)], data[len(first) :]
        self._ring.end = max(end, old_end)
        if start < old_end:
            self._ring.revise()

    def _silence(self, start: int, end: int) -> None:
        if start < end:
            for part in self._ring.parts(start, min(end - start, RING_PAIRS)):
                part[:] = bytes(len(part))


def _as_bytes(samples: "Buffer") -> memoryview:
    view = memoryview(samples)
    if view.format.lstrip("@=<") not in ("f", "B", "b", "c"):
        raise ValueError(
            f"Samples must be 32-bit floats or their bytes, and these have the format {view.format!r}."
        )
    if view.nbytes % PAIR_BYTES or (view.ndim == 2 and view.shape and view.shape[0] > 1 and view.shape[1] != 2):
        raise ValueError("Samples must come in pairs, of one for the left and one for the right.")
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
