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

from .grants import sound_sockets

assert sys.platform == "linux"

_ADDRESS_BYTES = 110


def serve(descriptor: int, ended: socket.socket) -> None:
    """Answer the worker whose filter this is, until the other end of `ended` is closed."""
    allowed = sound_sockets()
    with contextlib.suppress(OSError), ended, Listener(descriptor) as listener:
        waiting = select.poll()
        waiting.register(descriptor, select.POLLIN)
        waiting.register(ended, select.POLLIN)
        while waiting.poll() == [(descriptor, select.POLLIN)]:
            with contextlib.suppress(OSError):  # A signal has interrupted the call.
                attempt = listener.recv()
                listener.respond(attempt.id, error=_connect(listener, attempt, allowed))


def _connect(listener: Listener, attempt: Notification, allowed: list[str]) -> int:
    try:
        path = _wanted_path(attempt)
    except OSError:  # The system forbids reading another process's memory.
        path = allowed[0]
    if path not in allowed:
        return errno.EACCES
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.setblocking(False)
            connection.connect(path)
            own = attempt.args[0] & 0x7FFFFFFF
            listener.addfd(attempt.id, connection.fileno(), flags=AddFdFlag.SETFD, newfd=own)
    except OSError as error:
        return error.errno or errno.EACCES
    return 0


def _wanted_path(attempt: Notification) -> str:
    with open(f"/proc/{attempt.pid}/mem", "rb", buffering=0) as memory:
        address = os.pread(memory.fileno(), min(attempt.args[2], _ADDRESS_BYTES), attempt.args[1] % (1 << 63))
    return os.fsdecode(address[2:].partition(b"\0")[0])
