"""HLS and M3U, as the player reads them. What the host lets it open is tested with the host."""

import posixpath
from pathlib import Path

import numpy as np
import pytest

from kit import ffmpeg
from pdfmedia.plugin import PlayerError, Preferences, SoundOutput, SourceError
from pdfmedia.testing import card_sound, card_video, read_card
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_plugins.builtin.pictures import between

TONES = [400, 600, 900, 1300]
HLS = "-g 25 -sc_threshold 0 -preset ultrafast -c:a aac -f hls -hls_time 1 -hls_playlist_type vod"
FORMS = {
    "transport stream": "",
    "fragmented MP4": "-hls_segment_type fmp4",
    "ranges of a transport stream": "-hls_flags single_file",
    "ranges of an MP4": "-hls_segment_type fmp4 -hls_flags single_file",
    "encrypted": "-hls_enc 1 -hls_enc_key 0123456789abcdef",
    "late time stamps": "-output_ts_offset 95441",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("card.mp4").write_bytes(card_video(4))


@pytest.fixture
def listed(clip):
    """Opens a list in the test's folder. `asked` gets the name of each file that is opened."""

    def open_list(name, text=None, **more):
        def open_named(*names):
            path = name
            for each in names:
                path = posixpath.join(posixpath.dirname(path), each.decode())
            asked.append(path)
            if not Path(path).exists():
                raise SourceError(f"There is no {path}.")
            return BytesSource(Path(path).read_bytes())

        asked = []
        data = Path(name).read_bytes() if text is None else ("#EXTM3U\n" + text).encode()
        opened = clip(data, open_named=open_named, **more)
        opened.asked = asked
        return opened

    return open_list


def segment(name="a.m3u8", options="", source="card.mp4"):
    """The list's text."""
    return ffmpeg(name, "-i", source, *HLS.split(), *options.split()).decode()


def number(image):
    return read_card(image.resize((320, 180))).frame


def frames(opened, start=0, end=np.inf):
    """The card's number of each frame that plays, by the 25th of a second at which it is due."""
    opened.playback.cancel_run()
    pictures = opened.playback.pictures
    timed = [(due, each) for due, each in between(pictures.source, start, end) if each]
    return {round(25 * due): number(pictures.convert(each).to_image()) for due, each in timed}


def tones(opened, start=0, end=np.inf):
    """The pitch of each second, from a tenth at each of its ends, which must agree. Silence is 0."""
    opened.playback.cancel_run()
    samples, rate = (
        np.concatenate(list(opened.playback.sounds().between(start, end, 1)))[:, 0],
        SoundOutput.RATE,
    )

    def pitch(time):
        spectrum = np.abs(np.fft.rfft(samples[round(time * rate) :][: rate // 10]))
        return 10 * int(spectrum.argmax()) * (spectrum.max() > 10)

    seconds = range(round(len(samples) / rate))
    found = [pitch(each + 0.1) for each in seconds]
    assert found == [pitch(each + 0.8) for each in seconds]
    return found


def numbers(opened, start=0, end=np.inf):
    """The frames in order, after a check that none is over a frame early or late."""
    found = frames(opened, start, end)
    assert all(abs(due - place) <= 1 for place, due in enumerate(found))
    return list(found.values())


@pytest.mark.parametrize("form", FORMS)
def test_hls_plays_every_frame_and_tone_from_any_time(listed, form):
    segment(options=FORMS[form])
    opened = listed("a.m3u8")
    assert (opened.info.duration, opened.run(), opened.notices) == (pytest.approx(4, abs=0.1), None, [])
    assert (numbers(opened), tones(opened)) == (list(range(100)), TONES)
    assert tones(opened, 2, 4) == TONES[2:]
    assert [number(opened.at(each)) for each in (3.5, 1.0, 2.5)] == [87, 25, 62]


@pytest.mark.parametrize("form", ["transport stream", "fragmented MP4"])
def test_a_seek_fetches_only_the_segments_about_its_time(listed, form):
    ffmpeg("long.mp4", "-stream_loop", 14, "-i", "card.mp4", "-c", "copy")
    segment(options=FORMS[form], source="long.mp4")
    opened = listed("a.m3u8")
    assert opened.run(40.5, 41.5) is None
    fetched = {int(Path(each).stem[1:]) for each in opened.asked if each.startswith("a")}
    assert {40, 41} <= fetched <= {0, 1, 2, 40, 41, 42, 43}


@pytest.mark.parametrize("second", ["", "-hls_segment_type fmp4 -s 160x90 -ar 22050"])
def test_a_discontinuity_may_change_the_clock_and_the_format(listed, second):
    one, two = segment(), segment("b.m3u8", second)
    opened = listed("c.m3u8", one.replace("ENDLIST", "DISCONTINUITY") + two)
    assert number(opened.at(6.5)) == 62
    assert tones(opened) == TONES * 2
    assert numbers(opened, 3.48, 5)[:30] == [*range(87, 100), *range(17)]


def test_a_master_list_gives_the_best_quality_with_its_sounds_and_subtitles(listed):
    Path("sound").mkdir()
    for name, options in {"low": "-an -s 160x90", "high": "-an", "sound/en": "-vn"}.items():
        segment(f"{name}.m3u8", options)
    for second in (2, 3):
        ffmpeg(f"{second}.aac", "-ss", second, "-i", "card.mp4", "-t", 1)
    Path("de.m3u8").write_text("#EXTM3U\n#EXTINF:1,\n2.aac\n#EXTINF:1,\n3.aac\n#EXT-X-ENDLIST")
    for place, cue in enumerate(["00:10.500 --> 00:11.500\nOne", "00:12.500 --> 00:13.500\nTwo"]):
        Path(f"{place}.vtt").write_text(f"WEBVTT\nX-TIMESTAMP-MAP=LOCAL:00:10.000,MPEGTS:126000\n\n{cue}")
    Path("text.m3u8").write_text("#EXTM3U\n#EXTINF:2,\n0.vtt\n#EXTINF:2,\n1.vtt\n#EXT-X-ENDLIST")
    master = """
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="Deutsch, kurz",LANGUAGE="de",URI="de.m3u8"
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="English",LANGUAGE="en",DEFAULT=YES,URI="sound/en.m3u8"
        #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="Text",LANGUAGE="en",URI="text.m3u8"
    """
    for name, rate, size in [("low", 1, 90), ("gone", 3, 720), ("high", 2, 180), ("huge", 9, 2160)]:
        master += (
            f'#EXT-X-STREAM-INF:BANDWIDTH={rate},RESOLUTION=9x{size},AUDIO="a",SUBTITLES="s"\n{name}.m3u8\n'
        )
    opened = listed("master.m3u8", master, preferences=Preferences(subtitles=True))
    assert [(each.title, each.chosen) for each in opened.info.tracks] == [
        ("Deutsch, kurz", False),
        ("English", True),
        ("Text", True),
    ]
    assert (opened.run(rate=4), opened.frames[0].natural_size) == (None, (320, 180))
    assert (list(filter(None, opened.captions)), tones(opened)) == (["One", "Two"], TONES)
    assert not {"low.m3u8", "huge.m3u8", "de.m3u8"} & set(opened.asked)
    opened.playback.select_track("audio", 0)
    assert tones(opened) == TONES[2:]


def test_a_plain_list_plays_files_of_any_formats_in_turn(listed):
    Path("sound.wav").write_bytes(card_sound(2, 8000))
    ffmpeg("silent.webm", "-i", "card.mp4", "-an", "-t", 1, "-s", "160x90", "-c:v", "libvpx")
    segment()
    Path("inner.m3u").write_text("silent.webm\r\ncard.mp4\r\n")
    opened = listed("list.m3u", "#EXTINF:-1,A title\nsound.wav\n\ninner.m3u\na.m3u8\nsound.wav")
    assert (opened.info.duration, opened.run(), opened.notices) == (pytest.approx(13, abs=0.1), None, [])
    assert tones(opened) == [*TONES[:2], 0, *TONES, *TONES, *TONES[:2]]
    assert [number(opened.at(each)) for each in (9, 2.5, 4)] == [50, 12, 25]
    assert [opened.at(each).convert("L").getextrema() for each in (1, 12)] == [(0, 0)] * 2


def test_a_file_that_cannot_play_is_left_out_with_a_notice(listed):
    Path("bad.mp4").write_bytes(bytes(100))
    opened = listed("list.m3u", "gone.mp4\ncard.mp4\nbad.mp4")
    assert (opened.run(), opened.info.duration) == (None, pytest.approx(4, abs=0.1))
    assert [name in each for name, each in zip(("gone.mp4", "bad.mp4"), opened.notices, strict=True)] == [
        True
    ] * 2


def test_a_missing_segment_fails_the_clip_when_its_time_comes(listed):
    segment()
    Path("a3.ts").unlink()
    opened = listed("a.m3u8")
    assert number(opened.at(0.5)) == 12
    with pytest.raises(SourceError, match="There is no a3"):
        opened.at(3.5)


def test_a_live_list_plays_what_it_has_and_says_so(listed):
    opened = listed("live.m3u8", segment().replace("#EXT-X-ENDLIST", "").replace("VOD", "EVENT"))
    assert (opened.run(), ["is live" in each for each in opened.notices]) == (None, [True])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('#EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://a",KEYFORMAT="com.apple"\n#EXTINF:1,\na.ts', "DRM"),
        ('#EXT-X-KEY:METHOD=AES-128,URI="card.mp4"\n#EXTINF:1,\ncard.mp4', "key is none"),
        ('#EXT-X-DEFINE:NAME="a",VALUE="b"\n{$a}.ts', "variables"),
        ("#EXTINF:1,\n#EXT-X-BYTERANGE:all\na.ts", "byte range"),
        ("#EXT-X-ENDLIST", "nothing to play"),
        ("", "nothing to play"),
        ("gone.mp4", "There is no gone.mp4"),
        ("card.mp4\n" * 201, "limit of 200"),
    ],
    ids=range(8),
)
def test_what_cannot_play_is_refused_with_the_reason(listed, text, cause):
    with pytest.raises(PlayerError, match=cause):
        listed("a.m3u8", text)
