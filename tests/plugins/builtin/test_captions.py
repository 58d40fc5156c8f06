"""Subtitles in a clip and beside it."""

import os

import pytest

from kit import needs_unix_files, playing
from pdfmedia import Policy, events
from pdfmedia.plugin import Preferences
from pdfmedia.testing import PdfBuilder, card_sound
from pdfmedia_plugins.builtin.cue_text import plain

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
        *(("clip.ru.srt", "Доброе утро, дамы и господа", each) for each in ("koi8_r", "cp866", "iso8859_5")),
        ("clip.pl.srt", "Dziś mówimy o świetle, które płynie prostą drogą", "iso8859_2"),
        ("clip.cs.srt", "Vážení přátelé, ještě jednou děkuji", "iso8859_2"),
        *(("clip.ja.srt", "おはようございます", each) for each in ("euc_jp", "iso2022_jp")),
        ("clip.fr.srt", "Voilà une idée très générale", "mac_roman"),
        ("clip.de.srt", "Schöne Grüße für später", "mac_roman"),
        *(("clip.srt", each, "cp1252") for each in ("It\u2019s “fine”", "5 € or £3", "A naïve résumé")),
        ("clip.el.srt", "Άλλη μια καλή μέρα", "iso8859_7"),
    ],
)
def test_a_subtitle_file_in_any_encoding(clip, name, text, encoding):
    data = f"\r\n1\r\n00:00:00,000 --> 00:00:01,000\r\n{text}".encode(encoding)
    assert text_at(clip(card_sound(1, 8000), subtitles={name: data}, preferences=WANTED), 0.5) == text


def test_joined_files_may_differ_in_encoding(clip):
    data = "1\n00:00:00,000 --> 00:00:01,000\nSchöne Grüße".encode("cp1252")
    data += "1\n00:00:01,000 --> 00:00:02,000\nBis später".encode("utf-8-sig")
    opened = clip(card_sound(2, 8000), subtitles={"clip.srt": data}, preferences=WANTED)
    assert [text_at(opened, each) for each in (0.5, 1.5)] == ["Schöne Grüße", "Bis später"]


def shown(clip, text):
    """The captions just within and just outside 0.5 to 1 and 1.5 to 2 seconds, and the notices."""
    opened = clip(card_sound(3, 8000), subtitles={"clip.srt": text.encode()}, preferences=WANTED)
    assert not any(text_at(opened, each) for each in (0.48, 1.02, 1.48, 2.02))
    return text_at(opened, 0.52), text_at(opened, 1.98), *opened.notices


@pytest.mark.parametrize(
    "form",
    [
        "00:0{},{}00",
        "0:00:0{}.{}",
        "00:00:0{},{}0",
        "00:00:0{}:{}00",
        "00.00.0{}.{}00",
        "00:0{}:{}00",
        "00: 00: 0{}, {}00",
        "00:00:0{}.{}00000",
        "{}.{}",
    ],
)
@pytest.mark.parametrize("arrow", [" --> ", "->", " —> "])
def test_times_as_people_type_them(clip, form, arrow):
    a, b, c, d = (form.format(*each) for each in ("05", "10", "15", "20"))
    assert shown(clip, f"1\n{a}{arrow}{b}\nA\n\n2\n{c}{arrow}{d}\nB") == ("A", "B")


ONE, TWO = "00:00:00,500 --> 00:00:01,000", "00:00:01,500 --> 00:00:02"


@pytest.mark.parametrize(
    "text",
    [
        f"{ONE}\nA\n{TWO}\nB",
        f"1\n{ONE}\nA\n2\n{TWO}\nB",
        f"\u200f1\n\u202a{ONE}\u202c\nA\n\u200f\n\u200b2\n\u200e{TWO}\nB",
        f"My talk\n\n1\n{ONE} X1:1 X2:2\nA\n\n\n2\n{TWO}\nB\n\x1a",
        f"1\n\n{ONE}\n\nA\n\n2\n\n{TWO}\n\nB",
        f"1\r\r\n{ONE}\r\r\nA\r\r\n\r\r\n2\r\r\n{TWO}\r\r\nB",
        f" 1 \r {ONE}\t\rA\r\xa0\r2\r{TWO}\rB",
        f"1\n{TWO}\nB\n\nPart two\n\n1\n{ONE}\nA",
        f"WEBVTT\n{ONE}\nA\nWEBVTT\nKind: captions\n\nNOTE a\nb\n\nname\n{TWO} line:0\nB\n\nNOTE end",
        f"{ONE} A\n{TWO} B",
    ],
    ids=range(10),
)
def test_files_as_people_lay_them_out(clip, text):
    assert shown(clip, text) == ("A", "B")


@pytest.mark.parametrize(
    "text",
    [
        "the set {1, 2} or {i}",
        "a<b and c>d, u<v and w>x, List<T>",
        r"C:\new\home\NASA \frac{\pi}{2}",
        "AT&T &c &copy=1",
        "42",
        "NOTE this",
        "a --> b\n10:30 - 11:00\n1.5 -> 2.5",
    ],
)
def test_what_is_only_text_stays(clip, text):
    assert shown(clip, f"1\n{ONE}\n{text}\n\n2\n{TWO}\n{text}\n") == (text, text)


def test_entities_and_line_breaks(clip):
    text = f"{ONE}\nit&#39;s &quot;s&ouml;&quot; &lt;i&gt;\n\n{TWO}\nA<br>B\\NC"
    assert shown(clip, text) == ('it\'s "sö" <i>', "A\nB\nC")


@pytest.mark.parametrize(
    "bad", ["00:00:0x,100 --> 00:00:01,400", "00:00:01,400 --> 00:00:01,100", "00:00:01,100", "soon", "-->"]
)
def test_a_bad_cue_costs_only_itself_and_one_notice(clip, bad):
    *texts, notice = shown(clip, f"1\n{ONE}\nA\n\n2\n{bad}\nLost\n\n3\n{TWO}\nB")
    assert texts == ["A", "B"]
    assert "line 6 " in notice


def long_and_short_cues(count):
    """One that lasts from the first second to the last, under one for each second."""
    stamps = [f"00:{each // 60:02}:{each % 60:02},000" for each in range(count + 1)]
    cues = [(1, count, "Long"), *((each, each + 1, f"{{{each}}}") for each in range(2, count))]
    return "".join(f"{n}\n{stamps[a]} --> {stamps[b]}\n{text}\n\n" for n, (a, b, text) in enumerate(cues, 1))


@pytest.mark.parametrize("embedded", [False, True])
def test_a_seek_finds_a_long_cue_and_decodes_none_that_is_over(clip, encode, tmp_path, monkeypatch, embedded):
    (tmp_path / "a.srt").write_text(text := long_and_short_cues(1000))
    data = encode("a.mkv", "color=s=32x32:r=1:d=1000", *["a.srt"] * embedded, options="-g 10 -c:s copy")
    opened = clip(data, subtitles={} if embedded else {"clip.srt": text.encode()}, preferences=WANTED)
    decoded = []
    for module in ("subtitle_files", "subtitle_streams"):
        name = f"pdfmedia_plugins.builtin.{module}.plain"
        monkeypatch.setattr(name, lambda text, webvtt: decoded.append(text) or plain(text, webvtt=webvtt))
    assert [text_at(opened, each) for each in (900.5, 300.5)] == ["Long\n{900}", "Long\n{300}"]
    assert len(decoded) < 70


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


@needs_unix_files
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
