"""An mpv process and its JSON protocol."""

import contextlib
import json
import queue
import socket
import threading
from collections.abc import Callable
from typing import Any

from pdfmedia.plugin import ChildProcess, PlayerError

_PATIENCE = 20.0


class Mpv:
    """`on_event` hears each of mpv's events on a thread of its own, and `{"event": "exit"}` last."""

    def __init__(self, options: list[str], on_event: Callable[[dict[str, Any]], None]) -> None:
        self._socket, theirs = socket.socketpair()
        with theirs:
            command = ["mpv", f"--input-ipc-client=fd://{theirs.fileno()}", *options]
            self._child = ChildProcess(command, pass_fds=[theirs.fileno()])
        self._replies: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._listen, args=(on_event,), daemon=True)
        self._thread.start()

    def call(self, *command: object) -> Any:
        """The reply's data, which is None for a property that has no value."""
        try:
            self._socket.sendall(json.dumps({"command": command}).encode() + b"\n")
            reply = self._replies.get(timeout=_PATIENCE)
        except (OSError, queue.Empty):
            raise PlayerError("mpv does not answer.") from None
        if reply["error"] not in ("success", "property unavailable"):
            raise PlayerError(f"mpv refused {command[0]}: {reply['error']}.")
        return reply.get("data")

    def close(self) -> None:
        self._child.close()
        self._thread.join()
        self._socket.close()

    def _listen(self, on_event: Callable[[dict[str, Any]], None]) -> None:
        with contextlib.suppress(OSError), self._socket.makefile(errors="replace") as lines:
            for message in map(json.loads, lines):
                (on_event if "event" in message else self._replies.put)(message)
        self._replies.put({"error": "it has exited"})
        on_event({"event": "exit"})
