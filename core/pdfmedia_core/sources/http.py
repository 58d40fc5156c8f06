"""Media on a web server, read with range requests."""

import contextlib
import functools
import http.client
import re
import socket
import threading
import urllib.error
import urllib.request
import weakref
from collections.abc import Iterator
from typing import Any

from .. import limits
from ..errors import SourceError
from ..text import printable, quoted
from .blocks import BlockSource, Cursor

_NEAR_BLOCKS = 4
"""Reading on through this many blocks is cheaper than a new request."""


class HttpSource(BlockSource):
    """Streams an http or https URL. Nothing outlives the source, so every play fetches afresh."""

    block_size = 32 << 10

    def __init__(self, url: str, *, volatile: bool = False) -> None:
        super().__init__()
        self._url, self._timeout = url, limits.NETWORK_SECONDS
        self._headers = {"User-Agent": "pdfmedia"} | ({"Cache-Control": "no-cache"} if volatile else {})
        self._ranges = False
        self._sockets: weakref.WeakSet[socket.socket] = weakref.WeakSet()
        self._watching = threading.Lock()
        self._opener = urllib.request.OpenerDirector()
        for handler in (
            urllib.request.ProxyHandler(),
            urllib.request.UnknownHandler(),
            urllib.request.HTTPDefaultErrorHandler(),
            urllib.request.HTTPErrorProcessor(),
            _Redirects(),
            _Connector(self),
        ):
            self._opener.add_handler(handler)

    def size(self) -> int | None:
        if self._length is None:
            self.read_at(0, 1)
        return self._length

    def close(self) -> None:
        self._closed = True
        with self._watching:
            connections = list(self._sockets)
        for connection in connections:
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        super().close()

    def watch(self, connection: socket.socket) -> None:
        """Note a socket, so that closing can end a read that waits on it."""
        with self._watching:
            self._sockets.add(connection)
        self._check_open()

    def _entry_before(self, index: int) -> int:
        near = (at for at in self._cursors if index - _NEAR_BLOCKS <= at <= index)
        return max(near, default=index) if self._ranges else 0

    def _blocks_from(self, index: int) -> Cursor:
        at = index * self.block_size
        with self._explained():
            request = urllib.request.Request(self._url, headers=self._headers | {"Range": f"bytes={at}-"})
            response = self._opener.open(request, timeout=self._timeout)
        with response, self._explained():
            served = self._read_headers(response, at)
            while block := response.read(self.block_size):
                at += len(block)
                if len(block) < self.block_size:
                    break
                yield block
            self._check_open()
            if served is not None and at < served:
                raise SourceError(f"The server of {quoted(self._url)} broke off after {at} bytes.")
            yield block

    def _read_headers(self, response: http.client.HTTPResponse, at: int) -> int | None:
        """Learn the length and whether ranges work; return the length."""
        served = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
        self._ranges = response.status == 206 and served is not None
        if (int(served[1]) if served and self._ranges else 0) != at:
            raise SourceError(f"The server of {quoted(self._url)} sent another range than was asked for.")
        length = int(served[2]) if served and self._ranges else response.length
        self._length = self._length if length is None else length
        return length

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except urllib.error.HTTPError as error:
            error.close()
            raise SourceError(f"The server of {quoted(self._url)} answered with status {error.code}.") from None
        except (OSError, ValueError, http.client.HTTPException) as error:
            self._check_open()
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            if isinstance(cause, TimeoutError):
                cause = f"the server was silent for {self._timeout:g} seconds"
            raise SourceError(f"{quoted(self._url)} cannot be fetched: {printable(str(cause), 200)}.") from None


class _Redirects(urllib.request.HTTPRedirectHandler):
    max_repeats = limits.REDIRECTS + 1  # So that a loop meets our limit, which has the clearer message.

    def redirect_request(self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> Any:
        fp.close()  # The body of a redirection may never end.
        hops = sum(getattr(req, "redirect_dict", {}).values())
        if hops >= limits.REDIRECTS:
            raise SourceError(f"The server redirects more often than the limit of {limits.REDIRECTS}.")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


class _Connector(urllib.request.AbstractHTTPHandler):
    """Opens http and https alone, and shows each socket to the source."""

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def __init__(self, source: HttpSource) -> None:
        super().__init__()
        self._source = weakref.proxy(source)

    def http_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(functools.partial(self._connect, http.client.HTTPConnection), request)

    def https_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(functools.partial(self._connect, http.client.HTTPSConnection), request)

    def _connect(
        self, kind: type[http.client.HTTPConnection], host: str, **options: Any
    ) -> http.client.HTTPConnection:
        source = self._source

        class Watched(kind):  # type: ignore[valid-type,misc]
            def connect(self) -> None:
                with contextlib.ExitStack() as twins:
                    self._create_connection = functools.partial(_dial, source, twins)
                    super().connect()
                    source.watch(self.sock)

        return Watched(host, **options)


def _dial(
    source: HttpSource, twins: contextlib.ExitStack, address: tuple[str, int], timeout: float, _local: object
) -> socket.socket:
    """Connect so that closing the source ends the wait.

    TLS takes the socket away for its handshake, so the source watches a duplicate until that is over.
    """
    failure = OSError("the name has no address")
    for family, kind, protocol, _, place in socket.getaddrinfo(*address, type=socket.SOCK_STREAM):
        with contextlib.ExitStack() as unless_connected:
            try:
                connection = unless_connected.enter_context(socket.socket(family, kind, protocol))
                connection.settimeout(timeout)
                twin = twins.enter_context(connection.dup())
                source.watch(twin)
                connection.connect(place)
                source.watch(twin)
            except OSError as error:
                failure = error
            else:
                unless_connected.pop_all()
                return connection
    raise failure
