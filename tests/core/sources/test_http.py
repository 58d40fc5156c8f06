"""The exact bytes, or a clear failure, from awkward web servers."""

import base64
import contextlib
import gzip
import random
import select
import socket
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest

from kit import names_its_certificate
from pdfmedia.errors import LimitError, SourceError
from pdfmedia_core import limits
from pdfmedia_core.sources import http
from pdfmedia_core.sources.base import read_whole
from web import self_signed, serving

DATA = random.Random(1).randbytes(700_001)
OTHER = DATA[::-1]
PACKED = gzip.compress(DATA, 1)
FAR = 600_000
MONDAY, TUESDAY = "Mon, 01 Jan 2024 00:00:00 GMT", "Tue, 02 Jan 2024 00:00:00 GMT"


@pytest.fixture(autouse=True)
def short_pauses_and_no_proxy(monkeypatch):
    monkeypatch.setattr(http, "_FIRST_PAUSE", 0.001)
    for name in ("http_proxy", "https_proxy", "no_proxy"):
        monkeypatch.setenv(name, "")


def opened(url):
    return contextlib.closing(http.HttpSource(url))


def fetch(url):
    with opened(url) as source:
        return read_whole(source, 1 << 30)


def plain(request):
    request.ranged(DATA)


def basic(pair):
    return "Basic " + base64.b64encode(pair.encode()).decode()


def aligned(request):
    request.start -= request.start % 50_000
    request.ranged(DATA, most=100_000)


def with_cookie(request):
    if request.headers["Cookie"] != "k=1":
        return request.reply(302, Location="/again", Set_Cookie="k=1; Path=/")
    return request.ranged(DATA, most=100_000)


def expiring(request):
    if request.path == "/":
        return request.reply(302, Location=f"/{request.number + 2}")
    return request.ranged(DATA, most=100_000) if request.number <= int(request.path[1:]) else request.reply(403)


def packed_file(request):
    if "Range" in request.headers:
        return request.ranged(PACKED, most=100_000, Content_Encoding="gzip")
    return request.reply(200, PACKED, Content_Encoding="gzip")


SERVERS = {
    "plain": plain,
    "short ranges": lambda r: r.ranged(DATA, most=30_000, ETag='"a"'),
    "ranges from before the start": aligned,
    "no total": lambda r: r.ranged(DATA, most=100_000, total="*"),
    "no ranges": lambda r: r.reply(200, DATA),
    "no ranges and no length": lambda r: r.reply(200, DATA, Content_Length=None),
    "whole at times": lambda r: r.reply(200, DATA, ETag='"a"') if r.number == 2 else r.ranged(DATA, most=9999),
    "hangs up": lambda r: r.ranged(DATA, sent=45_678, Last_Modified=MONDAY),
    "hangs up with no length": lambda r: r.ranged(DATA, sent=45_678, Content_Length=None),
    "hangs up with no ranges": lambda r: r.reply(200, DATA, sent=200_000 * r.number),
    "hangs up before a word": lambda r: r.connection.shutdown(2) if r.number % 2 else r.ranged(DATA),
    "busy": lambda r: r.reply(503, Retry_After=MONDAY) if r.number % 3 else r.ranged(DATA, most=200_000),
    "busy for no set time": lambda r: r.reply(429, Retry_After="soon") if r.number < 3 else r.ranged(DATA),
    "gzip": lambda r: r.reply(200, PACKED, Content_Encoding="gzip"),
    "gzip that hangs up": lambda r: r.reply(200, PACKED, sent=300_000 * r.number, Content_Encoding="gzip"),
    "ranges of gzip": packed_file,
    "deflate": lambda r: r.reply(200, zlib.compress(DATA, 1), Content_Encoding="deflate"),
    "cookie": with_cookie,
    "addresses that expire": expiring,
}


@pytest.mark.parametrize("kind", SERVERS)
def test_every_byte_arrives_in_any_order(kind):
    with serving(SERVERS[kind]) as server:
        with opened(server.url) as source:
            assert source.read_at(10, 10) == DATA[10:20]
            assert source.read_at(FAR, 50_000) == DATA[FAR : FAR + 50_000]
            assert read_whole(source, 1 << 30) == DATA
            assert source.size() == len(DATA)
        with opened(server.url) as source:
            assert source.read_at(len(DATA) + 100_000, 1) == b""
            assert source.read_at(len(DATA) - 5, 10) == DATA[-5:]


def test_a_dropped_connection_goes_on_from_the_same_offset():
    with serving(lambda request: request.ranged(DATA, sent=300_001)) as server:
        assert fetch(server.url) == DATA
    assert server.starts == [0, 300_001, 600_002]


def test_a_connection_that_goes_dead_is_replaced(monkeypatch):
    monkeypatch.setattr(limits, "NETWORK_SECONDS", 1)

    def answer(request):
        request.ranged(DATA, sent=FAR)
        request.stall()

    with serving(answer) as server:
        assert fetch(server.url) == DATA
    assert server.starts == [0, FAR]


