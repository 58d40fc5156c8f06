"""Failures at play time, consent, and temporary files."""

import stat
import sys

import pytest

from kit import clip_pdf, words
from pdfmedia import Monitor, Policy, State, events
from pdfmedia.testing import FakeMonitors, FakePlayer, ManualClock, PdfBuilder, RecordingHost


def play(pdf, *plugins, **options):
    host = RecordingHost(*plugins, clock=ManualClock())
    document = host.open(pdf, **options)
    return host, document, document.play(document.media()[0])


@pytest.mark.parametrize("call", ["open", "seek", "play", "set_volume"])
def test_the_next_player_takes_over(call):
    host, _, session = play(clip_pdf(), FakePlayer("Bad", fail_on=call), FakePlayer("Good"))
    (passed,) = host.events_of(events.PassedOver)
    assert (passed.reason.player, session.plan.player, session.state) == ("Bad", "Good", State.PLAYING)
    assert call in passed.reason.message


def test_the_next_player_goes_on_from_where_the_last_failed():
    good = FakePlayer("Good")
    host, _, _ = play(clip_pdf(), FakePlayer("Bad", fail_at=4), good)
    host.wait_for(events.Ended)
    assert (host.clock.now(), ("seek", 4, 10) in good.calls) == (10, True)
    assert host.event_names() == ["Started", "PassedOver", "Started", "Ended"]


def test_then_the_next_rendition():
    pdf = PdfBuilder()
    pdf.screen(
        pdf.add(f"<</S/SR /R[{pdf.rendition()} {pdf.rendition(content_type='audio/ogg', name='Sound')}]>>")
    )
    players = (
        FakePlayer("A", content_types=["video/*"], fail_on="open"),
        FakePlayer("B", content_types=["audio/*"]),
    )
    assert play(pdf, *players)[2].plan.rendition == "Sound"


def test_when_all_fail_the_host_hears_every_reason():
    host, _, session = play(clip_pdf(), FakePlayer("A", fail_on="open"), FakePlayer("B", fail_on="seek"))
    (failed,) = host.events_of(events.Failed)
    assert (failed.attempted, [r.player for r in failed.reasons], session.state) == (
        True,
        ["A", "B"],
        State.FAILED,
    )


def test_the_hosts_order():
    _, _, session = play(clip_pdf(), FakePlayer("A"), FakePlayer("B"), policy=Policy(player_order=["B"]))
    assert session.plan.player == "B"


@pytest.mark.parametrize(
    ("answer", "must_honour", "window"),
    [(True, True, "fullscreen"), (False, False, "annotation"), (False, True, None)],
)
def test_consent_is_asked_once(answer, must_honour, window):
    asked = []
    policy = Policy(fullscreen="ask", ask=lambda request: asked.append(request.consent) or answer)
    _, document, _ = play(clip_pdf(screen="/W 1", must_honour=must_honour), FakePlayer(), policy=policy)
    again = document.play(document.media()[0])
    assert (asked, again.plan and again.plan.window.kind) == (["fullscreen"], window)


def test_monitors_are_asked_at_play_time():
    monitors = FakeMonitors(Monitor(0, 0, 800, 600))
    _, document, first = play(
        clip_pdf(screen="/W 1 /M 4"), FakePlayer(), monitors, policy=Policy(fullscreen="allow")
    )
    monitors.monitors.append(Monitor(800, 0, 1600, 900))
    assert (first.plan.window.monitor, document.play(first.media).plan.window.monitor) == (0, 1)


def test_a_temporary_file_is_private_and_removed():
    player = FakePlayer(needs_file=True)
    _, _, session = play(clip_pdf(b"the clip", clip="/P<</TF(TEMPACCESS)>>"), player)
    path = player.requests[0].path
    assert (path.read_bytes(), path.suffix) == (b"the clip", ".mp4")
    if sys.platform != "win32":  # There it is the user's temporary folder that is private.
        assert (stat.S_IMODE(path.stat().st_mode), stat.S_IMODE(path.parent.stat().st_mode)) == (0o600, 0o700)
    session.stop()
    assert not path.parent.exists()


def test_there_is_no_temporary_file_by_default():
    player = FakePlayer(needs_file=True)
    _, _, session = play(clip_pdf(), player)
    assert ("TEMPNEVER" in words(session.reasons), player.requests) == (True, [])


def test_stop_from_inside_an_event_handler(open_document, recording_host):
    document = open_document(clip_pdf())
    document.subscribe(lambda event: event.session.stop())
    document.play(document.media()[0])
    assert recording_host.event_names() == ["Started", "Ended"]


def test_a_subscriber_that_raises_spoils_nothing(open_document, recording_host):
    document, later = open_document(clip_pdf()), []
    document.subscribe(lambda event: 1 / 0)
    document.subscribe(later.append)
    document.play(document.media()[0]).wait()
    assert later == recording_host.events
    assert later[-1].cause == "finished"
