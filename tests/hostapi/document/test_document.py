"""The document as a host sees it."""

import subprocess
import sys
import threading
import zipfile

import pytest

import pdfmedia
from kit import CENTRE, DEMO, clip_pdf, words
from pdfmedia import events
from pdfmedia.testing import FakePlayer, PdfBuilder, RecordingHost


@pytest.mark.parametrize(
    ("entries", "size", "rect"),
    [
        ("", (400, 300), (40, 60, 320, 180)),
        ("/CropBox[20 10 380 250]", (360, 240), (20, 10, 320, 180)),
        ("/CropBox[20 10 380 250] /Rotate 90", (240, 360), (50, 20, 180, 320)),
        ("/CropBox[30 10 380 250] /Rotate -90 /UserUnit 2", (480, 700), (20, 40, 360, 640)),
    ],
)
def test_rectangles_are_as_the_page_is_shown(open_document, pdf_builder, entries, size, rect):
    pdf_builder.page(entries=entries)
    pdf_builder.screen(pdf_builder.rendition())
    document = open_document(pdf_builder)
    assert (document.page_size(1), document.media(1)[0].rect) == (size, rect)


def test_the_topmost_annotation_takes_the_click(open_document, pdf_builder):
    for name in ("below", "above"):
        pdf_builder.screen(pdf_builder.rendition(name=name))
    document = open_document(pdf_builder)
    document.click(1, *CENTRE)
    assert ([each.media.name for each in document.sessions], document.hit_test(1, 1, 1)) == (["above"], None)


def test_a_poster_is_the_appearance(open_document):
    document = open_document(DEMO)
    assert document.poster(document.media(1)[0], 0.5).to_image().size == (240, 135)


def test_one_page_reads_no_other(open_document, pdf_builder):
    for _ in range(50):
        pdf_builder.page()
        pdf_builder.screen(pdf_builder.rendition())
    document = open_document(pdf_builder)
    assert (document.page_count, len(document.media(25))) == (50, 1)
    assert (list(document._reader._annotations._on_page), document._reader.tree._walked) == ([25], None)


def test_importing_loads_no_player_or_toolkit():
    heavy = {"av", "vlc", "miniaudio", "PySide6", "pypdfium2", "numpy", "pdfmedia_plugins"}
    code = f"import sys, pdfmedia; pdfmedia.open({str(DEMO)!r}).media(1); print(*sys.modules)"
    assert not heavy & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_no_call_waits_for_a_player_and_events_come_on_the_hosts_thread():
    player, released, threads = FakePlayer(duration=0.01), threading.Event(), set()
    player.probe = lambda: released.wait() and "1"
    with RecordingHost(player).open(clip_pdf()) as document:
        document.subscribe(lambda _: threads.add(threading.current_thread()))
        session = document.play(document.media()[0])
        session.seek(0)
        assert session.state is pdfmedia.State.OPENING
        released.set()
        assert session.wait(20)
    assert threads == {threading.current_thread()}


def test_misuse_is_a_clear_error(open_document):
    document = open_document(clip_pdf())
    with pytest.raises(pdfmedia.errors.DocumentError, match="no page 2"):
        document.media(2)
    document.close()
    with pytest.raises(pdfmedia.errors.DocumentError, match="closed"):
        document.media(1)
    with pytest.raises(ValueError, match="`ask` must be a function"):
        pdfmedia.Policy(network="ask")


def chain(pdf, link, first, length):
    for _ in range(length):
        first = pdf.add(link.format(first))
    return first


@pytest.mark.parametrize(
    "build",
    [
        lambda pdf: pdf.screen(chain(pdf, "<</S/SR /R[{}]>>", pdf.rendition(), 5000)),
        lambda pdf: pdf.screen(pdf.add(f"<</S/MR /C {chain(pdf, '<</S/MCS /D {}>>', 'null', 5000)}>>")),
        lambda pdf: pdf.annotation(f"/Subtype/Link /A {chain(pdf, '<</S/Named /Next {}>>', 'null', 5000)}"),
    ],
)
def test_depth_past_a_limit_names_it(open_document, build):
    build(pdf := PdfBuilder())
    document = open_document(pdf)
    assert "limit of" in words(document.decide(document.media()[0]).reasons)


def test_shared_subtrees_are_judged_once(open_document, pdf_builder):
    pdf_builder.screen(chain(pdf_builder, "<</S/SR /R[{0} {0}]>>", pdf_builder.rendition(play="/X 1"), 60))
    document = open_document(pdf_builder)
    assert len(document.decide(document.media()[0]).verdicts) == 61


def test_too_many_clips_at_once(open_document, pdf_builder, recording_host):
    for _ in range(65):
        pdf_builder.screen(pdf_builder.rendition(), autostart=True)
    open_document(pdf_builder).view(1)
    assert ["limit of 64" in words(each.reasons) for each in recording_host.events_of(events.Failed)] == [True]


@pytest.mark.parametrize(
    "data",
    [
        b"#EXTM3U\nhttp://media.example/a.ts\n",
        b"ffconcat version 1.0\n",
        b"\0\0\0\x20moov\0\0\0\x18rmra\0\0\0\x10rmda",
    ],
)
def test_a_playlist_needs_consent(open_document, data):
    document = open_document(clip_pdf(data))
    assert "playlist or reference movie" in words(document.decide(document.media()[0]).reasons)


def test_a_file_object_tells_where_the_document_is_unless_its_name_misleads(tmp_path, monkeypatch):
    path = clip_pdf("<</Type/Filespec /F(clip.mp4)>>").save(tmp_path / "talk.pdf")
    (tmp_path / "clip.mp4").write_bytes(b"clip")
    with zipfile.ZipFile(tmp_path / "talk.zip", "w") as archive:
        archive.write(path, "talk.pdf")
    monkeypatch.chdir(tmp_path)

    def facts(file):
        with file, pdfmedia.open(file, host=RecordingHost(FakePlayer())) as document:
            return document.name, document.decide(document.media()[0]).viable

    assert facts(path.open("rb")) == ("talk.pdf", True)
    with zipfile.ZipFile("talk.zip") as archive:
        assert facts(archive.open("talk.pdf")) == ("a document", False)
