"""A viewer whose document changes: by a new compilation, or because the user opens another."""

import os

import pytest

from deck import FLOATING, X11, Speaker, colour, make_deck
from desktop import launched, xdotool
from kit import command, encrypted
from pdfmedia import Document, Policy, State, WindowKind
from pdfmedia.testing import card_video, read_card

pytest.importorskip("PySide6")
from PySide6.QtWidgets import QApplication

from pdfmedia._viewer.origin import Origin
from pdfmedia._viewer.reloading import is_whole
from pdfmedia._viewer.window import Viewer


@pytest.fixture
def path(tmp_path):
    return tmp_path / "talk.pdf"


@pytest.fixture
def viewer(studio):
    QApplication.instance() or QApplication(["test"])
    made = Viewer(Policy())
    made.show()
    yield made
    made.close()
    made.host.run_until(lambda: False, 0)


def until(viewer, done):
    assert viewer.host.run_until(done, 30)


def in_place(path, data):
    path.write_bytes(data)


def by_renaming(path, data):
    path.with_suffix(".new").write_bytes(data)
    os.replace(path.with_suffix(".new"), path)


def recompile(viewer, path, pdf, write=in_place):
    before = viewer.reading.document
    write(path, pdf.to_bytes())
    until(viewer, lambda: viewer.reading.document is not before)


def shown_colour(viewer):
    return viewer.pages.sheet.grab().toImage().pixelColor(2, 2).getRgb()[:3]


def playing(viewer):
    until(viewer, lambda: [each.state for each in viewer.reading.sessions] == [State.PLAYING])
    return viewer.reading.sessions[0]


@pytest.mark.parametrize("write", [in_place, by_renaming])
def test_a_new_compilation_keeps_the_page_the_zoom_and_the_place(viewer, path, write):
    viewer.open(Origin(make_deck(None, None, None).save(path)), 3)
    viewer.pages.set_zoom(3)
    viewer.pages.scroll_to(0, 50)
    until(viewer, lambda: shown_colour(viewer) == colour(3))
    longer = make_deck(*[None] * 5)
    longer.catalog = "/OpenAction[0/Fit]"
    recompile(viewer, path, longer, write)
    assert (viewer.reading.page, viewer.reading.page_count, viewer.pages.zoom) == (3, 5, 3)
    assert (viewer.pages.verticalScrollBar().value(), shown_colour(viewer)) == (150, colour(3))
    recompile(viewer, path, make_deck(None, None), write)
    until(viewer, lambda: shown_colour(viewer) == colour(2))


