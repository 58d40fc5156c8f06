"""Media on a web server of the test's own."""

import contextlib
import http.server
import re
import threading

import pytest

from kit import playing, words
from pdfmedia import Policy, events
from pdfmedia.testing import PdfBuilder, card_video, read_card
from pdfmedia_core import limits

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


@pytest.fixture
def server():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as made:
        made.requests, made.asked, made.over = [], threading.Event(), threading.Event()
        made.url = f"http://127.0.0.1:{made.server_port}"
        threading.Thread(target=made.serve_forever, args=(0.01,), daemon=True).start()
        yield made
        made.over.set()
        made.shutdown()


def linked(name, entries="/FS/URL"):
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(f"<</Type/Filespec {entries} /F({name})>>"))
    return pdf


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay"])
@pytest.mark.parametrize("path", ["/moved", "/no-ranges"])
def test_a_url_plays(server, player, path):
    with playing(player, linked(server.url + path), policy=ALLOWED) as (host, session):
        assert host.wait_for(events.Ended).cause == "finished"
    assert player == "ffplay" or read_card(session.picture.to_image()).frame >= 20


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
    assert [thread.name for thread in threading.enumerate() if thread.name.startswith("pdfmedia")] == []
