"""The Files panel, with a fake player."""

import contextlib
import threading

import pikepdf
import pytest

import pdfmedia
from kit import encrypted
from pdfmedia import Plugins, State
from pdfmedia.testing import FakePlayer, PdfBuilder
from portfolio import portfolio

pytest.importorskip("PySide6")
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QTreeWidgetItemIterator, QWidget

from pdfmedia._viewer.files_panel import FilesPanel
from pdfmedia.qt import QtHost


@pytest.fixture
def show(studio, monkeypatch, tmp_path):
    QApplication.instance() or QApplication(["test"])
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    with contextlib.ExitStack() as stack:

        def open_panel(data):
            host = QtHost(QWidget(), Plugins([FakePlayer()], discover=False))
            document = stack.enter_context(pdfmedia.open(data, host=host))
            stack.callback((panel := FilesPanel(document)).close)
            panel.show()
            return document, panel

        yield open_panel


def loaded(document, panel):
    assert document.host.run_until(lambda: "Looking" not in panel.note.text(), 20)
    return [[row.value().text(column) for column in range(4)] for row in QTreeWidgetItemIterator(panel.tree)]


def select(panel, name):
    panel.tree.setCurrentItem(panel.tree.findItems(name, Qt.MatchFlag.MatchRecursive)[0])
    return panel.play_button.isEnabled(), panel.save_button.isEnabled()


def save(document, panel, name):
    said = []
    panel.said.connect(said.append)
    select(panel, name)
    panel.save_button.click()
    assert document.host.run_until(lambda: len(said) == 2, 20)
    return said[1]


def test_it_lists_plays_and_saves(show, tmp_path):
    document, panel = show(portfolio().to_bytes())
    rows = loaded(document, panel)
    assert [row[0] for row in rows] == ["Talks", "2021", "opening.mp4", "notes.txt", "notes.idx", "extra.pdf"]
    assert rows[2][1:] == ["Hall B", "2021-03-04 00:00", "<b>Day</b> one\ufffd"]
    assert [select(panel, name) for name in ("Talks", "notes.txt", "extra.pdf", "opening.mp4")] == [
        (False, False),
        (False, True),
        (False, False),
        (True, True),
    ]
    panel.play_button.click()
    assert document.host.run_until(lambda: document.sessions[0].state is State.PLAYING, 20)
    (tmp_path / "notes.txt").write_text("mine")
    assert "notes-2.txt and 1 more" in save(document, panel, "notes.txt")
    saved = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert saved == {"notes.txt": "mine", "notes-2.txt": "notes", "notes.idx": "index"}


def test_the_permission_holds(show, tmp_path):
    document, panel = show(encrypted(portfolio(), allow=pikepdf.Permissions(extract=False)))
    loaded(document, panel)
    assert "forbids extracting" in save(document, panel, "notes.txt")
    assert list(tmp_path.iterdir()) == []


def test_it_reads_the_document_on_another_thread(show, monkeypatch):
    threads = []
    monkeypatch.setattr(pdfmedia.Document, "files", lambda _: threads.append(threading.current_thread()) or [])
    document, panel = show(PdfBuilder().to_bytes())
    assert (loaded(document, panel), panel.note.text()) == ([], "This document holds no files.")
    assert threads != [threading.current_thread()]
