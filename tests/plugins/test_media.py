"""What real players make of real formats, with no screen."""

import io
import itertools
import math
import os
import time
from functools import partial

import pytest
from PIL import Image

import kit
from kit import clip_pdf, ffmpeg, real_player, run
from pdfmedia import Policy, State, events
from pdfmedia.testing import (
    PdfBuilder,
    RecordingHost,
    RecordingSurface,
    StallMeter,
    card_sound,
    card_video,
    read_card,
)
from pdfmedia_plugins import system_audio

FRAME_PLAYERS = ["builtin", "vlc"]

# The contract suite runs the players confined. Here a worker for each test would take most of the time.
playing = partial(kit.playing, policy=Policy(isolation="none"))


@pytest.fixture
def card(tmp_path):
    (tmp_path / "card.mp4").write_bytes(card_video())
    return tmp_path / "card.mp4"


@pytest.fixture
def stalls():
    with StallMeter() as meter:
        yield meter


def missed(stalls):
    """How many frames a player may have dropped because the machine held it up."""
    return math.ceil(stalls.seconds * 25)


def frames(host):
    return [read_card(frame.to_image()).frame for frame in host.surfaces[0].frames]


@pytest.mark.parametrize("player", FRAME_PLAYERS)
@pytest.mark.parametrize("name", ["a.webm", "a.mkv", "a.avi", "a.mov", "a.flv", "a.ogv", "a.mpg", "a.wmv"])
def test_a_section_of_each_container(player, name, card, tmp_path, stalls):
    options = ["-deadline", "realtime"] if name == "a.webm" else ["-q:v", 4, "-ar", 44100]
    pdf = clip_pdf(ffmpeg(tmp_path / name, "-i", card, *options), None, begin=2.2, end=2.8)
    with playing(player, pdf) as (host, _):
        assert host.wait_for(events.Ended).cause == "finished"
    seen = frames(host)
    # These formats have no exact index, or start their picture a little after their sound.
    slack = 2 if name in ("a.flv", "a.mpg", "a.wmv", "a.avi") else 1
    slack += (1 + missed(stalls)) * (player == "vlc")
    assert (seen[0], seen[-1]) == pytest.approx((55, 69), abs=slack)


@pytest.mark.parametrize("player", FRAME_PLAYERS)
@pytest.mark.parametrize(("begin", "first"), [(0, 0), (1.4, 35), (1.42, 35), (3.96, 99)])
@pytest.mark.parametrize("sound", [True, False])
def test_starting_paused_between_key_frames(player, begin, first, sound, stalls):
    with playing(player, clip_pdf(card_video(sound=sound), begin=begin), paused=True) as (host, _):
        host.wait_for(events.Started)
    assert frames(host) == [pytest.approx(first, abs=missed(stalls) * (player == "vlc"))]


@pytest.mark.parametrize("player", FRAME_PLAYERS)
def test_a_silent_clip_repeats_and_seeks_after_its_end(player):
    with playing(player, clip_pdf(card_video(1, sound=False), play="/RC 0")) as (host, session):
        host.wait_for(events.Repeated)
        session.seek(1)
        host.wait_for(events.Repeated, 3)
    assert host.events_of(events.PassedOver) == []
    assert frames(host).count(0) >= 2


@pytest.mark.parametrize("player", FRAME_PLAYERS)
def test_rotation_and_pixel_aspect(player, tmp_path):
    source = "color=red:s=80x60:d=0.4,drawbox=w=40:h=60:c=blue:t=fill,setsar=2"
    ffmpeg(tmp_path / "wide.mp4", "-f", "lavfi", "-i", source)
    data = bytearray((tmp_path / "wide.mp4").read_bytes())
    matrix, clockwise = data.index(b"tkhd") + 44, (0, 1 << 16, 0, -1 << 16, 0)
    data[matrix : matrix + 20] = b"".join(each.to_bytes(4, signed=True) for each in clockwise)
    with playing(player, clip_pdf(bytes(data)), paused=True) as (host, session):
        host.wait_for(events.Started)
    top = session.picture.to_image().getpixel((5, 5))
    assert (session.picture.natural_size, top) == ((60, 160), pytest.approx((0, 0, 255), abs=20))


def test_a_still_image_keeps_its_transparency():
    Image.new("RGBA", (8, 4), (9, 8, 7, 100)).save(out := io.BytesIO(), "PNG")
    with playing("builtin", clip_pdf(out.getvalue(), "image/png")) as (host, session):
        host.wait_for(events.Started)
    assert session.picture.to_image().getpixel((1, 1)) == (9, 8, 7, 100)


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay", "system-audio"])
@pytest.mark.parametrize(("rate", "channels"), [(5512, 1), (22254, 3)])
def test_a_sound_object_at_an_odd_rate_is_heard(studio, player, rate, channels, stalls):
    mono = memoryview(card_sound(1, rate)[44:]).cast("h")
    pdf, data = PdfBuilder(), b"".join(each.to_bytes(2, signed=True) * channels for each in mono)
    pdf.annotation(f"/Subtype/Sound /Sound {pdf.stream(data, f'/R {rate} /C {channels} /B 16 /E/Signed')}")
    mark = studio.mark()
    with playing(player, pdf, headless=False) as (host, _):
        host.wait_for(events.Ended)
    assert [(tone.second, tone.length) for tone in studio.tones(mark)] == [
        (0, pytest.approx(1, abs=0.3 + stalls.seconds))
    ]


