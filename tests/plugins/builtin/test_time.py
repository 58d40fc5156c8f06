"""How long awkward media lasts, which of it is damaged, and where its frames lie."""

import os
import sys
import threading
import time

import numpy as np
import pytest

from kit import clip_pdf, ffmpeg, playing
from pdfmedia import events
from pdfmedia.plugin import PlayerError, Schedule, SoundOutput
from pdfmedia.testing import StallMeter, card_sound, card_video, read_card
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_plugins._shared import ogg_pages
from pdfmedia_plugins._shared.truncation import is_truncated
from pdfmedia_plugins.builtin.pictures import between
from pdfmedia_plugins.builtin.sounds import Sounds
from pdfmedia_plugins.builtin.video import Video

PICTURE, TONE = "testsrc2=s=64x48:r=25:d=1", "sine=d=1"
SLIDES = "testsrc2=s=64x48:r=1/2:d=6"


@pytest.mark.parametrize(
    ("name", "sources", "options", "seconds"),
    [
        ("late.webm", [PICTURE], "-c:v libvpx -output_ts_offset 5", 1),
        ("late.mkv", [PICTURE, TONE], "-output_ts_offset 3600", 1),
        ("late.mp4", [PICTURE, TONE], "-output_ts_offset 5", 1),
        ("late.flv", [PICTURE, TONE], "-output_ts_offset 5", 1),
        ("late.mka", [TONE], "-output_ts_offset 5", 1),
        ("late-slides.mkv", [SLIDES], "-output_ts_offset 20", 6),
        *((f"slides.{each}", [SLIDES], "-c:v libx264", 6) for each in ("mp4", "mkv", "avi", "flv")),
        ("one-slide.mp4", ["color=s=64x48:r=1/3:d=3"], "", 3),
        ("still.ogv", ["color=s=64x48:d=1"], "-c:v libtheora", 1),
    ],
)
def test_intact_media_lasts_as_long_as_it_says(clip, encode, name, sources, options, seconds):
    opened = clip(encode(name, *sources, options=options))
    assert (opened.info.duration, opened.length()) == pytest.approx((seconds, seconds), abs=0.1)
    assert opened.length(seconds - 0.6, seconds - 0.3) == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_a_longer_track_that_is_not_played_is_not_waited_for(clip, encode, tmp_path, name):
    (tmp_path / "a.srt").write_text("1\n00:00:00,200 --> 00:00:09,000\nHello\n")
    options = "-disposition:a:0 default" + " -c:s mov_text" * (name == "a.mp4")
    opened = clip(encode(name, PICTURE, TONE, "sine=d=3", "a.srt", options=options))
    assert opened.length() == pytest.approx(1, abs=0.1)


def test_a_last_still_stays_until_the_stated_end(clip, encode):
    """The last frame itself says that it lasts for a 25th of a second."""
    data = encode("a.mkv", PICTURE, options="-write_crc32 0")
    data = data.replace(b"00:00:01.0", b"00:00:04.0").replace(
        b"\x44\x89\x88\x40\x8f\x40", b"\x44\x89\x88\x40\xaf\x40"
    )
    assert clip(data).length() == pytest.approx(4)


@pytest.mark.parametrize(("name", "options"), [("a.mp4", "-movflags faststart"), ("a.mkv", "")])
@pytest.mark.parametrize("filler", [b"", b"\0", b"\x55"])
def test_truncated_media_fails(clip, encode, name, options, filler):
    data = encode(name, "testsrc2=s=96x64:d=4", "sine=d=4", options=options + " -g 10")
    half = len(data) // 2
    with pytest.raises(PlayerError, match=r"cut short at|cannot be decoded"):
        raise PlayerError(str(clip(data[:half] + filler * (len(data) - half)).run()))


@pytest.mark.parametrize(
    "links",
    [
        ("-c:a libvorbis", "-c:a libvorbis -ar 22050 -ac 2"),
        ("-c:a libopus", "-c:a libopus"),
        ("-c:a libopus -fflags bitexact", "-c:a libvorbis -fflags bitexact"),
    ],
)
def test_chained_ogg(clip, encode, links):
    opened = clip(b"".join(encode("a.ogg", f"sine=d={n}", options=each) for n, each in enumerate(links, 1)))
    lengths = opened.info.duration, opened.length(), opened.length(1.5), opened.length(0.5, 2)
    assert lengths == pytest.approx((3, 3, 1.5, 1.5), abs=0.05)


def test_chained_ogg_with_pictures_in_a_large_file(clip, encode, monkeypatch):
    monkeypatch.setattr(ogg_pages, "_CHUNK", 1000)
    monkeypatch.setattr(ogg_pages, "_LONGEST_PAGE", 4000)
    links = [encode("a.ogv", f"color={each}:s=64x48:d=1", TONE) for each in ("red", "blue")]
    opened = clip(b"".join(links))
    assert opened.at(1.5).getpixel((5, 5)) == pytest.approx((0, 0, 255), abs=9)
    assert opened.at(0.5).getpixel((5, 5)) == pytest.approx((255, 0, 0), abs=9)
    assert opened.length() == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.flv"])
