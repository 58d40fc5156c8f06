"""A failed request as a sentence, and whether another try may help."""

import contextlib
import socket
import ssl

import urllib3

from .. import limits
from ..errors import SourceError
from ..text import printable, quoted

_BUSY = (408, 429, 502, 503, 504)


class Setback(SourceError):
    """A failure that another try may get past, after `wait` seconds if the server asks for that."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait


class NotFound(SourceError):
    """A failure in which our other connections to the server have no part."""


def changed(url: str) -> SourceError:
    return SourceError(f"{quoted(url)} changed on the server while it was being read. Start it again.")


def refusal(url: str, response: urllib3.BaseHTTPResponse) -> SourceError:
    message = f"The server of {quoted(url)} answered with status {response.status}."
    if response.status == 412:
        return changed(url)
    if response.status == 401:
        return SourceError(f"{message} The user name and password are missing or wrong.")
    if response.status not in _BUSY:
        return NotFound(message) if response.status in (404, 410) else SourceError(message)
    with contextlib.suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return Setback(message, urllib3.Retry().get_retry_after(response))
    return Setback(message)


def explained(url: str, error: BaseException, *, worked_before: bool) -> SourceError:
    """Only a broken connection, or a server that has answered before, is worth another try."""
    through = " through the proxy" if isinstance(error, urllib3.exceptions.ProxyError) else ""
    failed, cause = f"{quoted(url)} cannot be fetched{through}", _root(error)
    if is_silence(error):
        return SourceError(f"{failed}: the server was silent for {limits.NETWORK_SECONDS:g} seconds.")
    if isinstance(cause, socket.gaierror):
        message = f"{failed}: the host's name was not found."
    else:
        message = f"{failed}: {printable(str(getattr(cause, 'strerror', None) or cause), 200).rstrip('.')}."
    broken = isinstance(cause, ConnectionResetError | BrokenPipeError | ssl.SSLEOFError)
    return Setback(message) if broken or worked_before else SourceError(message)


def is_silence(error: BaseException) -> bool:
    return isinstance(_root(error), TimeoutError | urllib3.exceptions.ReadTimeoutError)


def _root(error: BaseException) -> BaseException:
    """urllib3 wraps what the system said in errors of its own."""
    while isinstance(error, urllib3.exceptions.HTTPError):
        inner = next((each for each in error.args if isinstance(each, Exception)), error.__cause__)
        if inner is None:
            break
        error = inner
    return error
