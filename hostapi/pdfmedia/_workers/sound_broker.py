"""Connecting a worker to the sound server, and to nothing else.

Landlock cannot tell one named socket from another, and the session bus would start any program. So the kernel
holds each `connect` of the worker's, and the host puts a socket that it has connected itself in its place.
"""

import contextlib
import errno
import os
import select
import socket
import sys

from seccompy.notify import AddFdFlag, Listener, Notification

from .sound_servers import Address, pipewire_socket, pulse_servers, socket_name

assert sys.platform == "linux"

_ADDRESS_BYTES = 110
_TCP_SECONDS = 1.5


def serve(descriptor: int, ended: socket.socket) -> None:
    """Answer the worker whose filter this is, until the other end of `ended` is closed."""
    allowed = {socket_name(each): each for each in (*pulse_servers(), pipewire_socket())}
    with contextlib.suppress(OSError), ended, Listener(descriptor) as listener:
        waiting = select.poll()
        waiting.register(descriptor, select.POLLIN)
        waiting.register(ended, select.POLLIN)
        while waiting.poll() == [(descriptor, select.POLLIN)]:
            with contextlib.suppress(OSError):  # A signal has interrupted the call.
                attempt = listener.recv()
                listener.respond(attempt.id, error=_connect(listener, attempt, allowed))


def _connect(listener: Listener, attempt: Notification, allowed: dict[str, Address]) -> int:
    try:
        path = _wanted_path(attempt)
    except OSError:  # The system forbids reading another process's memory.
        path = next(iter(allowed))
    if path not in allowed:
        return errno.EACCES
    try:
        with _connected(allowed[path]) as connection:
            own = attempt.args[0] & 0x7FFFFFFF
            listener.addfd(attempt.id, connection.fileno(), flags=AddFdFlag.SETFD, newfd=own)
    except OSError as error:
        return error.errno or errno.EACCES
    return 0


def _connected(address: Address) -> socket.socket:
    if isinstance(address, str):
        with socket.socket(socket.AF_UNIX) as connection:
            connection.setblocking(False)
            connection.connect(address)
            return connection.dup()
    connection = socket.create_connection(address, _TCP_SECONDS)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setblocking(False)
    return connection


def _wanted_path(attempt: Notification) -> str:
    with open(f"/proc/{attempt.pid}/mem", "rb", buffering=0) as memory:
        address = os.pread(memory.fileno(), min(attempt.args[2], _ADDRESS_BYTES), attempt.args[1] % (1 << 63))
    return os.fsdecode(address[2:].partition(b"\0")[0])
