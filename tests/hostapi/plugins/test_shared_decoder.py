"""A document's clips share one process, and none of them can spoil it for the rest."""

import os
import signal
import sys
from pathlib import Path

import pytest

from kit import children, eventually, words
from pdfmedia import State, events
from pdfmedia._plugins.isolated import seat
from pdfmedia._workers.channel import Deadline
from pdfmedia.testing import ManualClock, PdfBuilder, RecordingHost
from traced import TracedPlayer, trace

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="It finds processes through /proc.")


class Slide:
    """A page of clips whose bytes name their faults. A session's caption is the id of its process."""

    def __init__(self, *faults, player=TracedPlayer, **options):
        pdf, self.host = PdfBuilder(), RecordingHost(player(), **options)
        for fault in faults:
            pdf.screen(pdf.rendition(fault.encode()))
        self.document = self.host.open(pdf)

    def play(self, index):
        return self.document.play(self.document.media()[index])

    def start(self, *indexes):
        sessions = list(map(self.play, indexes))
        assert self.until(lambda: all(each.state is State.PLAYING and each.caption for each in sessions))
        return sessions

    def until(self, condition):
        return self.host.run_until(condition, 60)

    def moves(self):
        return sum("goes on in a new one" in message for message in trace(self.host))


@pytest.fixture
def slide():
    made, before = [], set(children())
    yield lambda *faults, **options: made.append(Slide(*faults, **options)) or made[-1]
    for each in made:
        each.document.close()
    assert set(children()) <= before


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(seat, "_DEADLINE", Deadline(silence=2, frozen=2))


def processes(sessions):
    return {int(each.caption) for each in sessions}


def still_shows(slide, session):
    before = session.picture
    return slide.until(lambda: session.picture is not before) and session.state is State.PLAYING


@linux_only
def test_many_clips_share_a_process_and_leave_nothing_in_it(slide):
    slide = slide(*["lively"] * 32)
    sessions = slide.start(*range(32))
    (pid,) = processes(sessions)
    assert all(still_shows(slide, each) for each in sessions)
    for session in sessions:
        session.stop()
    assert all(session.wait(60) for session in sessions)
    eventually(lambda: "memfd:pdfmedia" not in Path(f"/proc/{pid}/maps").read_text())
    eventually(lambda: len(os.listdir(f"/proc/{pid}/task")) == 2)


def test_the_cap_on_memory_grows_with_the_clips(slide):
    slide = slide(*["large"] * 8)
    assert len(processes(slide.start(*range(8)))) == 1 and not slide.moves()


@pytest.mark.parametrize("blow", ["SIGSEGV", pytest.param("SIGSTOP", marks=linux_only)])
def test_when_the_process_is_lost_all_go_on_in_one_other(slide, blow, impatient):
    slide = slide("lively", "lively", "lively")
    (first,) = processes(sessions := slide.start(0, 1, 2))
    os.kill(first, getattr(signal, blow))
    assert slide.until(lambda: slide.moves() == 3 and first not in processes(sessions))
    assert len(processes(sessions)) == 1 and all(still_shows(slide, each) for each in sessions)


@pytest.mark.parametrize("fault", ["crash", "crash later"])
def test_a_clip_that_kills_the_process_fails_alone(slide, fault):
    slide = slide("lively", "lively", fault)
    innocent, killer = slide.start(0, 1), slide.play(2)
    assert killer.wait(90) and "crashed" in words(killer.reasons)
    assert all(still_shows(slide, each) for each in innocent)
    assert [each.session for each in slide.host.events_of(events.PassedOver)] == [killer]


def test_a_clip_that_has_proved_harmful_is_alone_from_the_start_of_its_next_play(slide):
    slide = slide("lively", "crash")
    assert slide.play(1).wait(60)
    (lively,) = slide.start(0)
    before = lively.caption
    assert slide.play(1).wait(60) and still_shows(slide, lively) and lively.caption == before


class FragilePlayer(TracedPlayer):
    def probe(self):
        if (Path.home() / "break").exists():
            os._exit(1)
        return "1.0"


@linux_only
def test_a_process_that_is_lost_as_it_starts_is_replaced_too(slide, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    slide = slide("lively", "lively", player=FragilePlayer)
    (first,) = slide.start(0)
    (tmp_path / "break").touch()
    os.kill(int(first.caption), signal.SIGKILL)
    assert first.wait(60)
    (tmp_path / "break").unlink()
    moves, second = slide.moves(), slide.start(1)[0]
    assert still_shows(slide, second) and slide.moves() == moves


def test_a_clip_that_is_slow_to_open_holds_no_other(slide):
    slide = slide("hang in open", "lively")
    slow = slide.play(0)
    assert slide.until(lambda: slow.caption)
    assert processes(slide.start(1)) == processes([slow]) and not slide.moves()


def test_the_frames_of_others_do_not_hide_a_hang_and_the_others_stay(slide, impatient):
    slide = slide("lively", "hang in play")
    (lively,) = slide.start(0)
    before, hung = lively.caption, slide.play(1)
    assert hung.wait(60) and "silent" in words(hung.reasons)
    assert still_shows(slide, lively) and lively.caption == before


@linux_only
@pytest.mark.parametrize("fault", ["hang in open", "hang in play", "hang in stop"])
def test_a_stuck_clip_is_stopped_without_the_others_and_its_process_ends_after_them(slide, fault):
    slide = slide("lively", fault)
    (lively,) = slide.start(0)
    before, stuck = lively.caption, slide.play(1)
    assert slide.until(lambda: trace(slide.host).count("open" if "open" in fault else "play") == 2)
    stuck.stop()
    assert stuck.wait(60) and still_shows(slide, lively) and lively.caption == before
    lively.stop()
    assert lively.wait(60) and int(before) not in children()


@linux_only
def test_a_stuck_clip_that_may_be_heard_is_silenced_and_the_others_go_on(slide):
    slide = slide("lively", "hang in stop")
    slide.host.headless = False
    lively, stuck = slide.start(0, 1)
    stuck.stop()
    assert slide.until(slide.moves) and "would not stop" in trace(slide.host)[-1]
    assert still_shows(slide, lively)


@linux_only
def test_idle_workers_end_once_no_page_is_in_view_and_come_back(slide):
    before, slide = set(children()), slide("end", clock=(clock := ManualClock()))

    def work():
        assert slide.document.render_page(1).width and slide.play(0).wait(60)
        assert len(set(children()) - before) == 2
        return set(children())

    first = work()
    slide.document.view(1)
    clock.advance(100)
    slide.document.view(None)
    clock.advance(29)
    assert work() == first
    clock.advance(29)
    assert set(children()) == first
    clock.advance(2)
    assert set(children()) == before and work() != first and not slide.moves()


@linux_only
def test_a_worker_with_a_paused_clip_is_not_idle(slide):
    slide = slide("fine", clock=(clock := ManualClock()))
    (session,) = slide.start(0)
    session.pause()
    clock.advance(100)
    assert int(session.caption) in children()


def test_a_clip_in_a_crowded_process_has_longer_to_answer(slide, impatient):
    crowded = slide(*["none"] * 48, "slow to play")
    crowded.start(*range(48))
    crowded.start(48)
    assert not crowded.moves()
