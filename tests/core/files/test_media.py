"""From media to its bytes, and from a file to media."""

import contextlib
import json

import pikepdf
import pytest

import pdfmedia
from kit import clip_pdf, encrypted, run, words
from pdfmedia import Policy, events
from pdfmedia.errors import ExtractionError, SourceError
from pdfmedia.files import stream_of
from pdfmedia.testing import PdfBuilder, card_video
from web import serving


def bytes_of(document, index=0):
    with contextlib.closing(document.open_media(document.media()[index])) as source:
        return source.read_at(0, 1 << 20)


def test_a_selector_gives_the_clip_that_would_play(open_document, pdf_builder, tmp_path):
    pdf = pdf_builder
    choices = pdf.rendition(b"refused", entries="/MH<</Novel 1>>"), pdf.rendition(b"chosen")
    pdf.screen(f"<</S/SR /R[{' '.join(choices)}]>>")
    pdf.screen(choices[0])
    document = open_document(pdf)
    assert (bytes_of(document, 0), bytes_of(document, 1)) == (b"chosen", b"refused")
    written = {each.stream: each.path.read_bytes() for each in document.extract(tmp_path)}
    media = document.media()[0]
    assert (written[stream_of(document.decide(media).plan)], written[stream_of(media)]) == (
        b"chosen",
        b"refused",
    )


def test_the_permission_holds_for_clips_and_sounds():
    pdf = clip_pdf(b"clip")
    pdf.annotation(f"/Subtype/Sound /Sound {pdf.stream(bytes(80), '/R 8000')}")
    locked = encrypted(pdf, allow=pikepdf.Permissions(extract=False))
    for index, start in enumerate((b"clip", b"RIFF")):
        with pdfmedia.open(locked) as document, pytest.raises(ExtractionError):
            bytes_of(document, index)
        with pdfmedia.open(locked, password="owner") as document:
            assert bytes_of(document, index)[:4] == start


def test_the_network_needs_consent(open_document):
    with serving(lambda request: request.ranged(b"far away")) as server:
        pdf = clip_pdf(f"<</Type/Filespec /FS/URL /F({server.url})>>")
        with pytest.raises(SourceError, match="not allowed"):
            bytes_of(open_document(pdf))
        assert server.requests == []
        assert bytes_of(open_document(pdf, policy=Policy(network="allow"))) == b"far away"


def test_inspect_and_extract_share_a_key(tmp_path):
    pdf = clip_pdf(b"first")
    pdf.screen(pdf.rendition(b"second"))
    pdf.annotation(f"/Subtype/Sound /Sound {pdf.stream(bytes(80), '/R 8000')}")
    pdf.screen(pdf.rendition("<</Type/Filespec /F(outside.mp4)>>"))
    path = pdf.save(tmp_path / "a.pdf")
    files = json.loads(run("extract", path, "-o", tmp_path, "--json").stdout)["files"]
    starts = {each["stream"]: (tmp_path / each["path"]).read_bytes()[:4] for each in files}
    items = json.loads(run("inspect", path, "--json").stdout)["media"]
    assert [starts.get(item["stream"]) for item in items] == [b"firs", b"seco", b"RIFF", None]


@pytest.mark.parametrize(
    ("name", "data", "plays"),
    [
        ("a.mp4", b"x", True),
        ("a.wav", b"x", True),
        ("a", None, True),
        ("a.txt", b"x", False),
        ("a.m3u", b"x", False),
    ],
)
def test_which_files_are_media(open_document, name, data, plays):
    (pdf := PdfBuilder()).embed(data or card_video(), name)
    document = open_document(pdf)
    assert (document.media_for(document.files()[0].spec) is not None) == plays


def test_the_users_window_needs_no_consent_and_gives_the_document_none(open_document, recording_host):
    document = open_document(clip_pdf(screen="/W 0 /F<</D[99 99]>>"), policy=Policy())
    document.play(document.media_for(document.files()[0].spec))
    window = recording_host.wait_for(events.Started).plan.window
    assert (window.kind, window.controller, window.title) == ("floating", True, "clip.mp4")
    assert "--allow floating" in words(document.decide(document.media()[0]).reasons)
