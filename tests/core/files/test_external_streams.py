"""Streams whose data lies in another file: F, FFilter and FDecodeParms."""

import base64
import zlib

import pytest

import pdfmedia
from kit import CENTRE, decide, words
from pdfmedia import Policy
from pdfmedia.errors import SourceError
from pdfmedia.testing import PdfBuilder, card_sound
from web import serving

SOUND = card_sound(1, 8000)[:4000]
PREDICTED = zlib.compress(b"".join(b"\0" + SOUND[at : at + 100] for at in range(0, 4000, 100)))


def clip(entries):
    pdf = PdfBuilder()
    stream = pdf.stream(b"ignored", f"/Type/EmbeddedFile /Filter/ASCIIHexDecode {entries}")
    pdf.screen(pdf.rendition(f"<</Type/Filespec /F(bell.wav) /EF<</F {stream}>>>>", "audio/wav"))
    return pdf


def sound(entries):
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/Sound /Sound {pdf.stream(b'', entries)}")
    return pdf


def form(entries):
    pdf = PdfBuilder()
    stream = pdf.stream(b"", f"/Type/XObject /Subtype/Form /BBox[0 0 400 300] {entries}")
    pdf.page("/X Do", f"/Resources<</XObject<</X {stream}>>>>")
    pdf.screen(pdf.rendition(stream, None))
    return pdf


@pytest.mark.parametrize("holder", [clip, sound])
@pytest.mark.parametrize(
    ("stored", "entries"),
    [
        (SOUND, ""),
        (zlib.compress(SOUND), "/FFilter/FlateDecode"),
        (base64.a85encode(zlib.compress(SOUND)) + b"~>", "/FFilter[/ASCII85Decode /FlateDecode]"),
        (PREDICTED, "/FFilter/FlateDecode /FDecodeParms<</Predictor 12 /Columns 100>>"),
    ],
    ids=["plain", "flate", "two filters", "predictor"],
)
def test_a_player_gets_the_decoded_file(open_document, fake_player, tmp_path, holder, stored, entries):
    (tmp_path / "data").write_bytes(stored)
    open_document(holder(f"/F(data) {entries}").save(tmp_path / "a.pdf")).click(1, *CENTRE)
    assert fake_player.requests[0].source.read_at(0, 9999) == SOUND


def test_a_form_is_drawn_from_its_file(open_document, tmp_path):
    (tmp_path / "data").write_bytes(zlib.compress(b"1 0 0 rg 0 0 400 300 re f"))
    document = open_document(form("/F(data) /FFilter/FlateDecode").save(tmp_path / "a.pdf"))
    assert document.render_page(1).to_image().getpixel((5, 5))[:3] == (255, 0, 0)


@pytest.mark.parametrize("holder", [clip, sound, form])
@pytest.mark.parametrize(
    ("name", "reason"),
    [("(gone)", "is missing"), ("(../data)", "confines"), ("<</FS/URL /F({})>>", "--allow network")],
)
def test_the_rules_for_external_files_hold(open_document, tmp_path, holder, name, reason):
    (tmp_path / "data").write_bytes(zlib.compress(SOUND))
    (folder := tmp_path / "talk").mkdir()
    with serving(lambda request: request.reply(404)) as server:
        path = holder(f"/F{name.format(server.url)} /FFilter/FlateDecode").save(folder / "a.pdf")
        document = open_document(path, policy=Policy(confine_to=folder))
        media = document.media()[0]
        assert reason in words(document.decide(media).reasons)
        with pytest.raises(SourceError):
            document.open_media(media)
        assert [each.path for each in document.extract(tmp_path / "out")] == [None] * (holder is clip)
        document.render_page(1)
    assert server.requests == []


def test_data_on_the_network_comes_with_consent(open_document, fake_player, tmp_path):
    asked = []
    with serving(lambda request: request.ranged(zlib.compress(SOUND))) as server:
        path = clip(f"/F<</FS/URL /F({server.url})>> /FFilter/FlateDecode").save(tmp_path / "a.pdf")
        policy = Policy(network="ask", ask=lambda request: not asked.append(request.question))
        document = open_document(path, policy=policy)
        document.click(1, *CENTRE)
        assert fake_player.requests[0].source.read_at(0, 9999) == SOUND
    assert len(asked) == 1 and server.url in asked[0]


@pytest.mark.parametrize("holder", [clip, sound])
def test_extract_copies_no_external_file(open_document, tmp_path, holder):
    (tmp_path / "data").write_bytes(zlib.compress(SOUND))
    document = open_document(holder("/F(data) /FFilter/FlateDecode").save(tmp_path / "a.pdf"))
    errors = [each.error for each in document.extract(tmp_path / "out")]
    assert errors == ["Its data lies in the external file 'data', which is not copied."] * (holder is clip)
    assert list((tmp_path / "out").iterdir()) == []


def test_a_document_from_the_network_reads_no_local_file(tmp_path):
    (tmp_path / "data").write_bytes(SOUND)
    pdf = clip(f"/F<</FS/URL /F({(tmp_path / 'data').as_uri()})>>").to_bytes()
    refusal = pytest.raises(SourceError, match="may not play files of this machine")
    with pdfmedia.open(pdf, location="http://127.0.0.1/a.pdf") as document, refusal:
        document.open_media(document.media()[0])


def test_a_stream_that_is_its_own_file():
    assert "limit of 8" in words(decide(clip("/F<</EF<</F 3 0 R>>>>")).reasons)
