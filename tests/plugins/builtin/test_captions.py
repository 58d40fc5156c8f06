"""Subtitles in a clip and beside it."""

import os

import pytest

from kit import playing
from pdfmedia import Policy, events
from pdfmedia.plugin import Preferences
from pdfmedia.testing import PdfBuilder, card_sound

SRT = """1
00:00:00,500 --> 00:00:01,500
<i>One</i> <font color="red">and</font>
{\\an8}two, 4 > 3

2
00:00:02,000 --> 00:01:10,000
Long

3
00:01:20,000 --> 00:01:21,000
Late
"""
VTT = """WEBVTT

NOTE not shown

STYLE
::cue { color: red }

intro
00:00.500 --> 00:02.000 align:start
<v Speaker>A &amp; <b>B</b></v> {c} &lt;d&gt; e\\N

00:01.000 --> 00:03.000
<00:01.500>Both
"""
WANTED = Preferences(captions=True)
FIRST = "One and\ntwo, 4 > 3"


def text_at(opened, position):
    opened.at(position)
    return opened.captions[-1]


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr("pdfmedia_plugins.builtin.run._CAPTION_PATIENCE", 30)


@pytest.mark.parametrize(
    ("name", "codec"), [("a.mp4", "mov_text"), ("a.mkv", "srt"), ("a.mkv", "ass"), ("a.webm", "webvtt")]
)
def test_a_clips_own_subtitles_are_plain_text_after_any_seek(clip, encode, tmp_path, name, codec):
    (tmp_path / "a.srt").write_text(SRT)
    options = f"-c:s {codec} -g 5" + " -c:v libvpx" * (codec == "webvtt")
    opened = clip(encode(name, "color=s=32x32:r=1:d=90", "a.srt", options=options), preferences=WANTED)
    seen = [text_at(opened, each) for each in (65, 0, 0.5, 80.5, 1.5, 75, 3, 89)]
    assert seen == ["Long", "", FIRST, "Late", "", "", "Long", ""]


@pytest.mark.parametrize(
    ("start", "until", "wanted"),
    [(0, None, ["", FIRST, "", "Long", ""]), (1, 2, [FIRST, "", ""]), (2.5, 0, ["Long", "", FIRST, "", ""])],
)
def test_captions_follow_a_run_and_are_cleared_at_its_end(clip, start, until, wanted):
    opened = clip(card_sound(3, 8000), subtitles={"clip.srt": SRT.encode()}, preferences=WANTED)
    assert opened.run(start, until, -4 if until == 0 else 4) is None
    assert opened.captions == wanted


def test_webvtt_markup_and_overlapping_cues(clip):
    opened = clip(card_sound(3, 8000), subtitles={"clip.vtt": VTT.encode()}, preferences=WANTED)
    first = "A & B {c} <d> e\\N"
    assert [text_at(opened, each) for each in (0.6, 1.2, 2.2)] == [first, f"{first}\nBoth", "Both"]


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        *(("clip.srt", "Grüß Gott", each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("clip.srt", "Доброе утро, дамы и господа", "cp1251"),
        ("clip.pl.srt", "Dzień dobry, proszę państwa", "cp1250"),
        ("clip.jpn.srt", "おはようございます", "cp932"),
        ("clip.zh-TW.srt", "大家早安", "cp950"),
    ],
)
def test_a_subtitle_file_in_any_encoding(clip, name, text, encoding):
    data = f"\r\n1\r\n00:00:00,000 --> 00:00:01,000\r\n{text}".encode(encoding)
    assert text_at(clip(card_sound(1, 8000), subtitles={name: data}, preferences=WANTED), 0.5) == text


def test_stray_bytes_spoil_nothing_else(clip):
    data = "1\n00:00:00,000 --> 00:00:01,000\n“Grüß\0 Gött”".encode() + b"\xe9"
    opened = clip(card_sound(1, 8000), subtitles={"clip.srt": data}, preferences=WANTED)
    assert text_at(opened, 0.5) == "“Grüß Gött”\ufffd"


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "neither"), (b"#EXTM3U\n", "neither"), (b" " * (9 << 20), "limit")], ids=range(3)
)
def test_a_bad_subtitle_file_is_one_notice(clip, data, cause):
    opened = clip(card_sound(1, 8000), subtitles={"clip.srt": data}, preferences=WANTED)
    assert (opened.run(), opened.run(), any(opened.captions)) == (None, None, False)
    assert [cause in each for each in opened.notices] == [True]


def test_subtitles_are_turned_on_changed_and_turned_off(clip):
    files = {"clip.en.sdh.srt": SRT.encode(), "clip.ger.vtt": VTT.encode()}
    opened = clip(card_sound(3, 8000), subtitles=files)
    opened.at(2.2)
    assert [(each.language, each.title, each.chosen) for each in opened.info.tracks] == [
        ("en", "sdh", False),
        ("de", "", False),
    ]
    for track_id in (*(each.id for each in opened.info.tracks), None):
        opened.playback.select_track("subtitles", track_id)
        opened.at(2.2)
    assert opened.captions == ["Long", "Both", ""]


def test_files_beside_an_external_clip_obey_the_confinement(tmp_path):
    (folder := tmp_path / "talk").mkdir()
    for name in ("my.new.wav", "my.new.2.wav"):
        (folder / name).write_bytes(card_sound(1, 8000))
    for path in (
        *(folder / each for each in ("My.New.de.SRT", "my.new.wav.srt", "my.new.2.srt")),
        tmp_path / "x",
    ):
        path.write_text("1\n00:00:00,000 --> 00:00:05,000\n" + path.name)
    (folder / "my.new.en.srt").symlink_to(tmp_path / "x")
    os.mkfifo(folder / "my.new.fr.srt")
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition("<</Type/Filespec /F(my.new.wav)>>", "audio/wav"))
    path = pdf.save(folder / "a.pdf")
    for root, languages, text in ((None, ["de", "en", ""], "x"), (folder, ["de", ""], "my.new.wav.srt")):
        policy = Policy(subtitles=True, language="en", confine_to=root)
        with playing("builtin", path, paused=True, policy=policy) as (host, session):
            host.wait_for(events.Started)
            assert [each.language for each in session.tracks] == languages
            assert host.wait_for(events.Caption).text == text
