"""The parsers that we wrote, against arbitrary input."""

import contextlib
import io
import math
import wave

from hypothesis import given
from hypothesis import strategies as st

from kit import decide
from pdfmedia import PdfMediaError
from pdfmedia.files import FileSpec, SpecPath
from pdfmedia.testing import PdfBuilder, card_sound
from pdfmedia_core.files.locate import Base, locate
from pdfmedia_core.files.names import display_name, safe_name
from pdfmedia_core.model.renditions import Clip, MediaRendition, Sound
from pdfmedia_core.read.scripts import plays_when_ready, read_settings, with_literals
from pdfmedia_core.sniff import sniff
from pdfmedia_core.sound.objects import open_sound
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_core.sources.containers import movie_time_scale, with_declared_size
from pdfmedia_core.sources.locate import stream_start


def soup(*tokens):
    return st.lists(st.sampled_from(tokens) | st.binary(max_size=3), max_size=24).map(b"".join)


def damaged(*originals):
    def edit(original, edits):
        data = bytearray(original)
        for at, text in edits:
            data[at : at + len(text)] = text
        return bytes(data)

    return st.builds(
        edit, st.sampled_from(originals), st.lists(st.tuples(st.integers(0, 60), st.binary(max_size=4)))
    )


@given(
    soup(b"<<", b">>", b"(", b")", b"\\", b"%", b"\n", b"<", b">", b"stream\n", b"endstream"), st.integers(0, 9)
)
def test_the_stream_locator_finds_only_what_endstream_follows(text, length):
    data = b"7 0 obj" + text
    start = stream_start(BytesSource(data), 0, (7, 0), length)
    assert start is None or data[start + length :].lstrip(b"\0\t\n\f\r ").startswith(b"endstream")


@given(st.binary(max_size=40), st.binary(max_size=40))
def test_the_stream_locator_is_not_fooled_by_strings(text, content):
    string = text.replace(b"\\", b"\\\\").replace(b"(", b"\\(").replace(b")", b"\\)")
    head = b"7 0 obj<</A(>>stream\n%s)/B<<>>>>%%>>\nstream\r\n" % string
    assert stream_start(BytesSource(head + content + b"\nendstream"), 0, (7, 0), len(content)) == len(head)


@given(
    soup(
        b"/",
        b"\\",
        b"..",
        b"c:",
        b"file:",
        b"http://",
        b"%",
        b"%00",
        b"%2F",
        b"[",
        b":",
        b"a.mp4",
        b"?",
        b"\xe9",
    ),
    st.sampled_from([None, "URL"]),
    st.sampled_from([None, "https://docs.example/a/b.pdf"]),
    st.booleans(),
)
def test_specification_strings(tmp_path, name, file_system, url, strict):
    assert SpecPath.parse(bytes(SpecPath.parse(name))) == SpecPath.parse(name)
    written = "".join(safe_name(display_name(name)))
    assert not set(written) & set("/\\\0:")
    assert written not in (".", "..")
    base = Base(None if url else tmp_path / "a.pdf", url, strict=strict)
    with contextlib.suppress(PdfMediaError):
        location = locate(FileSpec({"F": name}, file_system), base)
        assert not (url and location.path)


AIFF = (
    b"FORM\0\0\0\x60AIFFCOMM\0\0\0\x12\0\1\0\0\0\x10\0\x10\x40\x0b\xfa"
    + bytes(7)
    + b"SSND\0\0\0\x28"
    + bytes(40)
)
AU = b".snd\0\0\0\x18\0\0\0\x20\0\0\0\3\0\0\x1f\x40\0\0\0\1" + bytes(range(32))


@given(
    st.binary(max_size=200) | damaged(card_sound(1, 50), AIFF, AU),
    st.none() | st.floats(-1, 1e7),
    st.integers(0, 70),
    st.integers(0, 33),
    st.sampled_from(["Raw", "Signed", "muLaw", "ALaw", "Float"]),
)
def test_the_sound_decoder_gives_a_whole_wav_or_a_clear_error(data, rate, channels, bits, encoding):
    try:
        opened = open_sound(
            Sound((1, 0), rate, channels, bits, encoding, None, ""), BytesSource(data), strict=False
        )
    except PdfMediaError:
        return
    whole = opened.source.read_at(0, 1 << 20)
    assert len(whole) == opened.source.size()
    if not opened.warnings:
        with wave.open(io.BytesIO(whole)) as file:
            assert file.getnframes() == len(data) * 8 // bits // channels


@given(
    soup(
        b"\0\0\0\x10",
        b"\0\0\0\x01",
        b"ftyp",
        b"moov",
        b"mdat",
        b"mvhd",
        b"ID3\3\0\0",
        b"\xff\xfb\x10\0",
        b"RIFF",
    )
)
def test_container_headers(data):
    source = BytesSource(data)
    assert "/" in (sniff(source) or "/")
    assert (movie_time_scale(source) or 1) > 0
    assert data.startswith(with_declared_size(source, 0).read_at(0, 1000))


@given(
    soup(
        b"source=", b"&", b"=", b"a.mp4", b"%", b"%ff", b"volume=", b"1e999", b"9", b".", b"loop=true", b"http:"
    )
)
def test_flash_vars(text):
    pdf = PdfBuilder()
    instance = f"<</Subtype/Flash /Asset<</F(p.swf)>> /Params<</FlashVars<{text.hex()}>>>>>"
    pdf.annotation(f"/Subtype/RichMedia /RichMediaContent<</Configurations[<</Instances[{instance}]>>]>>")
    decision = decide(pdf)
    assert 0 <= decision.plan.volume <= 100 if decision.viable else str(decision.reasons[0]).isprintable()


@given(
    soup(
        b"{",
        b"}",
        b",",
        b"startAt:",
        b"endAt:",
        b"{time:",
        b"{marker:'",
        b"rate:",
        b"repeat:",
        b"-",
        b"9",
        b".",
    )
)
def test_script_literals(text):
    script = "app.media.openPlayer afterReady var settings = {" + text.decode("latin-1")
    played = with_literals(MediaRendition(clip=Clip(FileSpec({}))), read_settings(script), "")
    assert 0 < abs(played.play.rate.value) < math.inf
    offsets = [wish.value for section in played.clip.sections for wish in (section.begin, section.end)]
    assert all(offset.amount >= 0 for offset in offsets if offset)
    assert plays_when_ready(script) is None
