"""Clips that one trigger starts begin at one moment, and keep step."""

import math
import threading
import time

import pytest

from pdfmedia import Policy, State, events
from pdfmedia._playback import driver
from pdfmedia.plugin import MediaInfo, Playback, Player, PlayerError
from pdfmedia.testing import PdfBuilder, RecordingHost


class TimedPlayer(Player):
    """Notes each start as the clip's data, the time at which its second 0 is due, and `in_step`."""

    id = name = "timed"
    content_types = frozenset({"video/mp4"})

    def __init__(self, duration=600.0, seek_seconds=0.0):
        self.duration, self.seek_seconds = duration, seek_seconds
        self.starts, self.seeks, self.may_open = [], {}, threading.Event()

    def probe(self):
        return "1"

    def open(self, request):
        data, self.report = request.source.read_at(0, 20), request.report
        if data == b"bad":
            raise PlayerError("It will not.")
        if data == b"slow":
            self.may_open.wait(30)
        return TimedPlayback(self, data)

    def zeros(self):
        return [zero for _, zero, _ in self.starts]


class TimedPlayback(Playback):
    def __init__(self, player, data):
        self._player, self._data, self._at = player, data, 0
        self.info = MediaInfo(math.inf if data == b"still" else player.duration, True)

    def seek(self, position, until):
        self._player.seeks[position] = time.perf_counter()
        time.sleep(self._player.seek_seconds)
        self._at = position

    def play_at(self, when, in_step):
        self._player.starts.append((self._data, when - self._at, in_step))

    def play(self):
        self._player.starts.append((self._data, time.perf_counter() - self._at, False))

    def pause(self): ...
    def stop(self): ...


def slide(*clips, **options):
    pdf = PdfBuilder()
    for data in clips:
        pdf.screen(pdf.rendition(data, **options), autostart=True)
    return pdf


def test_the_clips_of_a_page_begin_at_the_same_moment():
    host = RecordingHost(player := TimedPlayer())
    with host.open(slide(*[b"clip"] * 12)) as document:
        document.view(1)
        host.wait_for(events.Started, 12)
    assert player.starts == [(b"clip", pytest.approx(player.starts[0][1], abs=1e-6), True)] * 12


def test_a_button_starts_its_clips_together_and_resumes_them_together(monkeypatch):
    monkeypatch.setattr(driver, "_LATE", math.inf)  # A busy machine would have one of them seek ahead.
    pdf, host = PdfBuilder(), RecordingHost(player := TimedPlayer())
    screens = [pdf.screen(pdf.rendition(b"clip"), (x, 0, x + 9, 9)) for x in (0, 10)]
    for place, operation in enumerate((0, 2, 3)):
        first, second = (
            f"/S/Rendition /OP {operation} /AN {each} /R {pdf.rendition(b'clip')}" for each in screens
        )
        pdf.annotation(
            f"/Subtype/Link /A<<{first} /Next<<{second}>>>>", (100 * place, 100, 100 * place + 9, 109)
        )
    with host.open(pdf) as document:
        for button, kind in zip(
            document.annotations(1)[2:], (events.Started, events.Paused, events.Resumed), strict=True
        ):
            document.activate(button)
            host.wait_for(kind, 2)
    started, resumed = player.zeros()[:2], player.zeros()[2:]
    assert started[0] == pytest.approx(started[1], abs=1e-6) and resumed[0] == pytest.approx(
        resumed[1], abs=1e-6
    )
    assert all(in_step for *_, in_step in player.starts)


def test_a_slow_clip_holds_no_one_up_and_joins_in_step():
    host = RecordingHost(player := TimedPlayer())
    with host.open(slide(b"quick", b"slow")) as document:
        document.view(1)
        quick = host.wait_for(events.Started).session
        host.run_until(lambda: quick.position > 0.3, 20)
        player.may_open.set()
        slow = host.wait_for(events.Started, 2).session
        assert slow.position > 0.3
    zero = pytest.approx(player.zeros()[0], abs=1e-6)
    assert player.starts == [(b"quick", zero, True), (b"slow", zero, True)]


