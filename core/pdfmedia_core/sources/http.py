"""Media on a web server, read with range requests that go on where a connection broke off."""

import contextlib
import http.client
import threading
import time
import weakref
from collections.abc import Generator
from urllib.parse import urlsplit

import urllib3

from .. import limits
from ..errors import LimitError, PdfMediaError, SourceError
from ..text import quoted
from .blocks import PAST_ANY_END, BlockSource, Cursor
from .containers import index_comes_last
from .http_client import HttpClient
from .http_failures import NotFound, Setback, changed, explained, is_silence, refusal
from .http_reply import Reply
from .sockets import Sockets

_NEAR_BLOCKS = 4
"""Reading on through this many blocks is cheaper than a new request."""
_TURN_BLOCKS = 16
"""What a request fetches at least where readers must take turns at one connection."""
_PROGRESS = 512
"""A reply that brings fewer new bytes counts as a failed try."""
_LEAST_PATIENCE, _FIRST_PATIENCE = 0.3, 2.0
"""Seconds for which a request waits before open connections are suspected of holding it up."""
_FIRST_PAUSE = 0.1
_ENCODINGS = ("", "gzip", "x-gzip", "deflate")
_NETWORK_ERRORS = (OSError, ValueError, http.client.HTTPException, urllib3.exceptions.HTTPError)

_open_sources: "weakref.WeakKeyDictionary[HttpSource, str]" = weakref.WeakKeyDictionary()
"""Each with its server, which may take only one connection from us all."""
_registering = threading.Lock()


class HttpSource(BlockSource):
    """Streams an http or https URL. Nothing outlives the source, so every play fetches afresh."""

    block_size = 32 << 10

    def __init__(self, url: str, *, volatile: bool = False) -> None:
        super().__init__()
        self._server, self._url = f"The server of {quoted(url)}", url
        self._headers = {"User-Agent": "pdfmedia", "Accept-Encoding": "identity"}
        self._headers |= {"Cache-Control": "no-cache"} if volatile else {}
        self._sockets = Sockets()
        self._client = HttpClient(url, self._sockets)
        self._first: Reply | None = None
        self._head = b""
        self._ranges = self._encoded = False
        self._patience = _FIRST_PATIENCE
        self._failure: PdfMediaError | None = None
        self._address = urlsplit(url).netloc.rpartition("@")[2]
        with _registering:
            _open_sources[self] = self._address

    def read_at(self, offset: int, count: int) -> bytes:
        if self._first is None:  # The reply for the first bytes tells how the others can be had.
            self._read_in_turn(0, 1)
        return self._read_in_turn(offset, count)

    def size(self) -> int | None:
        """Unless the server tells it, it is measured only for a movie that cannot start without its end."""
        self.read_at(0, 0)
        if self._length is None and self._first and not self._first.partial and index_comes_last(self):
            self.read_at(PAST_ANY_END, 1)
        return self._length

    def close(self) -> None:
        with _registering:
            _open_sources.pop(self, None)
        self._sockets.close()
        super().close()
        self._client.close_idle()

    @property
    def url(self) -> str:
        """Where the bytes come from, after any redirection so far."""
        return self._client.url

    def share_session(self, other: "HttpSource") -> None:
        """Before the first read: use what a source of the same clip has learnt, such as cookies."""
        if self._address == other._address:  # noqa: SLF001
            self._blocks_ahead = other._blocks_ahead  # noqa: SLF001
        self._client.share_session(other._client)  # noqa: SLF001

    def make_way(self) -> None:
        """Give up the connections now, or after the read that is using them, and take turns from then on."""
        self._blocks_ahead = _TURN_BLOCKS
        if self._producing.acquire(blocking=False):
            try:
                self._hang_up()
            finally:
                self._producing.release()

    def _hang_up(self) -> None:
        self._close_cursors()
        self._client.close_idle()

    def _neighbours(self) -> list["HttpSource"]:
        with _registering:
            return [
                each for each, address in _open_sources.items() if address == self._address and each is not self
            ]

    def _read_in_turn(self, offset: int, count: int) -> bytes:
        data = super().read_at(offset, count)
        if self._blocks_ahead and self._ranges and self._neighbours():
            self.make_way()
        return data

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
                setback = Setback(f"{self._server} sends next to nothing after {at} bytes.")
            except Setback as error:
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
                if is_silence(error) and at - wanted < _PROGRESS:
                    raise explained(self._url, error, worked_before=self._first is not None) from None
                raise Setback(f"{self._server} broke off after {max(at, wanted)} bytes.") from None
        self._sockets.check_open()
        if response.status == 416 and reply.total is None:
            self._length = wanted
        elif self._length is None and not reply.partial:
            self._length = at

    def _ask_beside_others(self, at: int) -> urllib3.BaseHTTPResponse:
        """A server that takes one connection at a time refuses a second, or leaves it waiting."""
        if not self._blocks_ahead and (self._cursors or self._neighbours()):
            try:
                return self._ask(at, min(self._patience, limits.NETWORK_SECONDS))
            except SourceError as error:
                self._sockets.check_open()
                if isinstance(error, NotFound):
                    raise
                self._blocks_ahead = _TURN_BLOCKS
                self._hang_up()
                for neighbour in self._neighbours():
                    neighbour.make_way()
                if isinstance(error, Setback) and error.wait:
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
            raise explained(self._url, error, worked_before=self._first is not None) from None
        self._patience = _LEAST_PATIENCE + 3 * (time.monotonic() - began)
        if response.status not in (200, 206, 416):
            response.close()
            raise refusal(self._url, response)
        if response.status == 206 and not self._encoded and Reply.of(response).encoding:
            response.close()  # Servers disagree on whether such a range counts bytes before or after packing.
            self._encoded = True
            return self._ask(at, timeout)
        return response

    def _accept(self, response: urllib3.BaseHTTPResponse, wanted: int) -> Reply:
        reply = Reply.of(response)
        if self._first and self._first.is_other_file(reply):
            raise changed(self._url)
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
            raise changed(self._url)
        if at <= len(self._head) < self.block_size:
            self._head += piece[len(known) :]
        if reply.encoding and at > limits.INFLATED_BYTES:
            raise LimitError(
                f"{quoted(self._url)} inflates past the limit of {limits.INFLATED_BYTES >> 20} MB."
            )
