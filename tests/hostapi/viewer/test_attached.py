"""Attached files in the viewer: opening PDFs, following GoToE, saving the rest, and the opening panels."""

import contextlib

import pytest

from kit import CENTRE, encrypted
from pdfmedia import Policy
from pdfmedia.testing import PdfBuilder

pytest.importorskip("PySide6")
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QFileDialog

from pdfmedia._viewer.origin import Origin
from pdfmedia._viewer.window import Viewer


@pytest.fixture
def show(studio, monkeypatch):
    QApplication.instance() or QApplication(["test"])
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: pytest.fail("A file was launched."))
    with contextlib.closing(Viewer(Policy(isolation="none"))) as viewer:
        viewer.heard = []
        viewer.reading.said.connect(viewer.heard.append)
        viewer.show()

        def open_in_viewer(pdf):
            viewer.open(Origin(pdf.to_bytes()))
            return viewer

        yield open_in_viewer


def document(pages, files=None, action=None, catalog=""):
    """Its first page has the link, if there is an action, and else the first file."""
    pdf = PdfBuilder()
    pdf.page()
    specs = {
        name: pdf.add(f"<</F({name}) /EF<</F {pdf.stream(data)}>>>>") for name, data in (files or {}).items()
    }
    if action:
        pdf.annotation(f"/Subtype/Link /A<</S/GoToE {action}>>")
    elif specs:
        pdf.annotation(f"/Subtype/FileAttachment /FS {next(iter(specs.values()))}")
    for _ in range(pages - 1):
        pdf.page()
    names = " ".join(f"({name}) {spec}" for name, spec in specs.items())
    pdf.catalog = f"/Names<</EmbeddedFiles<</Names[{names}]>>>> {catalog}"
    return pdf


def click(viewer, until):
    for action in viewer.reading.document.click(1, *CENTRE):
        viewer.reading.requested.emit(action)
    assert viewer.host.run_until(until, 20), viewer.heard


def place(viewer):
    return viewer.reading.page, viewer.reading.page_count


def test_an_attached_pdf_opens_whatever_its_name_and_leads_back(show):
    viewer = show(document(2, {"inner.bin": document(3).to_bytes()}))
    viewer.reading.go_to(2)
    click(viewer, lambda: place(viewer) == (1, 3))
    assert viewer.windowTitle().startswith("inner.bin")
    viewer.attached.go_back()
    assert place(viewer) == (2, 2)


def test_an_encrypted_one_asks_for_its_password(show):
    viewer, answers = show(document(2, {"a.pdf": encrypted(document(3), user="right")})), ["right", "wrong"]
    viewer.questions.password = answers.pop
    click(viewer, lambda: place(viewer) == (1, 3))


def test_a_link_leads_two_files_deep_and_another_up_and_across(show):
    deep = document(5, action="/D[3/Fit] /T<</R/P /T<</R/P /T<</R/C /N(side.pdf)>>>>>>")
    files = {
        "middle.pdf": document(4, {"deep.pdf": deep.to_bytes()}).to_bytes(),
        "side.pdf": document(6).to_bytes(),
    }
    viewer = show(document(2, files, "/D[2/Fit] /T<</R/C /N(middle.pdf) /T<</R/C /P 0 /A 0>>>>"))
    click(viewer, lambda: place(viewer) == (3, 5))
    click(viewer, lambda: place(viewer) == (4, 6))


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("/R/C /N(gone)", "not there"),
        ("/R/P", "was attached to"),
        ("/R/C /N(text)", "not a PDF"),
        ("/R/C /N(bad)", "damaged"),
    ],
)
def test_a_link_that_leads_nowhere_says_why(show, target, message):
    viewer = show(document(2, {"text": b"words", "bad": b"%PDF-1.7"}, f"/D[0/Fit] /T<<{target}>>"))
    click(viewer, lambda: viewer.heard)
    assert (message in viewer.heard[0], place(viewer)) == (True, (1, 2))


@pytest.mark.parametrize("agreed", [True, False])
def test_any_other_file_is_offered_for_saving(show, monkeypatch, tmp_path, agreed):
    viewer, asked = show(document(1, {"run.sh": b"echo"})), []
    (folder := tmp_path / "saved").mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    viewer.questions.confirm = lambda _, text, yes: asked.append(text) or agreed
    click(viewer, lambda: any("Saved" in each for each in viewer.heard) if agreed else asked)
    assert "run.sh" in asked[0]
    assert [(each.name, each.read_bytes()) for each in folder.iterdir()] == [("run.sh", b"echo")] * agreed


@pytest.mark.parametrize(
    ("catalog", "shown"),
    [
        ("", []),
        ("/PageMode/UseOC", ["Layers"]),
        ("/PageMode/UseAttachments", ["Files"]),
        ("/Collection<<>>", ["Files"]),
    ],
)
def test_it_opens_with_the_panel_that_the_document_asks_for(show, catalog, shown):
    panels = show(document(1, catalog=catalog)).panels
    assert [dock.windowTitle() for dock in (panels.layers, panels.files) if dock.isVisible()] == shown


def test_a_portfolios_pdf_opens_from_the_panel(show):
    viewer = show(document(1, {"part.pdf": document(3).to_bytes()}, catalog="/Collection<<>>"))
    button = viewer.panels.files.widget().open_button
    assert viewer.host.run_until(button.isEnabled, 20)
    button.click()
    assert viewer.host.run_until(lambda: place(viewer) == (1, 3), 20)
