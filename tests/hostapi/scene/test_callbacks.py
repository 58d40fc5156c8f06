"""A host whose callbacks raise, close the document or turn the page."""

import pytest

from pdfmedia import Rect, State
from pdfmedia.scene import Picture, Scene, Transform, Viewport

PAGE = Rect(0, 0, 400, 300)


@pytest.fixture
def document(pdf_builder, open_document):
    for _ in range(3):
        pdf_builder.page()
        pdf_builder.screen(pdf_builder.rendition())
    return open_document(pdf_builder)


def placed(document):
    scene = Scene(document, 1)
    scene.place(Transform())
    return scene


@pytest.mark.parametrize("name", ["on_change", "on_controls"])
def test_one_that_raises_is_logged_and_spoils_nothing(document, caplog, name):
    broken, sound = placed(document), placed(document)
    setattr(broken, name, lambda *_: 1 / 0)
    session = document.play(document.media(1)[0])
    assert session.state is State.PLAYING
    assert any(isinstance(item, Picture) for item in sound.paint())
    document.close()
    assert session.state is State.ENDED
    assert "ZeroDivisionError" in caplog.text


def test_one_may_close_its_scene_while_that_closes(document, caplog):
    scene = placed(document)
    scene.on_change = lambda _: scene.close()
    scene.close()
    assert (scene.paint(), caplog.text) == ([], "")


def test_a_scene_that_another_has_closed_takes_up_no_clip(document, fake_player):
    first, second = placed(document), Scene(document, 1)
    second.place(Transform(2, 0, 0, 2))
    first.on_controls = second.close
    session = document.play(document.media(1)[0])
    assert (second.place_of(session), fake_player.requests[0].surface.size) == (None, (320, 180))


def test_one_may_turn_the_page_while_the_page_turns(document):
    viewport = Viewport(document)
    viewport.place({1: PAGE}, PAGE)
    viewport.on_change = lambda _: viewport.place({3: PAGE}, PAGE)
    viewport.place({2: PAGE}, PAGE)
    assert [control.key.page for control in viewport.controls()] == [3]
