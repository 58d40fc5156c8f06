"""Confined players reach the user's display and sound servers wherever those listen, or say why not."""

import contextlib
import os
import select
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from kit import clip_pdf, eventually, playing, words
from laptop import Laptop, Loudspeaker
from pdfmedia import Policy, State
from pdfmedia.testing import card_sound, card_video, read_card

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux confines a player.")

CONFINED = {"policy": Policy(isolation="require"), "headless": False}


def test_ffplay_shows_a_clip_on_wayland_with_no_xwayland():
    with Laptop(sound=None) as laptop, playing("ffplay", clip_pdf(card_video(4), play="/RC 0"), **CONFINED):
        eventually(lambda: read_card(laptop.screenshot()))


@pytest.fixture
def display_port():
    """A port of our own on the loopback address, where `ssh -X` would listen, and the display's name."""
    with socket.socket() as port:
        for number in range(100, 1000):
            with contextlib.suppress(OSError):
                port.bind(("127.0.0.1", 6000 + number))
                break
        yield port, f"localhost:{number}.0"


def forward(port, path):
    def relay(near):
        with contextlib.suppress(OSError), near, socket.socket(socket.AF_UNIX) as far:
            far.connect(path)
            while data := (ready := select.select([near, far], [], [])[0][0]).recv(1 << 16):
                (far if ready is near else near).sendall(data)

    with contextlib.suppress(OSError):
        while True:
            threading.Thread(target=relay, args=(port.accept()[0],), daemon=True).start()


def test_ffplay_shows_a_clip_on_a_forwarded_display(studio, display_port, monkeypatch):
    port, name = display_port
    port.listen()
    path = f"/tmp/.X11-unix/X{os.environ['DISPLAY'][1:]}"
    threading.Thread(target=forward, args=(port, path), daemon=True).start()
    monkeypatch.setenv("DISPLAY", name)
    with playing("ffplay", clip_pdf(card_video(4), play="/RC 0"), **CONFINED):
        eventually(studio.glance)
    port.shutdown(socket.SHUT_RDWR)


def test_ffplay_fails_with_the_reason_where_the_display_does_not_answer(studio, display_port, monkeypatch):
    monkeypatch.setenv("DISPLAY", display_port[1])
    with playing("ffplay", clip_pdf(card_video(1)), **CONFINED) as (_, session):
        assert session.wait(60) and session.state is State.FAILED
    assert f"cannot open a window on {display_port[1]}" in words(session.reasons)


@pytest.fixture(scope="class")
def loudspeaker():
    with Loudspeaker("pulseaudio") as loudspeaker:
        yield loudspeaker


@pytest.fixture(scope="class")
def usual(loudspeaker):
    return os.environ["PULSE_SERVER"]


@pytest.mark.parametrize("player", ["system-audio", "ffplay"])
class TestSoundServers:
    @pytest.fixture(autouse=True)
    def home(self, loudspeaker, monkeypatch, tmp_path):
        """Nothing names the server yet, and ALSA's default device is PulseAudio."""
        for name in ("PULSE_SERVER", "PULSE_RUNTIME_PATH", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("HOME", str(tmp_path))
        (tmp_path / ".asoundrc").write_text("pcm.!default pulse\n")
        (tmp_path / ".config/pulse").mkdir(parents=True)
        return tmp_path

    def listen(self, usual, kind, *options):
        load = ["pactl", "-s", usual, "load-module", f"module-native-protocol-{kind}", "auth-anonymous=1"]
        subprocess.run([*load, *options], check=True, capture_output=True)

    def expect_sound(self, loudspeaker, player):
        mark = loudspeaker.mark()
        with playing(player, clip_pdf(card_sound(1), "audio/wav"), **CONFINED) as (_, session):
            assert session.wait(60)
        assert loudspeaker.tones(mark), words(session.reasons)

    def test_named_in_client_conf(self, usual, loudspeaker, home, player):
        (home / ".config/pulse/client.conf").write_text(f"; default-server = no\ndefault-server = {usual}\n")
        self.expect_sound(loudspeaker, player)

    def test_on_tcp(self, usual, loudspeaker, monkeypatch, player):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            port = spare.getsockname()[1]
        self.listen(usual, "tcp", "listen=127.0.0.1", f"port={port}")
        monkeypatch.setenv("PULSE_SERVER", f"tcp:localhost:{port}")
        self.expect_sound(loudspeaker, player)

    def test_with_no_runtime_folder(self, usual, loudspeaker, home, player):
        folder = Path(usual.removeprefix("unix:")).with_name(player)
        folder.mkdir()
        self.listen(usual, "unix", f"socket={folder}/native")
        (home / ".config/pulse/0123-runtime").symlink_to(folder)
        self.expect_sound(loudspeaker, player)
