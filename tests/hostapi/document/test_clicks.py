"""What sets a click apart: the host is told of it, and its sound replaces the last."""

import pytest

from kit import CENTRE
from pdfmedia.testing import PdfBuilder

WAV = b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x40\x1f\0\0\x40\x1f\0\0\1\0\x08\0data\0\0\0\0"


def test_only_a_click_or_a_key_makes_an_action_the_users(open_document, pdf_builder):
    def named(name):
        return f"<</S/Named /N/{name}>>"

    pdf_builder.catalog = f"/OpenAction{named('Open')}"
    extra = "".join(f"/{key}{named(key)}" for key in ("E", "X", "D", "Fo", "Bl", "PO", "PC"))
    pdf_builder.annotation(f"/Subtype/Widget /A{named('A')} /AA<<{extra}>>")
    bookmark = int(pdf_builder.add(named("Bookmark")).split()[0])
    document = open_document(pdf_builder)
    actions = document.view(1) + document.click(1, *CENTRE) + document.pointer_left() + document.view(None)
    actions += document.activate((bookmark, 0))
    assert len(actions) == 10
    assert [action.target for action in actions if action.by_user] == ["D", "A", "Bookmark"]


def sound_object(pdf):
    return pdf.stream(bytes(80), "/R 8000")


def rich_media(pdf):
    instance = f"<</Instances[<</Subtype/Sound /Asset {pdf.embed(WAV, 'a.wav')}>>]>>"
    return f"/Subtype/RichMedia /RichMediaContent<</Configurations[{instance}]>>"


def rendition_action(pdf, more=""):
    return f"<</S/Rendition /OP 0 /AN SELF /R {pdf.rendition(WAV, 'audio/wav')} {more}>>"


SOUND_LINKS = {
    "launch": lambda pdf: "/Subtype/Link /A<</S/Launch /F(a.wav)>>",
    "uri": lambda pdf: "/Subtype/Link /A<</S/URI /URI(a.wav)>>",
    "action": lambda pdf: f"/Subtype/Link /A<</S/Sound /Sound {sound_object(pdf)}>>",
    "annotation": lambda pdf: f"/Subtype/Sound /Sound {sound_object(pdf)}",
    "screen": lambda pdf: f"/Subtype/Screen /A{rendition_action(pdf)}",
    "movie": lambda pdf: "/Subtype/Movie /Movie<</F(a.wav)>>",
    "richmedia": rich_media,
}


@pytest.fixture
def with_links(open_document, tmp_path):
    def open_it(*makers):
        (tmp_path / "a.wav").write_bytes(WAV)
        pdf = PdfBuilder()
        for index, make in enumerate(makers):
            pdf.annotation(make(pdf), (50 * index, 280, 50 * index + 40, 300))
        document = open_document(pdf.save(tmp_path / "a.pdf"))
        document.view(1)
        return document

    return open_it


def playing_after(document, *clicks):
    for index in clicks:
        document.click(1, 50 * index + 5, 5)
    return [document.media(1).index(session.media) for session in document.sessions]


@pytest.mark.parametrize("second", SOUND_LINKS)
@pytest.mark.parametrize("first", ["launch", "action", "screen"])
def test_a_second_sound_replaces_the_first(with_links, first, second):
    document = with_links(SOUND_LINKS[first], SOUND_LINKS[second])
    assert [playing_after(document, index) for index in (0, 1, 0)] == [[0], [1], [0]]


def test_a_sound_action_may_ask_for_a_mix(with_links):
    def mixing(pdf):
        return f"/Subtype/Link /A<</S/Sound /Mix true /Sound {sound_object(pdf)}>>"

    assert playing_after(with_links(SOUND_LINKS["launch"], mixing), 0, 1) == [0, 1]


def test_the_sounds_of_one_click_play_together(with_links):
    def two(pdf):
        other = pdf.annotation("/Subtype/Screen", (0, 0, 9, 9))
        return (
            f"/Subtype/Screen /A{rendition_action(pdf, '/Next' + rendition_action(pdf).replace('SELF', other))}"
        )

    assert len(playing_after(with_links(two), 0)) == 2


def test_video_and_the_pages_own_sound_play_on(with_links):
    def video(pdf):
        return f"/Subtype/Screen /A<</S/Rendition /OP 0 /AN SELF /R {pdf.rendition()}>>"

    def music(pdf):
        return f"/Subtype/Screen /AA<</PO{rendition_action(pdf)}>>"

    document = with_links(music, video, SOUND_LINKS["launch"], video)
    assert playing_after(document, 1, 2, 3) == [0, 1, 2, 3]


def test_a_pages_sound_is_no_part_of_a_click_that_finishes_late(open_document, manual_clock):
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/Link /A<</S/Sound /Synchronous true /Sound {sound_object(pdf)}>>")
    pdf.page()
    pdf.screen(pdf.rendition(WAV, "audio/wav", play="/RC 0"), (0, 0, 9, 9), autostart=True)
    pdf.screen(pdf.rendition(WAV, "audio/wav"))
    document = open_document(pdf)
    document.view(1)
    document.click(1, *CENTRE)
    document.view(2)
    manual_clock.advance(11)
    document.click(2, *CENTRE)
    assert len(document.sessions) == 2