def test_system_audio_joins_the_pieces_of_a_long_sound(studio, monkeypatch, stalls):
    """Making a piece ready takes time, which must not be heard."""
    convert = system_audio._SoundPlayback._convert
    monkeypatch.setattr(system_audio, "_PIECE_SAMPLES", 8000)  # Half a second.
    monkeypatch.setattr(system_audio._SoundPlayback, "_convert", lambda *a: time.sleep(0.2) or convert(*a))
    mark = studio.mark()
    with playing("system-audio", clip_pdf(card_sound(3, 8000), "audio/wav"), headless=False) as (host, _):
        host.wait_for(events.Started)
        began = time.monotonic()
        host.wait_for(events.Ended)
        assert time.monotonic() - began == pytest.approx(3, abs=0.4 + stalls.seconds)
    heard = [(tone.second, tone.length) for tone in studio.tones(mark)]
    assert heard == [(second, pytest.approx(1, abs=0.2 + stalls.seconds)) for second in range(3)]


@pytest.mark.parametrize("player", ["builtin", "vlc", "ffplay", "system-audio"])
def test_no_sound_device_is_a_notice(studio, player, tmp_path):
    (tmp_path / "alsa.conf").write_text("")
    silent = {"PULSE_SERVER": f"unix:{tmp_path}/none", "ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
    done = run(
        "play",
        clip_pdf(card_sound(1), "audio/wav").save(tmp_path / "a.pdf"),
        "--player",
        player,
        env=os.environ | silent,
    )
    assert (done.returncode, "no sound device" in done.stderr) == (0, True)


@pytest.mark.parametrize("player", [*FRAME_PLAYERS, "ffplay"])
@pytest.mark.parametrize("name", ["a.mpg", "a.m1v", "a.ts", "a.avi"])
def test_media_with_no_index_repeats_from_its_start(player, name, card, tmp_path, stalls):
    data = ffmpeg(tmp_path / name, "-i", card, "-t", 1, "-q:v", 4, "-g", 20)
    with playing(player, clip_pdf(data, None, play="/RC 2")) as (host, session):
        assert host.wait_for(events.Ended).cause == "finished"
    assert host.event_names() == ["Started", "Repeated", "Ended"]
    assert session.info.duration in (None, pytest.approx(1, abs=0.15))
    if player != "ffplay":
        seen = [frame for frame, _ in itertools.groupby(frames(host))]
        restarts = [after for before, after in itertools.pairwise(seen) if after < before - 10]
        assert [seen[0], *restarts] == pytest.approx([0, 0], abs=(2 + missed(stalls)) * (player == "vlc"))
        assert len(seen) == pytest.approx(50, abs=8 + missed(stalls))


@pytest.mark.parametrize("player", FRAME_PLAYERS)
def test_a_picture_that_starts_after_its_sound(player, card, tmp_path):
    inputs = "-itsoffset", 1, "-i", card, "-i", card, "-map", "0:v", "-map", "1:a"
    pdf = clip_pdf(ffmpeg(tmp_path / "a.mkv", *inputs, "-c", "copy"), None)
    with playing(player, pdf, paused=True) as (host, session):
        host.wait_for(events.Started)
        assert (frames(host), session.position) == ([0], 0)


@pytest.mark.parametrize("player", FRAME_PLAYERS)
def test_several_clips_play_at_once(player):
    pdf = PdfBuilder()
    for second in range(3):
        pdf.screen(pdf.rendition(card_video(), begin=second, end=second + 0.6, play="/RC 0"), autostart=True)
    host = RecordingHost(real_player(player))
    with host.open(pdf) as document:
        document.view(1)
        sessions = document.sessions
        assert host.run_until(lambda: len({each.session for each in host.events_of(events.Repeated)}) == 3, 40)
        assert [each.state for each in sessions] == [State.PLAYING] * 3
    assert [read_card(each.picture.to_image()).second for each in sessions] == [0, 1, 2]


def test_builtin_drops_late_frames_instead_of_falling_behind(monkeypatch):
    show = RecordingSurface.show
    monkeypatch.setattr(RecordingSurface, "show", lambda *arguments: (time.sleep(0.2), show(*arguments)))
    with playing("builtin", clip_pdf(card_video(2))) as (host, _):
        host.wait_for(events.Ended)
    assert (len(frames(host)) < 20, frames(host)[-1]) == (True, 49)


@pytest.mark.parametrize("player", [*FRAME_PLAYERS, "ffplay"])
def test_tags_in_a_legacy_code_page(player, card, tmp_path):
    data = ffmpeg(tmp_path / "a.mkv", "-i", card, "-c", "copy", "-metadata", "title=cafe", "-write_crc32", 0)
    with playing(player, clip_pdf(data.replace(b"cafe", b"caf\xe9").replace(b"green", b"gr\xfc\xfcn"))) as (
        host,
        _,
    ):
        assert host.wait_for(events.Started).session.info.markers["blue"] == pytest.approx(2, abs=0.05)
