"""Real players and media on a web server of the test's own."""

import gzip
import json
import logging
import select
import socket
import threading

import pytest

import pdfmedia
from kit import clip_pdf, names_its_certificate, our_threads, playing, run, words
from pdfmedia import Policy, events
from pdfmedia.testing import card_video, read_card
from pdfmedia_core import limits
from pdfmedia_core.sources.sockets import Sockets
from pdfmedia_core.text import without_logins
from web import self_signed, serving

ALLOWED = Policy(network="allow")


def answer(request):
    if request.path == "/stall":
        request.stall()
    elif target := {"/loop": "/loop", "/moved": "/clip.mp4", "/to-file": "file:///dev/null"}.get(request.path):
        request.reply(302, Location=target)
    elif request.path == "/clip.mp4":
        request.ranged(card_video(1))
    elif request.path == "/gzip":
        request.reply(200, gzip.compress(card_video(1)), Content_Encoding="gzip")
    else:
        request.reply(*((200, card_video(1)) if request.path == "/no-ranges" else (404,)))


@pytest.fixture
def server():
    with serving(answer) as made:
        yield made


@pytest.fixture
def secure_server(tmp_path):
    tls, certificate = self_signed(tmp_path)
    with serving(answer, tls=tls) as made:
        made.certificate = certificate
        yield made


def linked(name, entries="/FS/URL"):
    return clip_pdf(f"<</Type/Filespec {entries} /F({name})>>")


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay"])
@pytest.mark.parametrize("path", ["/moved", "/no-ranges", "/gzip"])
def test_a_url_plays(server, player, path):
    with playing(player, linked(server.url + path), policy=ALLOWED) as (host, session):
        assert host.wait_for(events.Ended).cause == "finished"
    assert player == "ffplay" or read_card(session.picture.to_image()).frame >= 20


@names_its_certificate
def test_https_plays_only_with_a_trusted_certificate(secure_server, monkeypatch):
    pdf = linked(secure_server.url + "/moved")
    with playing("builtin", pdf, policy=ALLOWED) as (host, _):
        assert "certificate verify failed" in words(host.wait_for(events.Failed).reasons)
    assert secure_server.requests == []
    monkeypatch.setenv("SSL_CERT_FILE", str(secure_server.certificate))
    with playing("builtin", pdf, policy=ALLOWED) as (host, session):
        assert host.wait_for(events.Ended).cause == "finished"
    assert read_card(session.picture.to_image()).frame >= 20


@names_its_certificate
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
    dialled, watch = threading.Event(), Sockets.watch
    monkeypatch.setattr(Sockets, "watch", lambda *arguments: (watch(*arguments), dialled.set()))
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
    assert server.requests[0].headers["Cache-Control"] == "no-cache"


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


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("at 'https://guest:sesame@host/a@b.mp4'", "at 'https://host/a@b.mp4'"),
        ("http://guest@mail.test:ses@me@host:81", "http://host:81"),
        ("http://guest:se/s a#me@host/a", "http://host/a"),
        ("//token@host/a", "//host/a"),
        ("http://host:81/a@b or http://[::1]/a@b, or http://host: ask a@b", None),
    ],
)
def test_logins_are_taken_out_of_text(text, shown):
    assert without_logins(text) == (shown or text)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("entries", ["/FS/URL", ""])
@pytest.mark.parametrize(
    "form", ["http://guest:sesame@{}/gone", "http://guest:sesame@{}", "http://guest:sesame#@{}"]
)
def test_a_password_is_never_shown(server, caplog, form, entries, strict):
    caplog.set_level(logging.DEBUG)
    asked = []
    policy = Policy(network="ask", ask=lambda request: not asked.append(request), strict=strict)
    pdf = linked(form.format(server.address), entries)
    with playing("builtin", pdf, policy=policy, location=f"http://owner:sesame@{server.address}") as (
        host,
        played,
    ):
        failed = host.wait_for(events.Failed)
    assert asked and failed.reasons
    assert "sesame" not in f"{asked} {failed} {played.media} {caplog.text}"


def test_a_password_is_not_in_what_the_command_prints(server, tmp_path):
    url = f"http://guest:sesame@{server.address}"
    path = clip_pdf(f"<</Type/Filespec /FS/URL /F({url})>>", name=url).save(tmp_path / "a.pdf")
    printed = run("inspect", path, "--json").stdout
    assert server.url in json.loads(printed)["media"][0]["reasons"][0]["message"]
    assert "sesame" not in printed
    with pdfmedia.open(path, location=url) as document:
        spec = document.files()[0].spec
        assert document.locate(spec).url == url
        assert "sesame" not in f"{document.name} {document.files()} {document.locate(spec)}"
