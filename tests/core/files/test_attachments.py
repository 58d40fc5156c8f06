"""File attachment annotations, GoToE actions, and the clips that presio places."""

import json
import math

import pytest

from kit import CENTRE, words
from pdfmedia import MediaKind, Policy, Rect
from pdfmedia.files import EmbeddedTarget
from pdfmedia.testing import PdfBuilder, card_sound
from pdfmedia_core.sources.streams import Streams

MOVIE = b"\0\0\0\x18ftypisom" + bytes(99)
PIN = (195, 145, 205, 155)


def spec(pdf, name, data=MOVIE, entries=""):
    return f"<</Type/Filespec /F({name}) /EF<</F {pdf.stream(data, entries)}>>>>"


def attached(name, data=MOVIE, entries="", rect=(40, 60, 360, 240)):
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/FileAttachment /FS {spec(pdf, name, data, entries)}", rect)
    return pdf


def name_tree(pdf, files):
    pairs = (f"({name}) {spec(pdf, name, data)}" for name, data in files.items())
    pdf.catalog = f"/Names<</EmbeddedFiles<</Names[{' '.join(pairs)}]>>>>"
    return pdf


@pytest.mark.parametrize(("name", "entries"), [("what?.mp4", ""), ("clip", "/Subtype/video#2Fmp4")])
def test_an_attached_video_plays_in_its_rectangle(open_document, fake_player, name, entries):
    document = open_document(attached(name, entries=entries))
    assert document.click(1, *CENTRE) == []
    (session,) = document.sessions
    assert (session.media.kind, session.media.name) == (MediaKind.ATTACHMENT, name)
    assert (session.media.rect, session.plan.window.kind) == (Rect(40, 60, 320, 180), "annotation")
    assert fake_player.requests[0].source.read_at(0, 999) == MOVIE


def test_the_copy_that_movie15_attaches_beneath_its_screen_is_no_second_clip(open_document):
    pdf = attached("a.mp4", rect=PIN)
    pdf.screen(pdf.rendition(), PIN)
    document = open_document(pdf, policy=Policy(floating="ask", ask=bool))
    assert [each.kind for each in document.media()] == [MediaKind.RENDITION]
    assert (len(document.annotations(1)), document.consents_needed()) == (1, ())


def test_a_video_on_a_pin_needs_a_window_and_a_sound_does_not(open_document):
    floating = open_document(attached("a.mp4", rect=PIN), policy=Policy(floating="allow"))
    assert floating.click(1, *CENTRE) == []
    assert floating.sessions[0].plan.window.kind == "floating"
    (action,) = open_document(attached("a.mp4", rect=PIN)).click(1, *CENTRE)
    assert (action.kind, action.file.name) == ("FileAttachment", "a.mp4")
    sound = open_document(attached("a.wav", card_sound(1, 8000), rect=PIN))
    assert (sound.click(1, *CENTRE), len(sound.sessions)) == ([], 1)


@pytest.mark.parametrize("name", ["setup.exe", "paper.pdf", "photo.png", "list.m3u"])
def test_any_other_file_goes_to_the_host(open_document, name):
    document = open_document(attached(name, b"its bytes"))
    (action,) = document.click(1, *CENTRE)
    assert (action.kind, action.target, action.by_user, document.media()) == ("FileAttachment", name, True, ())
    assert document.open_file(action.file).read_at(0, 99) == b"its bytes"


def test_attachments_are_listed_after_all_other_media(open_document):
    pdf = name_tree(attached("first.mp4", rect=PIN), {"a.mp4": MOVIE, "media-slide-1-a.json": placement()})
    pdf.screen(pdf.rendition())
    pdf.page()
    pdf.screen(pdf.rendition())
    document = open_document(pdf)
    assert [each.kind for each in document.media(1)] == ["rendition", "attachment", "attachment"]
    assert [each.kind for each in document.media()] == ["rendition"] * 2 + ["attachment"] * 2


@pytest.mark.parametrize(
    ("catalog", "facts"),
    [("", ("UseNone", False)), ("/PageMode/UseOC", ("UseOC", False)), ("/Collection<<>>", ("UseNone", True))],
)
def test_how_a_document_asks_to_be_opened(open_document, catalog, facts):
    pdf = attached("a")
    pdf.catalog = catalog
    document = open_document(pdf)
    assert (document.page_mode, document.is_portfolio) == facts


def go_to_embedded(open_document, entries):
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/Link /A<</S/GoToE {entries}>>")
    return open_document(pdf).click(1, *CENTRE)[0]


def test_a_go_to_embedded_has_all_of_its_way(open_document):
    action = go_to_embedded(open_document, "/F(other.pdf) /T<</R/P /T<</R/C /N(a) /T<</R/C /P 0 /A(pin)>>>>>>")
    assert action.file.name == "other.pdf"
    assert action.steps == (
        EmbeddedTarget(True),
        EmbeddedTarget(name="a"),
        EmbeddedTarget(page=1, annotation="pin"),
    )