@pytest.mark.parametrize("kind", [b"moov", b"mdat"])
@pytest.mark.parametrize("encoding", ["gzip", None])
def test_an_untold_length_is_measured_only_where_the_index_comes_last(kind, encoding):
    movie = b"\0\0\0\x08ftyp" + (8 + len(DATA)).to_bytes(4) + kind + DATA
    body = gzip.compress(movie, 1) if encoding else movie
    with (
        serving(
            lambda request: request.reply(200, body, Content_Length=None, Content_Encoding=encoding)
        ) as server,
        opened(server.url) as source,
    ):
        assert source.size() == (len(movie) if kind == b"mdat" else None)


def test_an_empty_file():
    with serving(lambda request: request.ranged(b"")) as server:
        assert fetch(server.url) == b""


def test_retry_after_is_kept_to():
    times = []

    def answer(request):
        times.append(time.monotonic())
        request.reply(503, Retry_After=1) if request.number == 2 else plain(request)

    with serving(answer) as server, opened(server.url) as source:
        assert source.read_at(0, 1) + source.read_at(FAR, 1) == DATA[:1] + DATA[FAR : FAR + 1]
    assert times[2] - times[1] > 0.95


@pytest.mark.parametrize(
    ("answer", "reason", "requests"),
    [
        (lambda r: r.reply(503, Retry_After=0), "status 503.*6 tries", 6),
        (lambda r: r.reply(503, Retry_After=3600), "status 503.*wait past the limit", 1),
        (lambda r: r.ranged(DATA, most=1), "next to nothing", 6),
        (lambda r: r.reply(200, DATA, sent=100_000), "broke off after 100000 bytes", 7),
        (lambda r: r.reply(206, DATA, Content_Range="bytes 5-9/10"), "another range", 1),
        (lambda r: r.reply(200, DATA, Content_Encoding="gzip"), "damaged gzip", 1),
        (lambda r: r.reply(200, DATA, Content_Encoding="compress"), "'compress'", 1),
        (lambda r: r.reply(401), "password", 1),
    ],
)
def test_tries_are_bounded_and_the_cause_is_named(answer, reason, requests):
    with serving(answer) as server, opened(server.url) as source:
        for _ in range(2):
            with pytest.raises(SourceError, match=reason):
                read_whole(source, 1 << 30)
    assert len(server.requests) == requests


def test_gzip_inflates_within_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "INFLATED_BYTES", 100_000)
    with serving(SERVERS["gzip"]) as server, pytest.raises(LimitError):
        fetch(server.url)


@pytest.mark.parametrize(
    ("old", "new", "condition"),
    [
        ({"ETag": '"a"'}, {"ETag": '"b"'}, '"a"'),
        ({"ETag": 'W/"a"'}, {"ETag": 'W/"b"'}, None),
        ({"Last_Modified": MONDAY}, {"Last_Modified": TUESDAY}, MONDAY),
        ({}, {"total": len(DATA) + 1}, None),
        ({}, None, None),
    ],
)
def test_two_versions_are_never_spliced(old, new, condition):
    def answer(request):
        if request.number == 1:
            return request.ranged(DATA, most=100_000, **old)
        return request.ranged(OTHER, **new) if new else request.reply(200, OTHER)

    with serving(answer) as server, pytest.raises(SourceError, match="changed on the server"):
        fetch(server.url)
    assert [request.headers["If-Range"] for request in server.requests][-1] == condition


@pytest.mark.parametrize("second", ["is served", "waits", "is refused"])
def test_two_threads_read_far_apart(second):
    data, half = DATA * 30, len(DATA) * 15
    in_step, busy = threading.Barrier(2), threading.Lock()

    def answer(request):
        if second != "is refused":
            return request.ranged(data)
        if not busy.acquire(timeout=0.1):
            return request.reply(503)
        try:
            return request.ranged(data)
        finally:
            busy.release()

    def read(start):
        pieces = []
        for at in range(start, start + 1_000_000, 20_000):
            in_step.wait(30)
            pieces.append(source.read_at(at, 20_000))
        return b"".join(pieces) == data[start : start + 1_000_000]

    with (
        serving(answer, one_at_a_time=second == "waits") as server,
        opened(server.url) as source,
        ThreadPoolExecutor() as threads,
    ):
        assert all(threads.map(read, (0, half)))
    assert len(server.requests) < 12


def test_two_clips_share_a_server_that_takes_one_connection(monkeypatch):
    monkeypatch.setattr(http, "_FIRST_PATIENCE", 0.2)
    data = DATA * 30
    with (
        serving(lambda request: request.ranged(data), one_at_a_time=True) as server,
        opened(server.url + "/a") as first,
        opened(server.url + "/b") as second,
    ):
        for at in range(0, 2_000_000, 100_000):
            assert first.read_at(at, 9) == second.read_at(at, 9) == data[at : at + 9]
    assert len(server.requests) < 14


