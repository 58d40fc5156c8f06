"""Requests for one URL: its redirects, cookies, password, proxy and certificates."""

import base64
import http.cookiejar
import ssl
import string
import urllib.request
from functools import cached_property
from typing import Any
from urllib.parse import SplitResult, quote, unquote_to_bytes, urljoin, urlsplit

import idna
import truststore
import urllib3

from .. import limits
from ..errors import SourceError
from ..files.names import decodings
from ..text import quoted
from .sockets import Sockets

_PORTS = {"http": 80, "https": 443}
_IDLE_CONNECTIONS = 8

_Origin = tuple[str, str | None, int]


class HttpClient:
    """For one thread at a time. What it learns from a server ends with it."""

    def __init__(self, url: str, sockets: Sockets) -> None:
        self._url, self._sockets = url, sockets
        self._redirected_to: str | None = None
        self._logins: dict[_Origin, str] = {}
        self._cookies = http.cookiejar.CookieJar()
        self._managers: dict[tuple[str, str | None], urllib3.PoolManager] = {}

    def get(self, headers: dict[str, str], timeout: float) -> urllib3.BaseHTTPResponse:
        """The first reply that is no redirection, with its body unread.

        Later requests go straight to where the first one ended, so that all reach the same mirror.
        """
        if url := self._redirected_to:
            self._redirected_to = None
            response = self._follow(url, headers, timeout)
            if response.status not in (400, 401, 403, 404, 410):
                return response
            response.close()  # A signed address expires, and the first one gives another.
        return self._follow(self._url, headers, timeout)

    @property
    def url(self) -> str:
        """Where the last request ended."""
        return self._redirected_to or self._url

    def share_session(self, other: "HttpClient") -> None:
        """Use the other's cookies and passwords, each of which goes only to its own server."""
        self._cookies, self._logins = other._cookies, other._logins  # noqa: SLF001

    def close_idle(self) -> None:
        """Close the connections that are kept for another request."""
        for manager in self._managers.values():
            for key in manager.pools.keys():  # noqa: SIM118
                manager.pools[key].close()
            manager.clear()

    def _follow(self, url: str, headers: dict[str, str], timeout: float) -> urllib3.BaseHTTPResponse:
        url = self._without_login(url)
        for _ in range(limits.REDIRECTS + 1):
            response = self._request(url, headers, timeout)
            if not (location := response.get_redirect_location()):
                self._redirected_to = url if url != self._without_login(self._url) else None
                return response
            response.close()  # The body of a redirection may never end.
            target = urljoin(url, quote(location, safe=string.punctuation, encoding="latin-1"))
            if urlsplit(target).scheme not in _PORTS:
                raise SourceError(
                    f"The server of {quoted(self._url)} answered with status {response.status} and points to "
                    f"{quoted(target)}, which is not on the web."
                )
            url = self._without_login(target)
        raise SourceError(f"The server redirects more often than the limit of {limits.REDIRECTS}.")

    def _request(self, url: str, headers: dict[str, str], timeout: float) -> urllib3.BaseHTTPResponse:
        parts, request = urlsplit(url), urllib.request.Request(url)
        self._cookies.add_cookie_header(request)
        own = {"Cookie": request.get_header("Cookie"), "Authorization": self._logins.get(_origin(parts))}
        response: Any = self._manager(parts).urlopen(
            "GET",
            url,
            headers=headers | {name: value for name, value in own.items() if value},
            timeout=timeout,
            redirect=False,
            retries=False,
            preload_content=False,
        )
        self._cookies.extract_cookies(response, request)
        return response  # type: ignore[no-any-return]

    def _without_login(self, url: str) -> str:
        """The URL as it is sent. Its user and password are kept for that server alone."""
        parts = _split(url)
        bare = parts._replace(netloc=_address(parts), fragment="")
        if login := _login(parts):
            origin = _origin(bare)
            self._logins[origin] = login
            if origin[::2] == ("http", 80):
                self._logins["https", bare.hostname, 443] = login
        return bare.geturl()

    def _manager(self, parts: SplitResult) -> urllib3.PoolManager:
        proxy = urllib.request.getproxies().get(parts.scheme)
        proxy = None if not proxy or urllib.request.proxy_bypass(parts.netloc) else proxy
        if (parts.scheme, proxy) not in self._managers:
            self._managers[parts.scheme, proxy] = manager = self._new_manager(parts.scheme, proxy)
            self._sockets.serve(manager)
        return self._managers[parts.scheme, proxy]

    def _new_manager(self, scheme: str, proxy: str | None) -> urllib3.PoolManager:
        if proxy is None:
            return urllib3.PoolManager(maxsize=_IDLE_CONNECTIONS, ssl_context=self._tls_for(scheme))
        parts = _split(proxy if "://" in proxy else "http://" + proxy)
        if parts.scheme not in _PORTS:
            raise SourceError(f"The proxy {quoted(proxy)} is neither an http nor an https proxy.")
        login = _login(parts)
        return urllib3.ProxyManager(
            f"{parts.scheme}://{_address(parts)}",
            maxsize=_IDLE_CONNECTIONS,
            proxy_headers={"Proxy-Authorization": login} if login else None,
            proxy_ssl_context=self._tls_for(parts.scheme),
            ssl_context=self._tls_for(scheme),
        )

    def _tls_for(self, scheme: str) -> ssl.SSLContext | None:
        return self._tls if scheme == "https" else None

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def _split(url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        _address(parts)
    except ValueError:  # Its own message may quote a part of the password.
        raise SourceError(f"{quoted(url)} is not a valid URL.") from None
    return parts


def _address(parts: SplitResult) -> str:
    """Host and port, with an international name in its ASCII form."""
    host = parts.hostname or ""
    if ":" in host:
        host = f"[{host}]"
    else:
        host = decodings(unquote_to_bytes(host))[0]
        host = host.lower() if host.isascii() else idna.encode(host, uts46=True).decode()
        if not host or set(host) - set(string.ascii_lowercase + string.digits + "-._"):
            raise ValueError(host)
    return host if parts.port is None else f"{host}:{parts.port}"


def _origin(parts: SplitResult) -> _Origin:
    return parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme]


def _login(parts: SplitResult) -> str | None:
    if not parts.username and not parts.password:
        return None
    pair = unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
    return "Basic " + base64.b64encode(pair).decode()
