"""Media on a web server of the test's own."""

import contextlib
import datetime
import http.server
import ipaddress
import re
import select
import socket
import ssl
import threading

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from kit import clip_pdf, our_threads, playing, words
from pdfmedia import Policy, events
from pdfmedia.testing import card_video, read_card
from pdfmedia_core import limits
from pdfmedia_core.sources.http import HttpSource

ALLOWED = Policy(network="allow")


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.headers)
        self.server.asked.set()
        with contextlib.suppress(OSError):
            self.answer(card_video(1), int(re.search(r"\d+", self.headers["Range"])[0]))

    def answer(self, data, start):
        if self.path == "/stall":
            self.server.over.wait()
        elif target := {"/loop": "/loop", "/moved": "/clip.mp4", "/to-file": "file:///dev/null"}.get(self.path):
            self.reply(302, b"", Location=target)
        elif self.path == "/clip.mp4":
            self.reply(206, data[start:], **{"Content-Range": f"bytes {start}-{len(data) - 1}/{len(data)}"})
        else:
            self.reply(*((200, data) if self.path == "/no-ranges" else (404, b"")))

    def reply(self, status, body, **headers):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(tls=None):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as made:
        made.socket = tls.wrap_socket(made.socket, server_side=True) if tls else made.socket
        made.requests, made.asked, made.over = [], threading.Event(), threading.Event()
        made.url = f"{'https' if tls else 'http'}://127.0.0.1:{made.server_port}"
        threading.Thread(target=made.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield made
        finally:
            made.over.set()
            made.shutdown()


@pytest.fixture
def server():
    with serving() as made:
        yield made


@pytest.fixture
def secure_server(tmp_path):
    """Its certificate, which it signed itself, is `certificate`."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=test")
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    signed = builder.add_extension(address, critical=False).sign(key, hashes.SHA256())
    certificate, secret = tmp_path / "certificate.pem", tmp_path / "key.pem"
    certificate.write_bytes(signed.public_bytes(Encoding.PEM))
    secret.write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, secret)
    with serving(tls) as made:
        made.certificate = certificate
        yield made


def linked(name, entries="/FS/URL"):
    return clip_pdf(f"<</Type/Filespec {entries} /F({name})>>")


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay"])
@pytest.mark.parametrize("path", ["/moved", "/no-ranges"])
def test_a_url_plays(server, player, path):
    with playing(player, linked(server.url + path), policy=ALLOWED) as (host, session):
        assert host.wait_for(events.Ended).cause == "finished"
    assert player == "ffplay" or read_card(session.picture.to_image()).frame >= 20


def test_https_plays_only_with_a_trusted_certificate(secure_server, monkeypatch):
    pdf = linked(secure_server.url + "/moved")
    with playing("builtin", pdf, policy=ALLOWED) as (host, _):
        assert "certificate verify failed" in words(host.wait_for(events.Failed).reasons)
    assert secure_server.requests == []
    monkeypatch.setenv("SSL_CERT_FILE", str(secure_server.certificate))
    with playing("builtin", pdf, policy=ALLOWED) as (host, session):
        assert host.wait_for(events.Ended).cause == "finished"
    assert read_card(session.picture.to_image()).frame >= 20


def test_closing_while_a_stalled_https_clip_opens(secure_server, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(secure_server.certificate))
    with playing("builtin", linked(secure_server.url + "/stall"), policy=ALLOWED) as (host, _):
        assert host.run_until(secure_server.asked.is_set, 20)
    assert our_threads() == []


def test_closing_while_a_server_does_not_shake_hands():
    with socket.create_server(("127.0.0.1", 0)) as mute:
        pdf = linked(f"https://127.0.0.1:{mute.getsockname()[1]}/clip.mp4")
        with playing("builtin", pdf, policy=ALLOWED) as (host, _):
            assert host.run_until(lambda: bool(select.select([mute], [], [], 0)[0]), 20)
        assert our_threads() == []


def test_closing_while_a_server_does_not_pick_up(monkeypatch):
    dialled, watch = threading.Event(), HttpSource.watch
    monkeypatch.setattr(HttpSource, "watch", lambda *arguments: (watch(*arguments), dialled.set()))
    with socket.create_server(("127.0.0.1", 0), backlog=0) as busy:
        address = busy.getsockname()
        pdf = linked(f"http://127.0.0.1:{address[1]}/clip.mp4")
        with socket.create_connection(address):  # It fills the queue, so the next caller gets no answer.
            with playing("builtin", pdf, policy=ALLOWED) as (host, _):
                assert host.run_until(dialled.is_set, 20)
            assert our_threads() == []


def test_a_relative_name_follows_the_documents_url_and_a_volatile_one_is_never_cached(server):
    pdf = linked("clip.mp4", "/V true")
    with playing("builtin", pdf, policy=ALLOWED, location=server.url + "/a.pdf") as (host, _):
        host.wait_for(events.Started)
    assert server.requests[0]["Cache-Control"] == "no-cache"


def test_without_consent_nothing_is_fetched(server):
    with playing("builtin", linked(server.url + "/clip.mp4")) as (host, _):
        assert "--allow network" in words(host.wait_for(events.Failed).reasons)
    assert server.requests == []


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay"])
@pytest.mark.parametrize(
    ("path", "reason"), [("/gone", "404"), ("/loop", "redirects"), ("/to-file", "302"), ("/stall", "silent")]
)
def test_a_failure_names_its_cause(server, monkeypatch, player, path, reason):
    monkeypatch.setattr(limits, "NETWORK_SECONDS", 0.5)
    with playing(player, linked(server.url + path), policy=ALLOWED) as (host, _):
        assert reason in words(host.wait_for(events.Failed).reasons)


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay"])
def test_closing_while_a_stalled_clip_opens(server, player):
    with playing(player, linked(server.url + "/stall"), policy=ALLOWED) as (host, _):
        assert host.run_until(server.asked.is_set, 20)
    assert host.wait_for(events.Ended).cause == "stopped"
    assert our_threads() == []
