"""Movie annotations and movie actions."""

import math

import pytest

from kit import CENTRE, decide, words
from pdfmedia import State, events
from pdfmedia.testing import PdfBuilder, RecordingHost, card_video, read_card
from pdfmedia_plugins.builtin import BuiltinPlayer


def movie(activation="true", entries="", data=b"media"):
    pdf = PdfBuilder()
    annotation = pdf.annotation(
        f"/Subtype/Movie /T(film) /Movie<</F {pdf.embed(data)} {entries}>> /A {activation}"
    )
    return pdf, annotation


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ("/Start[10 10] /Duration[4 2]", {"begin": 1, "end": 3}),
        ("/Start[<00000000000003e8> 1000]", {"begin": 1}),
        ("/Rate -2", {"rate": -2}),
        ("/Volume .4", {"volume": 40}),
        ("/Volume -.4", {"volume": 0}),
        ("/Mode/Open", {"duration": math.inf, "repeat": 1}),
        ("/Mode/Repeat", {"repeat": math.inf, "palindrome": False}),
        ("/Mode/Palindrome", {"repeat": math.inf, "palindrome": True}),
    ],
)
def test_the_activation_dictionary(entries, expected):
    plan = decide(movie(f"<<{entries}>>")[0]).plan
    assert {name: getattr(plan, name) for name in expected} == expected


def test_a_floating_window_with_controls():
    pdf, _ = movie("<</FWScale[1 2] /FWPosition[1 0] /ShowControls true>>", "/Aspect[400 200] /Rotate 90")
    window = decide(pdf).plan.window
    assert (window.rect, window.rotation, window.controller) == ((1500, 0, 100, 200), 90, True)


def test_bare_times_count_in_the_movies_own_scale(open_document):
    data = card_video()
    scale = int.from_bytes(data[data.index(b"mvhd") + 16 :][:4])
    document = open_document(movie(f"<</Start {2 * scale}>>", data=data)[0])
    assert document.decide(document.media()[0]).plan.begin == 2


def test_a_movie_that_is_not_activated_takes_no_click(open_document):
    document = open_document(movie("false")[0])
    document.click(1, *CENTRE)
    assert document.sessions == ()


def test_beamers_autostart_is_a_widget_of_no_size(open_document):
    pdf, _ = movie("<</Volume .5 /Start[1 1]>>")
    pdf.annotation("/Subtype/Widget /AA<</PO<</S/Movie /T(film) /Start[2 1]>>>>", (0, 0, 0, 0))
    document = open_document(pdf)
    document.view(1)
    assert [(each.span[0], each.volume, each.media.rect.width) for each in document.sessions] == [(2, 50, 320)]


def test_operations_by_reference(open_document):
    pdf, annotation = movie()
    for operation in ("Play", "Pause", "Resume", "Stop"):
        pdf.annotation(f"/Subtype/Link /A<</S/Movie /Annotation {annotation} /Operation/{operation}>>")
    document, states = open_document(pdf), []
    for button in document.annotations(1)[1:]:
        document.activate(button)
        states.append([session.state for session in document.sessions])
    assert states == [[State.PLAYING], [State.PAUSED], [State.PLAYING], []]


def test_a_synchronous_movie_holds_the_chain(open_document, recording_host, manual_clock):
    pdf, _ = movie()
    pdf.annotation("/Subtype/Link /A<</S/Movie /T(film) /Synchronous true /Next<</S/Named /N/NextPage>>>>")
    assert open_document(pdf).click(1, *CENTRE) == []
    assert (recording_host.wait_for(events.ActionRequested).action.target, manual_clock.now()) == (
        "NextPage",
        10,
    )


def test_a_missing_file_is_refused_with_the_path_tried(open_document, pdf_builder, tmp_path):
    pdf_builder.annotation("/Subtype/Movie /Movie<</F(films/gone.mp4)>>")
    document = open_document(pdf_builder.save(tmp_path / "talk.pdf"))
    assert str(tmp_path / "films" / "gone.mp4") in words(document.decide(document.media()[0]).reasons)


def test_a_poster_from_the_movie_itself():
    with RecordingHost(BuiltinPlayer()).open(movie(entries="/Poster true", data=card_video())[0]) as document:
        assert read_card(document.poster(document.media()[0]).to_image()).frame == 0
