"""Duration, freeze, repeat and the host's commands, on a fake player and a manual clock."""

import math

import pytest

from kit import clip_pdf, seconds
from pdfmedia import State, events
from pdfmedia.testing import FakePlayer, PdfBuilder
from pdfmedia_core.timeline import Cue, Schedule, Step, Timeline


@pytest.fixture
def start(open_document):
    def start_one(**options):
        document = open_document(clip_pdf(**options))
        return document.play(document.media()[0])

    return start_one


@pytest.mark.parametrize(
    ("options", "length"),
    [
        ({}, 10),
        ({"begin": 2, "end": 5}, 3),
        ({"begin": 5, "end": 2}, 0),
        ({"play": f"/D{seconds(4)}"}, 4),
        ({"play": f"/D{seconds(14)}"}, 14),
        ({"play": "/RC 2.5"}, 25),
        ({"play": "/RC 0.5"}, 5),
        ({"play": f"/RC 3 /D{seconds(12)}", "begin": 8}, 36),
        ({"play": f"/D{seconds(3)}", "content_type": "image/png"}, 3),
    ],
)
def test_how_long_it_lasts(start, recording_host, manual_clock, options, length):
    session = start(**options)
    assert recording_host.wait_for(events.Ended).cause == "finished"
    assert (manual_clock.now(), session.state) == (pytest.approx(length), State.ENDED)
    assert recording_host.surfaces[0].closed


def test_an_endless_duration_freezes_on_the_last_frame(start, fake_player, manual_clock, recording_host):
    session = start(play="/D<</S/F>>", end=4)
    manual_clock.advance(3600)
    assert (session.state, session.position, fake_player.calls[-1]) == (State.PLAYING, 4, ("pause",))
    assert not recording_host.surfaces[0].closed


def test_an_hour_of_repeats_opens_the_clip_once(start, fake_player, manual_clock, recording_host):
    session = start(play="/RC 0")
    manual_clock.advance(3603)
    assert (recording_host.events[-1].iteration, session.position) == (361, pytest.approx(3))
    assert (len(fake_player.requests), len(recording_host.surfaces)) == (1, 1)


def test_starting_paused_shows_the_first_frame(start, fake_player, manual_clock, recording_host):
    session = start(play="/A false", begin=2)
    manual_clock.advance(60)
    assert (session.state, session.position, len(recording_host.surfaces[0].frames)) == (State.PAUSED, 2, 1)
    assert ("play",) not in fake_player.calls


def test_commands_and_their_events(start, manual_clock, recording_host, fake_player):
    session = start(begin=1, end=9)
    manual_clock.advance(2)
    session.pause()
    manual_clock.advance(100)
    assert session.position == 3
    session.seek(-5)
    assert session.position == 1
    session.set_volume(25)
    session.set_rate(2)
    session.resume()
    recording_host.wait_for(events.Ended)
    assert manual_clock.now() == 106
    assert recording_host.event_names() == ["Started", "Paused", "Seeked", "Resumed", "Ended"]
    assert {("set_volume", 0.25), ("set_rate", 2)} <= set(fake_player.calls)


@pytest.mark.parametrize("fake_player", [FakePlayer(cannot=["volume", "rate"])])
def test_a_command_beyond_the_player_gets_a_notice(start, recording_host, fake_player):
    session = start()
    session.set_volume(10)
    session.set_rate(2)
    assert (session.volume, session.rate, len(recording_host.events_of(events.Notice))) == (100, 1, 2)


@pytest.mark.parametrize(("method", "value"), [("seek", math.nan), ("set_volume", -1), ("set_rate", 0)])
def test_nonsense_is_refused_at_once(start, method, value):
    with pytest.raises(ValueError, match="must be"):
        getattr(start(), method)(value)


def test_several_clips_play_at_once_and_closing_stops_them_all(open_document, recording_host):
    pdf = PdfBuilder()
    for _ in range(3):
        pdf.screen(pdf.rendition(), autostart=True)
    document = open_document(pdf)
    document.view(1)
    assert [session.state for session in document.sessions] == [State.PLAYING] * 3
    document.close()
    assert [event.cause for event in recording_host.events_of(events.Ended)] == ["stopped"] * 3


def test_an_exact_player_ends_each_iteration_itself():
    timeline = Timeline(Schedule(1, 3, repeat=2, palindrome=True), 1, exact=True)
    assert timeline.start(0, playing=True) == [Cue(1, 3, 1), Step.RUN]
    timeline.under_way(0)
    assert timeline.deadline() is None
    assert timeline.media_ended(2) == [Step.REPEATED, Cue(3, 1, -1), Step.RUN]
    assert timeline.media_ended(4) == [Step.FINISHED]


def test_a_player_that_takes_over_is_cut_in_a_fractional_iteration():
    timeline = Timeline(Schedule(0, 4, repeat=1.25), 1, exact=True, taken_over=True)
    timeline.start(0, playing=True)
    timeline.under_way(0)
    assert timeline.player_repeated(4) == [Step.REPEATED]
    assert (timeline.deadline(), timeline.tick(5)) == (5, [Step.FINISHED])


def test_a_fractional_repeat_learns_an_unknown_length_from_the_first_iteration():
    timeline = Timeline(Schedule(1, repeat=1.25), 2, exact=True)
    assert timeline.start(0, playing=True) == [Cue(1, None, 2), Step.RUN]
    timeline.under_way(0)
    assert timeline.media_ended(4) == [Step.REPEATED, Cue(1, 3, 2), Step.RUN]


@pytest.mark.parametrize(
    ("play", "needed"), [("/RC 0.5", True), ("/RC 1.5", False), (f"/RC 0.5 /D{seconds(2)}", False)]
)
def test_a_player_is_asked_to_measure_only_where_nothing_else_tells_the_length(
    start, fake_player, play, needed
):
    start(play=play)
    assert fake_player.requests[0].needs_duration is needed