def test_a_clip_that_would_have_ended_by_now_plays_from_its_beginning():
    host = RecordingHost(player := TimedPlayer(duration=0.2))
    with host.open(slide(b"quick", b"slow")) as document:
        document.view(1)
        host.wait_for(events.Ended)
        opened = time.perf_counter()
        player.may_open.set()
        host.wait_for(events.Ended, 2)
    assert player.zeros()[1] >= opened and not player.starts[1][2]


@pytest.mark.parametrize("other", [b"bad", b"still"])
def test_nothing_is_skipped_for_a_clip_that_does_not_move(other):
    host = RecordingHost(player := TimedPlayer())
    with host.open(slide(other, b"slow")) as document:
        document.view(1)
        host.wait_for(events.Failed if other == b"bad" else events.Started)
        host.run_until(lambda: False, 0.5)
        opened = time.perf_counter()
        player.may_open.set()
        assert host.run_until(lambda: any(data == b"slow" for data, *_ in player.starts), 20)
    assert player.zeros()[-1] >= opened and not player.starts[-1][2]


def test_clips_that_wait_for_the_user_begin_together_after_the_answer():
    def ask(_):
        host.run_until(lambda: player.starts, 20)
        host.run_until(lambda: False, 0.3)
        answered.append(time.perf_counter())
        return True

    pdf, answered, host = slide(b"quick"), [], RecordingHost(player := TimedPlayer())
    for _ in range(2):
        pdf.screen(pdf.rendition(b"asks", screen="/W 1"), autostart=True)
    with host.open(pdf, policy=Policy(fullscreen="ask", ask=ask)) as document:
        document.view(1)
        host.wait_for(events.Started, 3)
    _, first, second = player.zeros()
    assert first == pytest.approx(second, abs=1e-6) and first >= answered[0]


def test_a_pause_before_the_start_holds():
    host = RecordingHost(player := TimedPlayer())
    with host.open(slide(b"quick", b"slow")) as document:
        document.view(1)
        document.sessions[1].pause()
        player.may_open.set()
        host.wait_for(events.Started, 2)
        assert [each.state for each in document.sessions] == [State.PLAYING, State.PAUSED]
    assert [data for data, *_ in player.starts] == [b"quick"]


def test_the_time_that_each_repeat_takes_does_not_add_up():
    host = RecordingHost(player := TimedPlayer(duration=0.3, seek_seconds=0.03))
    with host.open(slide(b"a", b"b", play="/RC 0")) as document:
        document.view(1)
        host.wait_for(events.Repeated, 12)
    laps = [(zero - player.zeros()[0]) / 0.3 for zero in player.zeros()]
    assert len(laps) >= 12 and laps == pytest.approx([round(each) for each in laps], abs=1e-3)


def test_a_lone_clip_that_is_sought_again_while_it_waits_for_the_device_loses_nothing():
    player = TimedPlayer(seek_seconds=0.2)
    player.gives_samples = True
    host = RecordingHost(player, listen=True)
    with host.open(slide(b"clip")) as document:
        session = document.play(document.media()[0])
        host.wait_for(events.Started)
        session.seek(1)
        assert host.run_until(lambda: 1 in player.seeks, 20)
        session.seek(2)
        host.wait_for(events.Seeked, 2)
    assert player.zeros()[-1] + 2 >= player.seeks[2] + 0.2


def test_a_clip_that_is_much_shorter_than_it_states_does_not_wait_out_the_rest():
    host = RecordingHost(player := TimedPlayer(duration=600))
    with host.open(slide(b"a", b"b", play="/RC 0")) as document:
        document.view(1)
        host.wait_for(events.Started, 2)
        player.report.ended()
        assert host.run_until(lambda: len(player.starts) == 3, 20)
    assert player.zeros()[-1] < time.perf_counter()
