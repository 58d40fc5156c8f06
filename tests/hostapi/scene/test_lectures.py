"""What a scene leaves of the author's own words, icons and last pictures."""

from dataclasses import replace

import pytest

from kit import CENTRE
from pdfmedia import Policy, State
from pdfmedia.scene import Picture, Scene, SceneOptions, Transform
from pdfmedia.testing import PdfBuilder

WORD, LARGE = (180, 140, 230, 165), (40, 60, 360, 240)


def placed(document, **options):
    scene = Scene(document, 1, SceneOptions(**options))
    scene.place(Transform(3, 0, 0, 3))
    return scene


def click(scene, x=CENTRE[0], y=CENTRE[1]):
    scene.pointer_pressed(3 * x, 3 * y), scene.pointer_released(3 * x, 3 * y)


@pytest.fixture
def sounds_only(fake_player, monkeypatch):
    """The fake player takes a video type's word for it. This one finds no picture in anything."""
    real = fake_player.open

    def open_as_sound(request):
        return real(replace(request, content_type="audio/wav"))

    monkeypatch.setattr(fake_player, "open", open_as_sound)


@pytest.mark.parametrize(
    ("content_type", "rect", "has_badge"),
    [("video/mp4", LARGE, True), ("video/mp4", WORD, False), ("audio/wav", LARGE, False)],
)
def test_a_tooltip_stands_in_for_the_badge_of_a_sound_or_a_word(open_document, content_type, rect, has_badge):
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(content_type=content_type, name="hello"), rect)
    scene = placed(open_document(pdf))
    scene.pointer_moved(3 * CENTRE[0], 3 * CENTRE[1])
    assert (bool(scene.paint()), scene.tooltip) == (has_badge, "" if has_badge else "Play hello")
    assert scene.clickable


@pytest.mark.parametrize(
    ("contents", "tooltip"),
    [
        ("a blackbird", "Play a blackbird"),
        ("media embedded by media9 [1.25(2022/08/04)]", "Play hello"),
        ("Media File (audio/mpeg)", "Play hello"),
    ],
)
def test_a_tooltip_has_the_authors_words_and_not_a_packages(open_document, pdf_builder, contents, tooltip):
    pdf_builder.screen(pdf_builder.rendition(name="hello"), WORD, entries=f"/Contents({contents})")
    scene = placed(open_document(pdf_builder))
    scene.pointer_moved(3 * CENTRE[0], 3 * CENTRE[1])
    assert scene.tooltip == tooltip


@pytest.mark.parametrize(("samples", "tooltip"), [(80, "Play sound"), (0, "Stop the sound")])
def test_a_sound_actions_link_has_a_tooltip(open_document, pdf_builder, samples, tooltip):
    sound = pdf_builder.stream(bytes(samples), "/R 8000")
    pdf_builder.annotation(f"/Subtype/Link /A<</S/Sound /Sound {sound}>>")
    scene = placed(open_document(pdf_builder))
    scene.pointer_moved(3 * CENTRE[0], 3 * CENTRE[1])
    assert (scene.paint(), scene.tooltip) == ([], tooltip)


def media9_sound(pdf, name="a.mp3", rect=WORD, condition="XA"):
    assets = f"/Assets<</Names[({name}) {pdf.embed(b'data', name)}]>>"
    instance = f"<</Asset {pdf.embed(b'data', 'APlayer.swf')} /Params<</FlashVars(source={name})>>>>"
    settings = f"/Activation<</Condition/{condition} /Presentation<</Transparent false>>>>"
    content = f"{assets} /Configurations[<</Instances[{instance}]>>]"
    pdf.annotation(f"/Subtype/RichMedia /RichMediaContent<<{content}>> /RichMediaSettings<<{settings}>>", rect)
    return pdf


@pytest.mark.parametrize("name", ["a.mp3", "a.m4a"])
def test_a_word_stays_while_its_sound_plays(open_document, name):
    document = open_document(media9_sound(PdfBuilder(), name))
    scene = placed(document, controller=True)
    click(scene)
    assert (document.sessions[0].state, scene.paint()) == (State.PLAYING, [])
    click(scene)
    assert (document.sessions[0].state, scene.paint()) == (State.PAUSED, [])


@pytest.mark.usefixtures("sounds_only")
def test_a_video_file_that_holds_only_sound_leaves_the_page_too(open_document):
    document = open_document(media9_sound(PdfBuilder(), "a.mp4"))
    scene = placed(document)
    click(scene)
    assert (document.sessions[0].info.has_picture, scene.paint()) == (False, [])


def test_a_small_sound_has_the_controller_that_it_asks_for(open_document, pdf_builder):
    pdf_builder.screen(pdf_builder.rendition(content_type="audio/wav", play="/C true"), WORD)
    scene = placed(open_document(pdf_builder))
    click(scene)
    assert "Pause" in [control.name for control in scene.controls()]


def test_a_waiting_sound_that_is_clicked_replaces_the_last(open_document):
    pdf = media9_sound(PdfBuilder(), condition="PO")
    document = open_document(media9_sound(pdf, rect=(0, 280, 40, 300), condition="PO"))
    scene = placed(document)
    document.view(1)
    first, second = document.sessions
    click(scene)
    click(scene, 5, 5)
    assert (first.state, second.state) == (State.ENDED, State.PLAYING)


@pytest.mark.parametrize("scripts", [False, True])
@pytest.mark.parametrize("duration", ["", "/D<</S/F>>"])
def test_movie15s_last_picture_stays_until_its_page_is_left(open_document, manual_clock, duration, scripts):
    pdf, script = PdfBuilder(), b"var settings={repeat: 2}; app.media.openPlayer({settings: settings});"
    rendition = pdf.rendition(play=duration, must_honour=False)
    pdf.annotation(f"/Subtype/Screen /A<</S/Rendition /OP 0 /AN SELF /R {rendition} /JS<{script.hex()}>>>")
    document = open_document(pdf, policy=Policy(scripts=scripts))
    scene = placed(document)
    for _ in range(2):
        click(scene)
        manual_clock.advance(15)
        assert len(document.sessions) == 1
        manual_clock.advance(6)
        assert document.sessions == ()
        assert isinstance(scene.paint()[-1], Picture) is bool(duration)
    scene.close()
    assert not isinstance(placed(document).paint()[-1], Picture)
