"""One worker process, from its start to its end."""

import contextlib
import os
import socket
import subprocess
import sys
import threading
from dataclasses import asdict
from typing import IO, Any

from .grants import Grants, Unconfined, environment
from .launch import NO_CONSOLE, Guard, python_command
from .output import LoggedOutput
from .shared_memory import SharedMemory

_PIPE_BYTES = 256 << 10


class WorkerProcess:
    """A worker's process and its pipes.

    Make it on a thread that lasts until `wait` returns, since Linux kills it when that thread ends.
    """

    def __init__(self, service: tuple[str, str | None], arguments: tuple[object, ...], grants: Grants) -> None:
        self._descriptors: socket.socket | None = None
        """Carries descriptors, which a pipe cannot."""
        self._resources = contextlib.ExitStack()
        with contextlib.ExitStack() as theirs:
            passed: list[int] = []
            if sys.platform != "win32":
                self._descriptors, other = socket.socketpair()
                theirs.enter_context(other)
                self._resources.enter_context(self._descriptors).setblocking(False)
                passed = [other.fileno()]
            command = python_command(
                "serve",
                service=service,
                arguments=arguments,
                grants=None if isinstance(grants, Unconfined) else asdict(grants),
                parent=os.getpid(),
                descriptors=passed[0] if passed else None,
            )
            process: subprocess.Popen[Any] = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                pass_fds=passed,
                env=environment(grants),
                cwd=os.path.abspath(os.sep),
                start_new_session=True,
                **NO_CONSOLE,
            )
        self._process, self._capping, self._is_cap_set = process, threading.Lock(), False
        self.memory_cap = grants.memory if sys.platform == "linux" and not isinstance(grants, Unconfined) else 0
        """The most bytes that it may allocate, or 0 if nothing holds it to any."""
        assert process.stdin and process.stdout and process.stderr
        self._resources.callback(LoggedOutput(process.stderr, process.pid).close)
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):  # So that a usual read's answer goes in one piece.
                fcntl.fcntl(process.stdin, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        self.input: IO[bytes] = process.stdin
        self.output: IO[bytes] = self._resources.enter_context(process.stdout)
        self._guard = None if sys.platform == "linux" else Guard(process.pid)

    def hand_over(self, shared: list[SharedMemory]) -> None:
        """Send each block's descriptor, ahead of the message that names the blocks."""
        if sys.platform != "win32" and self._descriptors:
            for memory in shared:
                socket.send_fds(self._descriptors, [b"."], [int(memory.handle)])

    def connect_to_sound(self) -> None:
        """Take the worker's seccomp listener, and answer on it from now on."""
        if sys.platform == "linux" and self._descriptors:
            from .sound_broker import serve

            listener = socket.recv_fds(self._descriptors, 1, 1)[1][0]
            ended, end = socket.socketpair()
            thread = threading.Thread(target=serve, args=(listener, ended), name="pdfmedia-worker", daemon=True)
            thread.start()
            self._resources.callback(thread.join)
            self._resources.enter_context(end)

    def raise_memory_cap(self, size: int) -> None:
        """Cap its memory within what its grants allow. A later call can only raise that cap."""
        with self._capping:
            is_wanted = size > self.memory_cap or not self._is_cap_set
            if sys.platform == "linux" and is_wanted and self._process.returncode is None:
                from .confine import cap_memory

                self.memory_cap, self._is_cap_set = cap_memory(self._process.pid, size) or self.memory_cap, True

    def kill(self) -> None:
        self._process.kill()

    def wait(self) -> int:
        """End it, release all but `input`, and return its exit status."""
        self.kill()
        if self._guard:
            self._guard.close()
        status = self._process.wait()
        self._resources.close()
        return status
