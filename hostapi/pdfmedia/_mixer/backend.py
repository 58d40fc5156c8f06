"""What the mixer needs of a sound system."""

from typing import Protocol

from .timing import StreamTiming

QUEUE_SECONDS = 0.5
"""How much is written ahead of the device. The mixer can be held up for half as long without a hole."""


class SoundStream(Protocol):
    """A queue that the device reads from. What it has not yet taken can be written over."""

    timing: StreamTiming

    def write(self, index: int, samples: bytes) -> None:
        """Put pairs at this index."""

    def measure(self) -> None:
        """Have `timing` brought up to date soon."""


class Backend(Protocol):
    """One sound system, which finds its way back after a failure. Only `interrupt` is for other threads."""

    @property
    def devices(self) -> dict[str, str] | None:
        """The name of each device by its id, or None while that is being found out."""

    @property
    def problem(self) -> str:
        """Why nothing can be heard, and the cure. Empty while there is hope."""

    def play(self, device: str | None) -> SoundStream | None:
        """Work towards a running stream on this device, or else the default, and give it once it runs."""

    def rest(self) -> None:
        """Let the device sleep."""

    def look_for_devices(self) -> None:
        """Bring `devices` up to date."""

    def wait(self, seconds: float | None) -> None:
        """Sleep until there is news, or `interrupt` is called, or this long has passed."""

    def interrupt(self) -> None:
        """End the present `wait`, or else the next."""

    def close(self) -> None:
        """Let go of the device and the server."""