def test_a_way_that_runs_in_a_circle_leads_nowhere(open_document):
    pdf = name_tree(PdfBuilder(), {"a": b""})
    pdf.replace(step := pdf.add(), f"<</R/C /N(a) /T {step}>>")
    pdf.annotation(f"/Subtype/Link /A<</S/GoToE /T {step}>>")
    document = open_document(pdf)
    assert document.embedded_file(document.click(1, *CENTRE)[0].steps[-1]) is None


@pytest.fixture
def holder(open_document):
    pdf = name_tree(PdfBuilder(), {"listed.pdf": b""})
    pdf.page()
    pdf.page()
    pdf.annotation("/Subtype/Text /NM(note)")
    pdf.annotation(f"/Subtype/FileAttachment /NM(pin) /FS {spec(pdf, 'pinned.pdf')}")
    pdf.catalog = pdf.catalog[:-2] + "/Dests<</Names[(end) [1/FitH 100] <FEFF00E9> [1/Fit]]>>>>"
    return open_document(pdf)


@pytest.mark.parametrize(
    ("step", "name"),
    [
        ("/N(listed.pdf)", "listed.pdf"),
        ("/P 1 /A 1", "pinned.pdf"),
        ("/P(end) /A(pin)", "pinned.pdf"),
        *((step, None) for step in ("/N(gone)", "/P 1 /A(note)", "/P 1 /A 9", "/P 9 /A 0", "/P 1", "")),
    ],
)
def test_a_step_leads_to_a_file(open_document, holder, step, name):
    found = holder.embedded_file(go_to_embedded(open_document, f"/T<</R/C {step}>>").steps[0])
    assert (found and found.name) == name


@pytest.mark.parametrize(
    ("stated", "page", "point"),
    [
        ("[1/XYZ 10 250 null]", 2, (10, 50)),
        ("(end)", 2, (0, 200)),
        ("<FEFF00E9>", 2, (0, 0)),
        ("(no)", None, None),
    ],
)
def test_the_destination_is_found_in_the_other_document(open_document, holder, stated, page, point):
    place = holder.destination(go_to_embedded(open_document, f"/D {stated}"))
    assert (place.kind, place.page, place.point) == ("GoTo", page, point)


def placement(**changes):
    entries = {"kind": "file", "filename": "a.mp4", "x_pt": 40, "y_pt": 30.5, "w_pt": 320, "h_pt": 180}
    entries |= {"autoplay": True, "loop": True} | changes
    return json.dumps({key: value for key, value in entries.items() if value is not None}).encode()


def deck(*placements, pages=2):
    pdf = PdfBuilder()
    for _ in range(pages):
        pdf.page()
    return name_tree(pdf, {"a.mp4": MOVIE} | {f"media-slide-2-{n}.json": p for n, p in enumerate(placements)})


@pytest.mark.parametrize("stated", [True, None])
def test_a_placed_clip_starts_and_stops_with_its_page(open_document, fake_player, stated):
    document = open_document(deck(placement(autoplay=stated, loop=stated)))
    document.view(1)
    assert document.media(1) == document.sessions == ()
    document.view(2)
    (session,) = document.sessions
    assert (session.media.rect, session.plan.repeat) == (Rect(40, 30.5, 320, 180), math.inf)
    assert fake_player.requests[0].source.read_at(0, 999) == MOVIE
    document.view(1)
    assert document.sessions == ()


def test_a_placed_clip_may_wait_for_a_click(open_document):
    document = open_document(deck(placement(autoplay=False, loop=False)))
    document.view(2)
    assert document.sessions == ()
    document.click(2, *CENTRE)
    assert document.sessions[0].plan.repeat == 1


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"filename": "gone.mp4"}, "not attached"),
        ({"filename": None, "url": "http://127.0.0.1/a.mp4"}, "network"),
    ],
)
def test_a_placed_clip_is_refused_with_its_reason(open_document, changes, reason):
    document = open_document(deck(placement(**changes)))
    assert reason in words(document.decide(document.media(2)[0]).reasons)


@pytest.mark.parametrize(("kind", "url"), [("youtube", "https://youtu.be/x"), ("url", "https://vimeo.com/1")])
def test_a_video_site_is_a_link_for_the_host(open_document, kind, url):
    document = open_document(deck(placement(kind=kind, filename=None, url=url)))
    assert (document.view(2), document.media()) == ([], ())
    assert [(each.kind, each.target) for each in document.click(2, *CENTRE)] == [("URI", url)]


def test_a_bad_placement_costs_only_itself(open_document):
    bad = [b"", b"{", b"[1]", b"\xff\xfe\0", b"[" * 9000, b"9" * 9000, placement(more=" " * 20_000)]
    bad += (
        placement(**{key: value}) for key in ("x_pt", "w_pt") for value in (None, "1", True, math.nan, 10**400)
    )
    bad += placement(w_pt=-1), placement(filename=3), placement(filename=None, url="file:///etc/passwd")
    assert len(open_document(deck(*bad, placement())).media()) == 1


def test_a_placement_is_read_only_with_its_page(open_document, monkeypatch):
    read, whole = [], Streams.read
    monkeypatch.setattr(Streams, "read", lambda *given: read.append(given) or whole(*given))
    document = open_document(deck(placement(), placement()))
    assert (document.media(1), read) == ((), [])
    assert len(document.media(2)) == len(read) == 2
