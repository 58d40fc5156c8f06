"""Media on a web server, read with range requests that go on where a connection broke off."""

import contextlib
import http.client
import socket
import ssl
import time
from collections.abc import Generator

import urllib3

from .. import limits
from ..errors import LimitError, PdfMediaError, SourceError
from ..text import printable, quoted
from .blocks import BlockSource, Cursor
from .http_client import HttpClient
from .http_reply import Reply
from .sockets import Sockets

_NEAR_BLOCKS = 4
"""Reading on through this many blocks is cheaper than a new request."""
_TURN_BLOCKS = 16
"""What a request fetches at least where readers must take turns at one connection."""
_PROGRESS = 512
"""A reply that brings fewer new bytes counts as a failed try."""
_LEAST_PATIENCE = 0.3
_FIRST_PAUSE = 0.1
_BUSY = (408, 429, 502, 503, 504)
_ENCODINGS = ("", "gzip", "x-gzip", "deflate")
_NETWORK_ERRORS = (OSError, ValueError, http.client.HTTPException, urllib3.exceptions.HTTPError)


class _Setback(SourceError):
    """A failure that another try may get past, after `wait` seconds if the server asks for that."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait


class HttpSource(BlockSource):
    """Streams an http or https URL. Nothing outlives the source, so every play fetches afresh."""

    block_size = 32 << 10

    def __init__(self, url: str, *, volatile: bool = False) -> None:
        super().__init__()
        self._server, self._url = f"The server of {quoted(url)}", quoted(url)
        self._headers = {"User-Agent": "pdfmedia", "Accept-Encoding": "identity"}
        self._headers |= {"Cache-Control": "no-cache"} if volatile else {}
        self._sockets = Sockets()
        self._client = HttpClient(url, self._sockets)
        self._first: Reply | None = None
        self._head = b""
        self._ranges = self._encoded = False
        self._patience = limits.NETWORK_SECONDS
        """How long a request may wait before the open ones are suspected of holding it up."""
        self._failure: PdfMediaError | None = None

    def read_at(self, offset: int, count: int) -> bytes:
        self.size()  # The reply for the first bytes tells how the others can be had.
        return super().read_at(offset, count)

    def size(self) -> int | None:
        if self._first is None:
            super().read_at(0, 1)
        return self._length

    def close(self) -> None:
        self._sockets.close()
        super().close()
        self._client.close_idle()

    def _entry_before(self, index: int) -> int:
        near = (at for at in self._cursors if index - _NEAR_BLOCKS <= at <= index)
        return max(near, default=index) if self._ranges else 0

    def _blocks_from(self, index: int) -> Cursor:
        if self._failure:  # Players read again after an error, which would multiply the tries.
            raise self._failure
        pending = bytearray()
        try:
            with contextlib.closing(self._bytes_from(index * self.block_size)) as pieces:
                for piece in pieces:
                    pending += piece
                    while len(pending) >= self.block_size:
                        yield bytes(pending[: self.block_size])
                        del pending[: self.block_size]
        except PdfMediaError as error:
            self._failure = error
            raise
        yield bytes(pending)

    def _bytes_from(self, at: int) -> Generator[bytes, None, None]:
        """The rest of the file, over as many requests as it takes."""
        failures, waited = 0, 0.0
        while self._length is None or at < self._length:
            began = at
            try:
                with contextlib.closing(self._one_reply(at)) as pieces:
                    for piece in pieces:
                        at += len(piece)
                        yield piece
                setback = _Setback(f"{self._server} sends next to nothing after {at} bytes.")
            except _Setback as error:
                setback = error
            if at - began >= _PROGRESS or (self._length is not None and at >= self._length):
                failures, waited = 0, 0.0
                continue
            failures += 1
            wait = _FIRST_PAUSE * (2 ** (failures - 1) - 1) if setback.wait is None else setback.wait
            waited += wait
            if failures >= limits.NETWORK_TRIES:
                raise SourceError(f"{setback} The limit of {limits.NETWORK_TRIES} tries is reached.")
            if waited > limits.RETRY_SECONDS:
                raise SourceError(f"{setback} It asks for a wait past the limit of {limits.RETRY_SECONDS:g} s.")
            self._sockets.pause(wait)

    def _one_reply(self, wanted: int) -> Generator[bytes, None, None]:
        response = self._ask_beside_others(wanted)
        with contextlib.closing(response):
            reply = self._accept(response, wanted)
            at = reply.start
            try:
                while response.status != 416 and (piece := response.read1(self.block_size, True)):
                    self._check_piece(piece, at, reply)
                    at += len(piece)
                    if at > wanted:
                        yield piece[max(wanted - at, -len(piece)) :]
            except _NETWORK_ERRORS as error:
                self._sockets.check_open()
                if isinstance(error, urllib3.exceptions.DecodeError):
                    raise SourceError(f"{self._server} sent damaged {reply.encoding} data.") from None
                if _is_silence(error) and at - wanted < _PROGRESS:
                    raise self._explained(error) from None
                raise _Setback(f"{self._server} broke off after {max(at, wanted)} bytes.") from None
        self._sockets.check_open()
        if response.status == 416 and reply.total is None:
            self._length = wanted
        elif self._length is None and not reply.partial:
            self._length = at

    def _ask_beside_others(self, at: int) -> urllib3.BaseHTTPResponse:
        """A server that takes one connection at a time refuses a second, or leaves it waiting."""
        if self._cursors and not self._blocks_ahead:
            try:
                return self._ask(at, self._patience)
            except SourceError as error:
                self._sockets.check_open()
                self._blocks_ahead = _TURN_BLOCKS
                self._close_cursors()
                self._client.close_idle()
                if isinstance(error, _Setback) and error.wait:
                    raise
        self._close_cursors()
        return self._ask(at, limits.NETWORK_SECONDS)

    def _ask(self, at: int, timeout: float) -> urllib3.BaseHTTPResponse:
        headers = self._headers | ({} if self._encoded else {"Range": f"bytes={at}-"})
        if self._first and self._first.condition and not self._encoded:
            headers["If-Range"] = self._first.condition
        began = time.monotonic()
        try:
            response = self._client.get(headers, timeout)
        except _NETWORK_ERRORS as error:
            self._sockets.check_open()
            raise self._explained(error) from None
        self._patience = min(_LEAST_PATIENCE + 3 * (time.monotonic() - began), limits.NETWORK_SECONDS)
        if response.status not in (200, 206, 416):
            response.close()
            raise self._refusal(response)
        if response.status == 206 and not self._encoded and Reply.of(response).encoding:
            response.close()  # Servers disagree on whether such a range counts bytes before or after packing.
            self._encoded = True
            return self._ask(at, timeout)
        return response

    def _accept(self, response: urllib3.BaseHTTPResponse, wanted: int) -> Reply:
        reply = Reply.of(response)
        if self._first and self._first.is_other_file(reply):
            raise self._changed()
        if reply.encoding not in _ENCODINGS:
            raise SourceError(f"{self._server} packs it as {quoted(reply.encoding)}, which was not asked for.")
        if reply.start > wanted or (response.status == 416 and (reply.total or 0) > wanted):
            raise SourceError(f"{self._server} sent another range than was asked for.")
        if self._first is None:
            self._first = reply
        # Some servers that have ranges answer whole when the range is the whole.
        self._ranges = not reply.encoding and (reply.partial or self._first.partial or not wanted)
        if reply.total is not None:
            self._length = reply.total
        return reply

    def _check_piece(self, piece: bytes, at: int, reply: Reply) -> None:
        """The first bytes tell of a change where the server gives neither a tag nor a date."""
        known = self._head[at : at + len(piece)]
        if known[: len(piece)] != piece[: len(known)]:
            raise self._changed()
        if at <= len(self._head) < self.block_size:
            self._head += piece[len(known) :]
        if reply.encoding and at > limits.INFLATED_BYTES:
            raise LimitError(f"{self._url} inflates past the limit of {limits.INFLATED_BYTES >> 20} MB.")

    def _changed(self) -> SourceError:
        return SourceError(f"{self._url} changed on the server while it was being read. Start it again.")

    def _refusal(self, response: urllib3.BaseHTTPResponse) -> SourceError:
        message = f"{self._server} answered with status {response.status}."
        if response.status == 412:
            return self._changed()
        if response.status == 401:
            return SourceError(f"{message} The user name and password are missing or wrong.")
        if response.status not in _BUSY:
            return SourceError(message)
        with contextlib.suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
            return _Setback(message, urllib3.Retry().get_retry_after(response))
        return _Setback(message)

    def _explained(self, error: BaseException) -> SourceError:
        """Only a broken connection, or one that worked before, is worth another try."""
        through = " through the proxy" if isinstance(error, urllib3.exceptions.ProxyError) else ""
        failed, cause = f"{self._url} cannot be fetched{through}", _root(error)
        if _is_silence(error):
            return SourceError(f"{failed}: the server was silent for {limits.NETWORK_SECONDS:g} seconds.")
        if isinstance(cause, socket.gaierror):
            message = f"{failed}: the host's name was not found."
        else:
            message = f"{failed}: {printable(str(getattr(cause, 'strerror', None) or cause), 200).rstrip('.')}."
        broken = isinstance(cause, ConnectionResetError | BrokenPipeError | ssl.SSLEOFError)
        return _Setback(message) if broken or self._first else SourceError(message)


def _root(error: BaseException) -> BaseException:
    """urllib3 wraps what the system said in errors of its own."""
    while isinstance(error, urllib3.exceptions.HTTPError):
        inner = next((each for each in error.args if isinstance(each, Exception)), error.__cause__)
        if inner is None:
            break
        error = inner
    return error


def _is_silence(error: BaseException) -> bool:
    return isinstance(_root(error), TimeoutError | urllib3.exceptions.ReadTimeoutError)
