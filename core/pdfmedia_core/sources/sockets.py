"""Connections for urllib3 on which any wait can be ended from another thread."""

import contextlib
import ctypes
import socket
import sys
import threading
import time
import weakref
from functools import partial
from typing import Any

import urllib3
from urllib3.connection import HTTPConnection, HTTPSConnection

from ..errors import SourceError


class Sockets:
    """Makes the sockets of one source. `close` ends its lookups, calls, handshakes, reads and pauses."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._sockets: weakref.WeakSet[socket.socket] = weakref.WeakSet()
        self._closed = False

    def serve(self, manager: urllib3.PoolManager) -> None:
        """Have a pool manager make its connections here."""
        pools: dict[str, Any] = {"http": partial(_Pool, sockets=self), "https": partial(_TlsPool, sockets=self)}
        manager.pool_classes_by_scheme = pools

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            for each in self._sockets:
                with contextlib.suppress(OSError):
                    socket.socket.shutdown(each, socket.SHUT_RDWR)  # Beneath TLS, which a reader is using.

            if sys.platform == "win32":
                _cancel_waits(list(self._sockets))

    def check_open(self) -> None:
        if self._closed:
            raise SourceError("The clip was closed.")

    def pause(self, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._closed, seconds)
        self.check_open()

    def watch(self, connection: socket.socket) -> None:
        with self._changed:
            self._sockets.add(connection)
        self.check_open()

    def connect(self, host: str, port: int, timeout: float, twins: contextlib.ExitStack) -> socket.socket:
        """TLS takes a socket away for its handshake, so a duplicate is watched until `twins` closes."""
        failure = OSError("the name has no address")
        addresses = self._look_up(host, port, timeout)
        for family, kind, protocol, _, place in addresses:
            with contextlib.ExitStack() as unless_connected:
                try:
                    connection = unless_connected.enter_context(socket.socket(family, kind, protocol))
                    connection.settimeout(timeout / min(len(addresses), 4))
                    self.watch(twins.enter_context(connection.dup()))
                    connection.connect(place)
                    self.check_open()
                except OSError as error:
                    failure = error
                else:
                    connection.settimeout(timeout)
                    unless_connected.pop_all()
                    return connection
        raise failure

    def _look_up(self, host: str, port: int, timeout: float) -> list[Any]:
        """Nothing interrupts the system's resolver, so it runs on a thread that can be left behind."""
        answers: list[list[Any] | Exception] = []

        def ask() -> None:
            try:
                answers.append(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
            except Exception as error:
                answers.append(error)
            with self._changed:
                self._changed.notify_all()

        threading.Thread(target=ask, name="name lookup for pdfmedia", daemon=True).start()
        with self._changed:
            self._changed.wait_for(lambda: self._closed or answers, timeout)
        self.check_open()
        if not answers:
            raise TimeoutError
        if isinstance(answers[0], Exception):
            raise answers[0]
        return answers[0]


if sys.platform == "win32":

    def _cancel_waits(connections: list[socket.socket]) -> None:
        """On Windows a shutdown wakes nobody. A wait may be about to begin, so this goes on for a second."""
        handles = []
        for each in connections:
            with contextlib.suppress(OSError):
                handles.append(socket.dup(each.fileno()))

        def cancel() -> None:
            for _ in range(20):
                for handle in handles:
                    ctypes.windll.kernel32.CancelIoEx(ctypes.c_void_p(handle), None)
                time.sleep(0.05)
            for handle in handles:
                socket.close(handle)

        if handles:
            threading.Thread(target=cancel, name="ending waits for pdfmedia", daemon=True).start()


class _Connection(HTTPConnection):
    def __init__(self, *arguments: Any, sockets: Sockets, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._sockets, self._twins = sockets, contextlib.ExitStack()

    def connect(self) -> None:
        with self._twins:
            super().connect()
            self._sockets.watch(getattr(self.sock, "socket", self.sock))  # TLS within a proxy's TLS wraps it.

    def _new_conn(self) -> socket.socket:
        assert isinstance(self.timeout, int | float)
        return self._sockets.connect(self._dns_host.strip("[]"), self.port, self.timeout, self._twins)


class _TlsConnection(_Connection, HTTPSConnection):
    pass


class _Pool(urllib3.HTTPConnectionPool):
    ConnectionCls = _Connection


class _TlsPool(urllib3.HTTPSConnectionPool):
    ConnectionCls = _TlsConnection
