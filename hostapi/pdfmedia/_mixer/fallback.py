"""The choice between a sound server and the device itself."""

import contextlib
import sys

from .backend import Backend, SoundStream
from .portable import PortableBackend
from .pulse import PulseBackend


def find_backend(name: str) -> Backend:
    if sys.platform not in ("win32", "darwin"):
        with contextlib.suppress(OSError):
            return _ServerFirst(PulseBackend(name), name)
    return PortableBackend(name)


class _ServerFirst:
    """A backend that plays without the server only until one has answered."""

    def __init__(self, server: PulseBackend, name: str) -> None:
        self._server, self._name = server, name
        self._direct: PortableBackend | None = None

    @property
    def devices(self) -> dict[str, str] | None:
        return (self._direct or self._server).devices

    @property
    def problem(self) -> str:
        return (self._direct or self._server).problem

    def play(self, device: str | None) -> SoundStream | None:
        stream = self._server.play(device)
        self._choose()
        return self._direct.play(device) if self._direct else stream

    def rest(self) -> None:
        (self._direct or self._server).rest()

    def look_for_devices(self) -> None:
        self._server.look_for_devices()
        if self._direct:
            self._direct.look_for_devices()
        self._choose()

    def wait(self, seconds: float | None) -> None:
        self._server.wait(seconds)
        self._choose()

    def interrupt(self) -> None:
        self._server.interrupt()

    def close(self) -> None:
        self._server.close()
        if self._direct:
            self._direct.close()

    def _choose(self) -> None:
        if self._server.has_answered and self._direct:
            self._direct.close()
            self._direct = None
        elif self._server.problem and not (self._server.has_answered or self._direct):
            self._direct = PortableBackend(self._name)
