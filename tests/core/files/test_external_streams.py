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


def script(pdf, entries):
    pdf.annotation(f"/Subtype/Link /A<</S/JavaScript /JS {pdf.stream(b'', entries)}>>")


@pytest.mark.parametrize("way", ["its own F", "through an embedded file", "a URL"])
def test_a_script_never_comes_from_outside(open_document, tmp_path, way):
    (tmp_path / "data").write_bytes(b"secret")
    with serving(lambda request: request.ranged(b"secret")) as server:
        pdf = PdfBuilder()
        names = {
            "its own F": "(data)",
            "through an embedded file": f"<</EF<</F {pdf.stream(b'', '/F(data)')}>>>>",
            "a URL": f"<</FS/URL /F({server.url})>>",
        }
        script(pdf, f"/F{names[way]}")
        document = open_document(pdf.save(tmp_path / "a.pdf"), policy=Policy(network="allow"))
        assert [(each.kind, each.target) for each in document.click(1, *CENTRE)] == [("JavaScript", "")]
    assert server.requests == []


def test_a_script_may_lie_in_an_embedded_file(open_document):
    pdf = PdfBuilder()
    script(pdf, f"/F<</EF<</F {pdf.stream(b'var a')}>>>>")
    assert open_document(pdf).click(1, *CENTRE)[0].target == "var a"


def test_flash_vars_never_come_from_outside(open_document, tmp_path):
    (tmp_path / "data").write_bytes(b"source=http://127.0.0.1/secret.mp4")
    pdf = PdfBuilder()
    parameters = f"/Params<</FlashVars {pdf.stream(b'', '/F(data)')}>>"
    instance = f"<</Subtype/Flash /Asset<</F(VPlayer.swf) /EF<</F {pdf.stream(b'FWS')}>>>> {parameters}>>"
    pdf.annotation(f"/Subtype/RichMedia /RichMediaContent<</Configurations[<</Instances[{instance}]>>]>>")
    document = open_document(pdf.save(tmp_path / "a.pdf"))
    (media,) = document.media()
    assert "secret" not in media.name + words(document.decide(media).reasons)


@pytest.mark.parametrize("data", [b"/OC/yes BDC /yes Do EMC", b"/OC/no BDC /no Do EMC", b"", None])
def test_neither_layers_nor_requests_tell_what_a_form_file_holds(open_document, tmp_path, data):
    if data is not None:
        (tmp_path / "data").write_bytes(data)
    with serving(lambda request: request.ranged(b"q Q")) as server:
        pdf, box = PdfBuilder(), "/Subtype/Form /BBox[0 0 9 9]"
        groups = {name: pdf.add(f"<</Type/OCG /Name({name})>>") for name in ("yes", "no")}
        pdf.catalog = f"/OCProperties<</OCGs[{' '.join(groups.values())}] /D<</BaseState/OFF>>>>"
        forms = "".join(f"/{n} " + pdf.stream(b"", f"{box} /F<</FS/URL /F({server.url}/{n})>>") for n in groups)
        properties = "".join(f"/{name} {group}" for name, group in groups.items())
        face = pdf.stream(b"", f"{box} /F(data) /Resources<</XObject<<{forms}>> /Properties<<{properties}>>>>")
        pdf.annotation(f"/Subtype/Stamp /AP<</N {face}>>")
        document = open_document(pdf.save(tmp_path / "a.pdf"), policy=Policy(network="allow", isolation="none"))
        assert {each.name for each in document.layers.on_page(1)} == {"yes", "no"}
        assert server.requests == []
        document.render_page(1)
    assert {each.path.rpartition("/")[2] for each in server.requests} == {"yes", "no"}


@pytest.mark.parametrize("name", ["data", "../data"])
def test_a_player_gets_a_related_file_under_the_same_rules(open_document, fake_player, tmp_path, name):
    (folder := tmp_path / "talk").mkdir()
    (folder / name).write_bytes(b"words")
    pdf = PdfBuilder()
    related = f"/RF<</F[(bell.txt) {pdf.stream(b'', f'/F({name})')}]>>"
    pdf.screen(
        pdf.rendition(f"<</Type/Filespec /F(bell.wav) /EF<</F {pdf.stream(SOUND)}>> {related}>>", "audio/wav")
    )
    open_document(pdf.save(folder / "a.pdf"), policy=Policy(confine_to=folder)).click(1, *CENTRE)
    source = fake_player.requests[0].related["bell.txt"]
    if name == "data":
        assert source.read_at(0, 9) == b"words"
    else:
        with pytest.raises(SourceError, match="confines"):
            source.read_at(0, 9)
