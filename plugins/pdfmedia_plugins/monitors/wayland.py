"""A small client of Wayland's wire protocol, which needs no toolkit and no library of the system's."""

import contextlib
import itertools
import os
import socket
import struct
import sys
from collections.abc import Iterator
from typing import NamedTuple

_DISPLAY, _ERROR = 1, 0
_HEADER = struct.Struct("=II")


class Message(NamedTuple):
    """An event from the compositor."""

    sender: int
    opcode: int
    body: bytes

    def numbers(self, count: int, skip: int = 0) -> tuple[int, ...]:
        return struct.unpack_from(f"={count}i", self.body, 4 * skip)


class Compositor:
    """A connection to a compositor. Any failure is an OSError."""

    def __init__(self, connection: socket.socket) -> None:
        self._socket, self._ids = connection, itertools.count(_DISPLAY + 1)
        self._unread = b""
        self._registry = self.create(_DISPLAY, 1)
        self._offers = [each for each in self.round_trip() if each[:2] == (self._registry, 0)]

    def send(self, target: int, opcode: int, *arguments: int | bytes) -> None:
        body = b"".join(struct.pack("=I", each) if isinstance(each, int) else each for each in arguments)
        self._socket.sendall(_HEADER.pack(target, (_HEADER.size + len(body)) << 16 | opcode) + body)

    def create(
        self, target: int, opcode: int, *, before: tuple[int | bytes, ...] = (), after: tuple[int, ...] = ()
    ) -> int:
        """Send a request that makes an object, and give that object's id."""
        made = next(self._ids)
        self.send(target, opcode, *before, made, *after)
        return made

    def bind(self, interface: str, version: int = 1) -> list[int]:
        """An object for each global of this interface."""
        name = struct.pack("=I", len(interface) + 1) + interface.encode() + bytes(4 - len(interface) % 4)
        return [
            self.create(
                self._registry,
                0,
                before=(offer.body[:4], name, min(version, offer.numbers(1, 1 + len(name) // 4)[0])),
            )
            for offer in self._offers
            if offer.body[4:-4] == name
        ]

    def round_trip(self) -> list[Message]:
        """The events that all requests so far have caused."""
        callback, events = self.create(_DISPLAY, 0), []
        while (event := self._receive()).sender != callback:
            if event[:2] == (_DISPLAY, _ERROR):
                raise ConnectionError("The compositor refused a request.")
            events.append(event)
        return events

    def _receive(self) -> Message:
        sender, word = _HEADER.unpack(self._read(_HEADER.size))
        return Message(sender, word & 0xFFFF, self._read(max((word >> 16) - _HEADER.size, 0)))

    def _read(self, count: int) -> bytes:
        while len(self._unread) < count:
            if not (more := self._socket.recv(4096)):
                raise ConnectionError("The compositor closed the connection.")
            self._unread += more
        wanted, self._unread = self._unread[:count], self._unread[count:]
        return wanted


@contextlib.contextmanager
def connect(patience: float = 2) -> Iterator[Compositor]:
    """Connect to the compositor that WAYLAND_DISPLAY names. It has `patience` seconds for each answer."""
    name = os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "win32":
        raise ConnectionError("Windows has no Wayland.")
    if not name:
        raise ConnectionError("There is no Wayland display.")
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(patience)
        connection.connect(os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), name))
        yield Compositor(connection)
