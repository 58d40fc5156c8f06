"""A file that is written over while it is open."""

import os
import sys

import pikepdf
import pytest

from kit import CENTRE
from pdfmedia import Policy, Rect, events
from pdfmedia.errors import FileChangedError
from pdfmedia.scene import Viewport
from pdfmedia.testing import PdfBuilder

RED = (255, 0, 0)


def slides(colour="1 0 0", padding=900):
    pdf = PdfBuilder()
    for _ in range(30):
        pdf.page(f"{colour} rg 0 0 400 300 re f" + " " * padding)
        pdf.screen(pdf.rendition())
    return pdf.to_bytes()


def colour(document, page):
    return document.render_page(page).to_image().getpixel((5, 5))


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.pdf").write_bytes(slides())
    os.utime(tmp_path / "a.pdf", (1, 1))
    return tmp_path / "a.pdf"


@pytest.fixture
def open_slides(open_document):
    return lambda source: open_document(source, policy=Policy(isolation="none"))


READS = {
    "a drawing": lambda document: document.render_page(20),
    "a drawing in the background": lambda document: document.start_render(20).result(30),
    "a page's media": lambda document: document.media(20),
    "a page's size": lambda document: document.page_size(20),
    "all media": lambda document: document.media(),
    "files": lambda document: document.files(),
    "a clip": lambda document: document.open_media(document.media(1)[0]).read_at(0, 9),
}
REWRITES = {
    "shorter": slides(padding=700),
    "longer": slides(padding=1100),
    "empty": b"",
    "changed in the middle alone": slides()[:9000] + slides("0 1 0")[9000:-9000] + slides()[-9000:],
}


@pytest.mark.parametrize("rewrite", REWRITES)
@pytest.mark.parametrize("read", READS)
def test_reading_raises_and_the_host_is_told_once(open_slides, path, read, rewrite):
    document, told = open_slides(path), []
    document.subscribe(told.append)
    document.pointer_moved(1, 200, 150)
    first = document.media(1), document.page_size(1)
    path.write_bytes(REWRITES[rewrite])
    for _ in range(2):
        with pytest.raises(FileChangedError, match="has changed"):
            READS[read](document)
    document.host.run_until(lambda: False, 0)
    assert told == [events.FileChanged()]
    assert (document.media(1), document.page_size(1)) == first
    assert document.pointer_moved(1, 200, 150) == []


@pytest.mark.parametrize("lend", [lambda path: path.open("rb"), pikepdf.open], ids=["file", "Pdf"])
def test_what_the_host_lent_is_watched_too(open_slides, path, lend):
    with lend(path) as lent:
        document = open_slides(lent)
        path.write_bytes(REWRITES["longer"])
        with pytest.raises(FileChangedError):
            document.render_page(20)


@pytest.mark.parametrize("change", ["renamed over", "appended to", "touched", "removed"])
def test_other_changes_do_no_harm(open_slides, path, change):
    document, told = open_slides(path), []
    document.subscribe(told.append)
    if change == "renamed over":
        (new := path.with_name("new")).write_bytes(slides("0 1 0"))
        if sys.platform == "win32":  # It replaces no file that is open.
            path.rename(path.with_name("old"))
        new.replace(path)
    elif change == "appended to":
        with path.open("ab") as file:
            file.write(b"% an update\n")
    else:
        path.touch() if change == "touched" else path.unlink()
    assert colour(document, 20) == RED
    document.host.run_until(lambda: False, 0)
    assert told == []


def test_a_viewport_raises_nothing_into_the_readers_loop(open_slides, path):
    pdf, whole = PdfBuilder(), Rect(0, 0, 400, 300)
    for _ in range(3):
        pdf.page()
        pdf.annotation("/Subtype/Link /A<</S/Named /N/NextPage>>")
    document, told = open_slides(pdf.save(path)), []
    document.subscribe(told.append)
    document.page_size(3)
    viewport = Viewport(document)
    viewport.place({1: whole}, whole)
    viewport.report()
    path.write_bytes(b"")
    assert viewport.pointer_pressed(*CENTRE) and viewport.pointer_released(*CENTRE)
    viewport.controls()[0].activate()
    viewport.place(dict.fromkeys((1, 2, 3), whole), whole)
    viewport.report(2)
    assert len(viewport.controls()) == 1
    document.host.run_until(lambda: False, 0)
    assert told == [events.FileChanged()]


def test_a_chain_that_has_waited_raises_nothing_either(open_slides, path):
    pdf = PdfBuilder()
    sound = pdf.stream(bytes(8000), "/R 8000")
    pdf.annotation(
        f"/Subtype/Link /A<</S/Sound /Sound {sound} /Synchronous true /Next<</S/Named /N/NextPage>>>>"
    )
    document, told = open_slides(pdf.save(path)), []
    document.subscribe(told.append)
    assert document.click(1, *CENTRE) == []
    path.write_bytes(b"")
    document.sessions[0].stop()
    assert document.host.run_until(lambda: events.FileChanged() in told, 10)