def test_half_a_file_is_waited_for_and_a_broken_one_is_told_of(viewer, path):
    viewer.open(Origin(make_deck(None, None, None).save(path)), 3)
    before, data = viewer.reading.document, make_deck(*[None] * 5).to_bytes()
    path.write_bytes(data[: len(data) // 2])
    assert not viewer.host.run_until(lambda: viewer.reading.document is not before, 1)
    path.write_bytes(b"Nothing but an end\n%%EOF\n")
    until(viewer, lambda: "not a PDF" in viewer.statusBar().currentMessage())
    path.unlink()
    recompile(viewer, path, make_deck(*[None] * 5))
    assert viewer.reading.page == 3


@pytest.mark.parametrize(
    ("end", "whole"),
    [(b"%%EOF", True), (b"%%EOF\r\n\0\0", True), (b"%%EOF\nendstream\nendobj\n", False), (b"xref", False)],
)
def test_what_ends_a_file(path, end, whole):
    path.write_bytes(b"%PDF-1.7\n" + end)
    assert is_whole(path) is whole


def test_the_audience_keeps_its_slide_while_the_file_is_being_written(viewer, path):
    viewer.open(Origin(make_deck(*[None] * 5).save(path)), present=True)
    until(viewer, lambda: shown_colour(viewer) == colour(1))
    path.write_bytes(b"%PDF-1.7\n")
    viewer.reading.go_to(4)
    assert not viewer.host.run_until(lambda: shown_colour(viewer) != colour(1), 0.8)
    assert "being written" in viewer.talk.notices[0]
    recompile(viewer, path, make_deck(*[None] * 6))
    until(viewer, lambda: shown_colour(viewer) == colour(4))


def test_a_talk_keeps_the_screen_awake_through_a_reload(viewer, path, monkeypatch):
    holding = {}
    monkeypatch.setattr(Document, "keep_awake", lambda document, always: holding.update({document: always}))
    viewer.open(Origin(make_deck(None).save(path)), present=True)
    recompile(viewer, path, make_deck(None, None))
    assert list(holding.values()) == [True, True]
    viewer.present(False)
    assert not holding[viewer.reading.document]


def test_a_clip_goes_on_from_where_it_was(viewer, path, studio):
    viewer.open(Origin(make_deck({}).save(path)), present=True)
    (session := playing(viewer)).pause()
    session.seek(2.5)
    until(viewer, lambda: session.state is State.PAUSED and session.position >= 2.4)
    recompile(viewer, path, make_deck({}, None), by_renaming)
    until(viewer, lambda: [each.state for each in viewer.reading.sessions] == [State.PAUSED])
    until(viewer, lambda: (sight := read_card(studio.screenshot())) and sight.second == 2)
    assert viewer.talk


def test_a_consent_outlasts_a_reload_and_a_new_one_is_not_asked_during_the_talk(viewer, path, monkeypatch):
    asked = []
    monkeypatch.setattr(viewer.questions, "consents", lambda each: asked.append(each) or {each[0].consent})
    viewer.open(Origin(make_deck({"screen": FLOATING}).save(path)), present=True)
    playing(viewer)
    recompile(viewer, path, make_deck({"screen": FLOATING}, {"screen": "/W 1", "must_honour": False}))
    assert playing(viewer).plan.window.kind is WindowKind.FLOATING
    viewer.reading.go_to(2)
    until(viewer, lambda: [each.media.page for each in viewer.reading.sessions] == [2])
    assert (playing(viewer).plan.window.kind, len(asked)) == (WindowKind.ANNOTATION, 1)
    viewer.present(False)
    assert "full screen" in viewer.statusBar().currentMessage()
    viewer.present(True)
    assert [[request.consent for request in each] for each in asked] == [["floating"], ["fullscreen"]]


def test_a_black_screen_pauses_what_plays_and_resumes_only_that(viewer, path):
    viewer.open(Origin(make_deck({}).save(path)), present=True)
    session = playing(viewer)
    until(viewer, viewer.isActiveWindow)
    for state in State.PAUSED, State.PLAYING:
        xdotool("key", "b")
        until(viewer, lambda: session.state is state)  # noqa: B023
    session.pause()
    until(viewer, lambda: session.state is State.PAUSED)
    xdotool("key", "b", "b")
    assert not viewer.host.run_until(lambda: session.state is State.PLAYING, 0.5)


def test_a_clip_that_a_black_screen_paused_goes_on_after_a_reload(viewer, path):
    pdf = make_deck(None)
    pdf.screen(pdf.rendition(card_video(), play="/RC 0"))
    viewer.open(Origin(pdf.save(path)), present=True)
    viewer.reading.document.play(viewer.reading.document.media()[0])
    session = playing(viewer)
    until(viewer, viewer.isActiveWindow)
    xdotool("key", "b")
    until(viewer, lambda: session.state is State.PAUSED)
    recompile(viewer, path, pdf, by_renaming)
    until(viewer, lambda: [each.state for each in viewer.reading.sessions] == [State.PAUSED])
    xdotool("key", "b")
    assert playing(viewer) is not session


@pytest.mark.parametrize("key", ["b", "Escape"])
def test_a_timed_page_waits_behind_a_black_screen_and_after_the_talk(viewer, path, key):
    viewer.open(Origin(make_deck(None, "/Dur 0", None).save(path)), present=True)
    until(viewer, lambda: viewer.isActiveWindow() and shown_colour(viewer) == colour(1))
    xdotool("key", key)
    until(viewer, lambda: not (viewer.talk and viewer.pages.sheet.isVisible()))
    viewer.reading.go_to(2)
    until(viewer, lambda: viewer.pages.is_drawn)
    assert not viewer.host.run_until(lambda: viewer.reading.page != 2, 0.3)


def test_the_audience_keeps_its_slide_when_the_new_file_is_broken(viewer, path):
    viewer.open(Origin(make_deck(*[None] * 5).save(path)), present=True)
    until(viewer, lambda: shown_colour(viewer) == colour(1))
    path.write_bytes(b"Nothing but an end\n%%EOF\n")
    until(viewer, lambda: any("not a PDF" in each for each in viewer.talk.notices))
    viewer.reading.go_to(4)
    assert not viewer.host.run_until(lambda: shown_colour(viewer) != colour(1), 0.8)


def test_another_document_takes_the_window_over(viewer, path):
    viewer.open(Origin(make_deck({}, None).save(path)))
    session = playing(viewer)
    viewer.open(Origin(make_deck(None, None, None).to_bytes(), name="inner.pdf"), 3)
    until(viewer, lambda: shown_colour(viewer) == colour(3))
    assert (session.state, viewer.windowTitle()) == (State.ENDED, "inner.pdf — pdfmedia")


def test_with_no_file_it_asks_for_one_and_for_its_password(studio, tmp_path):
    speaker = Speaker(X11(studio), tmp_path)
    speaker.path.write_bytes(encrypted(make_deck(None), user="sesame"))
    with launched(*command("view", "--present")):
        for title, text in ("Open a PDF", speaker.path), ("Password", "sesame"):
            speaker.await_focus(title)
            xdotool("type", "--delay", 2, text)
            speaker.key("Return")
        speaker.see(1)
