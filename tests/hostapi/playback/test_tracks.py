"""A session's tracks and captions, on a fake player and a manual clock."""

import pytest

from kit import clip_pdf
from pdfmedia import events
from pdfmedia.plugin import Track
from pdfmedia.testing import FakePlayer

TRACKS = (
    Track("audio", 0, "en", chosen=True),
    Track("audio", 1, "de"),
    Track("subtitles", 0, "en", chosen=True),
    Track("subtitles", 1, "de"),
)


@pytest.fixture
def fake_player():
    return FakePlayer(tracks=TRACKS, captions={0: {1: "One", 3: "", 8: "Two\x1b[2J\nlines"}, 1: {0: "Eins"}})


@pytest.fixture
def session(open_document):
    document = open_document(clip_pdf())
    return document.play(document.media()[0])


def captions(host):
    return [each.text for each in host.events_of(events.Caption)]


def test_captions_come_as_printable_text_and_go_at_the_end(session, recording_host):
    recording_host.wait_for(events.Ended)
    assert captions(recording_host) == ["One", "", "Two\ufffd[2J\nlines", ""]
    assert (recording_host.event_names()[-1], session.caption) == ("Ended", "")


def test_a_caption_stays_through_a_pause_and_follows_a_seek(session, manual_clock):
    manual_clock.advance(2)
    session.pause()
    manual_clock.advance(60)
    assert session.caption == "One"
    session.seek(4)
    assert session.caption == ""
    session.set_rate(-1)
    session.resume()
    manual_clock.advance(2)
    assert session.caption == "One"


def test_choosing_a_track_goes_on_from_the_same_place(session, manual_clock, fake_player):
    manual_clock.advance(2)
    session.select_track(TRACKS[3])
    assert fake_player.calls[-3:] == [("select_track", "subtitles", 1), ("seek", 2, 10), ("play",)]
    assert (session.caption, [each.chosen for each in session.tracks]) == ("Eins", [True, False, False, True])
    session.select_track(TRACKS[1])
    session.select_track(None)
    assert (session.caption, [each.chosen for each in session.tracks]) == ("", [False, True, False, False])


def test_a_track_of_another_clip_is_refused(session):
    with pytest.raises(ValueError, match="not one of"):
        session.select_track(Track("audio", 7))