def test_bytes_at_hand_are_read_while_another_thread_waits():
    with (
        serving(lambda request: request.stall() if request.start else plain(request)) as server,
        ThreadPoolExecutor() as threads,
        opened(server.url) as source,
    ):
        source.read_at(0, 1)
        server.asked.clear()
        waiting = threads.submit(source.read_at, FAR, 1)
        assert server.asked.wait(20)
        assert source.read_at(5, 5) == DATA[5:10]
        assert not waiting.done()


@pytest.mark.parametrize("during", ["lookup", "body", "pause"])
def test_closing_ends_a_wait(monkeypatch, during):
    monkeypatch.setattr(limits, "NETWORK_SECONDS", 100)
    monkeypatch.setattr(limits, "RETRY_SECONDS", 100)
    waiting = threading.Event()

    def answer(request):
        request.reply(503, Retry_After=100) if during == "pause" else request.ranged(DATA, sent=10)
        stall()

    def stall(*_, **__):
        waiting.set()
        server.over.wait()
        return []

    with ThreadPoolExecutor() as threads, serving(answer) as server:
        if during == "lookup":
            monkeypatch.setattr(socket, "getaddrinfo", stall)
        with opened(server.url) as source:
            read = threads.submit(source.read_at, 0, 100)
            assert waiting.wait(20)
        assert "closed" in str(read.exception(20))


def test_a_password_and_cookies_stay_with_their_server_and_their_play(monkeypatch):
    resolve = socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda _, *more, **named: resolve("127.0.0.1", *more, **named))

    def answer(request):
        target = f"http://other.test:{other.server_port}/" if request.path == "/b" else "/b"
        request.reply(302, Location=target, Set_Cookie="k=1", Connection="close")
        request.close_connection = True

    with serving(plain) as other, serving(answer) as server:
        for _ in range(2):
            assert fetch(f"http://guest:p%40ss@{server.address}/a") == DATA
    assert [each.headers["Authorization"] for each in server.requests] == [basic("guest:p@ss")] * 4
    assert [each.headers["Cookie"] for each in server.requests] == [None, "k=1"] * 2
    assert not any({"Authorization", "Cookie", "Referer"} & set(each.headers) for each in other.requests)


def test_a_password_does_not_follow_to_another_port():
    with serving(plain) as other, serving(lambda request: request.reply(307, Location=other.url)) as server:
        assert fetch(f"http://guest:pass@{server.address}/") == DATA
    assert "Authorization" not in other.requests[0].headers


@pytest.mark.parametrize("host", ["Bücher.test", "b%C3%BCcher.test", "b%FCcher.test", "xn--bcher-kva.test"])
def test_an_international_name_is_looked_up_in_its_ascii_form(monkeypatch, host):
    asked, resolve = [], socket.getaddrinfo

    def look_up(name, *more, **named):
        asked.append(name)
        return resolve("127.0.0.1", *more, **named)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with serving(plain) as server:
        assert fetch(f"http://{host}:{server.server_port}/ä b") == DATA
    assert asked == ["xn--bcher-kva.test"]
    assert server.requests[0].headers["Host"] == f"xn--bcher-kva.test:{server.server_port}"
    assert server.requests[0].path == "/%C3%A4%20b"


def test_a_name_that_is_not_found(monkeypatch):
    def look_up(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "unknown")

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with pytest.raises(SourceError, match="name was not found"):
        fetch("http://clips.test/")


def test_a_proxy_is_used_unless_the_host_is_exempt(monkeypatch):
    with serving(plain) as proxy, serving(plain) as server:
        monkeypatch.setenv("http_proxy", f"http://pro:xy@{proxy.address}")
        assert fetch(f"http://guest:pass@{server.address}/a") == DATA
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert fetch(server.url) == DATA
    (through,), (direct,) = proxy.requests, server.requests
    assert (through.path, through.headers["Proxy-Authorization"]) == (server.url + "/a", basic("pro:xy"))
    assert "Proxy-Authorization" not in direct.headers


@names_its_certificate
def test_https_goes_through_a_proxys_tunnel(monkeypatch, tmp_path):
    def tunnel(request):
        with socket.create_connection(server.server_address) as far:
            request.reply(200, Content_Length=None)
            ends = {far: request.connection, request.connection: far}
            while data := (end := select.select(list(ends), [], [])[0][0]).recv(1 << 16):
                ends[end].sendall(data)

    tls, certificate = self_signed(tmp_path)
    with serving(plain, tls=tls) as server, serving(tunnel) as proxy:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        monkeypatch.setenv("https_proxy", proxy.address)
        assert fetch(f"https://guest:pass@{server.address}/") == DATA
    assert proxy.requests[0].path == server.address
    assert "Authorization" not in proxy.requests[0].headers
    assert server.requests[0].headers["Authorization"] == basic("guest:pass")