def test_frames_are_counted_where_the_rate_varies(clip, encode, name):
    source = "testsrc2=s=64x48:r=10:d=6,setpts=(N+9*gte(N\\,1)+20*gte(N\\,30))/10/TB"
    playback = clip(encode(name, source, options="-c:v libx264 -g 10 -vsync vfr")).playback
    asked = (0, 0), (0, 1), (0, 2), (0.5, 1), (3, 9), (3, 10), (0, 59)
    assert [playback.frame_time(*each) for each in asked] == pytest.approx([0, 1, 1.1, 1, 5.9, 6, 8.8])
    assert playback.frame_time(0, 1000) == pytest.approx(8.9, abs=0.11)


def test_slides_backwards_each_show_once(clip, encode):
    opened = clip(encode("a.mp4", SLIDES))
    assert [round(due, 2) for due, _ in between(opened.playback.pictures.source, 5, 1)] == [0, 1, 3, 4]


@pytest.mark.parametrize(
    ("name", "source", "options"),
    [
        ("a.m2v", PICTURE, ""),
        ("a.webm", PICTURE, "-c:v libvpx -live 1"),
        ("a.mp3", "aevalsrc=random(0)*gt(t\\,0.5):d=1", "-q:a 2 -write_xing 0"),
    ],
)
def test_a_length_that_is_not_stated_is_measured_on_request(clip, encode, name, source, options):
    opened = clip(encode(name, source, options=options), needs_duration=True)
    assert (opened.info.duration, opened.length()) == pytest.approx((1, 1), abs=0.07)


def test_part_of_a_clip_whose_length_is_not_stated(encode, tmp_path):
    (tmp_path / "card.mp4").write_bytes(card_video(1, sound=False))
    pdf = clip_pdf(ffmpeg("a.m2v", "-i", "card.mp4"), None, play="/RC 0.4")
    with playing("builtin", pdf) as (host, session):
        host.wait_for(events.Ended)
    assert read_card(session.picture.to_image()).frame == 9


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.mp4", ""), ("a.mp4", "-movflags empty_moov"), ("a.mkv", ""), ("a.mkv", "-live 1")],
)
def test_only_missing_bytes_count_as_truncation(encode, name, options):
    data = encode(name, PICTURE, options=options)
    variants = data, data + b"A camera's own trailer" * 9, data[: len(data) // 2]
    assert [is_truncated(BytesSource(each)) for each in variants] == [False, False, True]


def test_sound_and_picture_share_what_is_read(clip, encode, monkeypatch):
    data = encode(
        "a.mp4", "testsrc2=s=160x120:d=1,noise=alls=99:allf=t", TONE, options="-qp 0 -preset ultrafast"
    )
    opened, read, offsets = clip(data), BytesSource.read_at, []
    monkeypatch.setattr(BytesSource, "read_at", lambda self, *at: offsets.append(at[0]) or read(self, *at))
    assert opened.length() == pytest.approx(1, abs=0.1)  # This goes through the media twice.
    assert 2 < len(offsets) <= 2 * len(set(offsets))  # The two threads may ask for a block at the same moment.


def test_a_clip_that_starts_alone_loses_no_sound_to_a_command_that_comes_late(clip):
    written, output = [], SoundOutput()
    output.write = lambda samples, when: written.append(len(samples))
    opened = clip(card_sound(1), sound=output)
    opened.playback.seek(0, 0.2)
    with StallMeter() as stalls:
        opened.playback.play_at(time.perf_counter() - 60, False)
    assert sum(written) / SoundOutput.RATE == pytest.approx(0.2, abs=0.05 + stalls.seconds)


def test_a_loop_whose_pictures_cannot_be_decoded_does_not_run_ahead(clip, monkeypatch):
    opened, laps, repeated = clip(card_video(1)), [], threading.Event()
    monkeypatch.setattr(Video, "frames", lambda *_: laps.append(time.perf_counter()) or iter(()))
    opened.repeated = repeated.set
    assert opened.playback.take_over(Schedule(0, 0.2, repeat=1000))
    opened.playback.seek(0, 0.2)
    began = time.perf_counter()
    opened.playback.play()
    assert repeated.wait(20)
    assert all(at > began + (number - 3) * 0.2 for number, at in enumerate(laps[3:], 3))


def test_the_position_of_a_lone_clip_stands_while_its_sound_waits_for_data(clip, monkeypatch):
    def slowly(*_):
        yield np.zeros((SoundOutput.RATE // 2, 2), np.float32)
        arrives.wait(30)

    opened, arrives = clip(card_sound(4)), threading.Event()
    monkeypatch.setattr(Sounds, "of_lap", slowly)
    opened.playback.seek(0, None)
    opened.playback.play()
    arrives.wait(0.7)
    position = opened.playback.position()
    arrives.set()
    assert position == 0.5


@pytest.mark.skipif(sys.platform != "linux", reason="It counts threads through /proc.")
@pytest.mark.parametrize("speed", [1, 2])
def test_resampling_starts_no_threads(clip, speed):
    blocks = clip(card_sound(4, 22050)).playback.sounds().between(0, 4, speed)
    before = set(os.listdir("/proc/self/task"))
    next(blocks)
    assert set(os.listdir("/proc/self/task")) <= before


def test_a_lap_that_is_shorter_than_its_seek_is_decoded_once(clip, monkeypatch):
    opened, seeks, frames = clip(card_video(1, sound=False)), [], Video.frames
    monkeypatch.setattr(Video, "frames", lambda *given: seeks.append(time.sleep(0.1)) or frames(*given))
    opened.repeated = lambda: None
    assert opened.playback.take_over(Schedule(0.4, 0.48, repeat=6))
    assert (opened.run(0.4, 0.48, rate=1), len(seeks)) == (None, 1)
