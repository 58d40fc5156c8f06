"""Serving a source to a subprocess that can only open URLs, so that no file is written."""

import contextlib
import hmac
import os
import re
import secrets
import socket
import sys
import threading
from pathlib import Path

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.sources.base import Source

_PIECE = 256 << 10
_MOST_CONNECTIONS = 32
_REQUEST_SECONDS = 5.0
_CLOSE_SECONDS = 2.0


class LoopbackServer:
    """Answers range requests for `url`, which holds a secret. `error` keeps the source's first failure."""

    def __init__(self, source: Source) -> None:
        self._source, self._path = source, "/" + secrets.token_urlsafe(24)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._address = self._listener.getsockname()
        self._connections: dict[socket.socket, threading.Thread] = {}
        self._closed = False
        self.url = f"http://127.0.0.1:{self._address[1]}{self._path}"
        """What to give to the player."""
        self.error: PdfMediaError | None = None
        """Report it, since the player sees only a broken connection."""
        self._thread = threading.Thread(target=self._accept, name="pdfmedia-server", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stop serving. A second call does nothing."""
        if self._closed:
            return
        self._closed = True
        with contextlib.suppress(OSError):
            socket.create_connection(self._address, _CLOSE_SECONDS).close()  # Wakes accept() on any platform.
        self._thread.join(_CLOSE_SECONDS)
        self._listener.close()
        for connection, thread in list(self._connections.items()):
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
            thread.join(_CLOSE_SECONDS)

    def _accept(self) -> None:
        while not self._closed:
            try:
                connection, (_, port) = self._listener.accept()
            except OSError:
                return
            if (
                self._closed
                or len(self._connections) >= _MOST_CONNECTIONS
                or not _is_own_user(port, self._address[1])
            ):
                connection.close()
                continue
            thread = threading.Thread(
                target=self._serve, args=(connection,), name="pdfmedia-server", daemon=True
            )
            self._connections[connection] = thread
            thread.start()

    def _serve(self, connection: socket.socket) -> None:
        try:
            with connection:
                connection.settimeout(_REQUEST_SECONDS)
                request = b""
                while b"\r\n\r\n" not in request and len(request) < 8192 and (more := connection.recv(4096)):
                    request += more
                connection.settimeout(None)  # A paused player reads nothing for as long as it likes.
                self._answer(connection, request)
        except PdfMediaError as error:
            self.error = self.error or error
        except OSError:
            pass
        finally:
            del self._connections[connection]

    def _answer(self, connection: socket.socket, request: bytes) -> None:
        line = re.match(rb"GET (\S+) ", request)
        if not line or not hmac.compare_digest(line[1], self._path.encode()):
            connection.sendall(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
            return
        size = self._source.size()
        wanted = re.search(rb"\nrange: *bytes=(\d{1,19})-(\d{0,19})", request, re.IGNORECASE)
        at, end, head = 0, 1 << 63, "200 OK"
        if size is not None:
            at, end = (int(wanted[1]), min(int(wanted[2] or size) + 1, size)) if wanted else (0, size)
            if wanted and at < end:
                head = f"206 Partial Content\r\nContent-Range: bytes {at}-{end - 1}/{size}"
            elif wanted:
                head = f"416 Range Not Satisfiable\r\nContent-Range: bytes */{size}"
            head += f"\r\nAccept-Ranges: bytes\r\nContent-Length: {max(end - at, 0)}"
        connection.sendall(f"HTTP/1.1 {head}\r\nConnection: close\r\n\r\n".encode())
        while at < end and (piece := self._source.read_at(at, min(_PIECE, end - at))):
            connection.sendall(piece)
            at += len(piece)


def _is_own_user(client_port: int, server_port: int) -> bool:
    """The secret stands in a command line that other users can read. Linux tells whose a socket is."""
    if sys.platform != "linux":
        return True
    try:
        rows = [row.split() for row in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    except OSError:
        return True
    ends = f"{client_port:04X}", f"{server_port:04X}"
    return all(
        int(row[7]) == os.geteuid() for row in rows if (row[1][-4:], row[2][-4:]) == ends and row[3] == "01"
    )
