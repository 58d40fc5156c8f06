"""A player that declares `isolated` runs in a worker, with the whole protocol, and the host survives it."""

import json
import math
import os
import signal
import subprocess
import sys

import pytest

from kit import children, clip_pdf, eventually, our_threads, real_player, run, words
from pdfmedia import Plugins, Policy, State, events
from pdfmedia._plugins.isolated.progress import Progress
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost, card_video
from pdfmedia_core.internals import internals
from traced import TracedPlayer, trace

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux confines a worker.")


@pytest.fixture(autouse=True)
def nothing_is_left():
    before = set(children()), set(our_threads())
    yield
    assert set(children()) <= before[0]
    eventually(lambda: set(our_threads()) <= before[1])


def started(host, document):
    count = len(host.events_of(events.Started))
    session = document.play(document.media()[0])
    host.wait_for(events.Started, count + 1)
    return session


def test_the_whole_protocol_reaches_the_worker(tmp_path):
    (tmp_path / "talk.mp4").write_bytes(b"fine")
    (tmp_path / "talk.srt").write_bytes(b"words")
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(pdf.add("<</Type/Filespec /F(talk.mp4)>>"), begin="<</S/F /F 6>>", play="/V 50"))
    host = RecordingHost(TracedPlayer())
    with host.open(pdf.save(tmp_path / "a.pdf")) as document:
        session = started(host, document)
        assert int(session.caption) != os.getpid()
        assert [track.language for track in session.tracks] == ["en", "de"]
        host.surfaces[0].size = (40, 30)
        session.redraw()
        assert host.run_until(lambda: session.picture.width == 40, 20)
        session.pause()
        host.wait_for(events.Paused)
    assert trace(host) == ["open b'words'", "volume 0.5", "seek 3", "play", "pause"]


@pytest.mark.parametrize("blow", ["SIGSEGV", pytest.param("SIGSTOP", marks=linux_only)])
def test_a_worker_is_replaced_once_and_then_the_next_player_is_tried(blow):
    host = RecordingHost(TracedPlayer(), FakePlayer(duration=600))
    with host.open(clip_pdf()) as document:
        session = started(host, document)
        session.select_track(session.tracks[1])
        session.seek(70)
        host.wait_for(events.Seeked)
        first, seen = session.caption, len(trace(host))
        os.kill(int(first), getattr(signal, blow))
        assert host.run_until(lambda: "goes on in a new one" in trace(host)[-1], 60)
        assert trace(host)[seen:-1] == ["open", "volume 1", "track audio 1", "seek 70", "play"]
        assert session.caption != first and not host.events_of(events.PassedOver)
        os.kill(int(session.caption), signal.SIGSEGV)
        assert host.wait_for(events.Started, 2).plan.player_id != "traced"
        assert "crashed" in host.events_of(events.PassedOver)[0].reason.message
        assert session.position == pytest.approx(70, abs=10)


@pytest.mark.parametrize(
    ("fault", "cause"), [("crash", "crashed"), pytest.param("swell", "memory", marks=linux_only)]
)
def test_a_clip_that_ends_each_worker_fails_with_the_cause(fault, cause):
    host = RecordingHost(TracedPlayer())
    with host.open(clip_pdf(fault.encode())) as document:
        session = document.play(document.media()[0])
        assert session.wait(60)
    assert cause in words(session.reasons) and trace(host).count("open") == 2


def test_closing_does_not_wait_for_a_worker_that_hangs():
    host = RecordingHost(TracedPlayer())
    with host.open(clip_pdf(b"hang in open")) as document:
        session = document.play(document.media()[0])
        assert host.run_until(lambda: session.caption, 60)
    assert host.wait_for(events.Ended).cause == "stopped"
    assert trace(host) == ["open"]


def test_a_document_plays_its_next_clip_in_the_same_worker():
    host = RecordingHost(TracedPlayer())
    with host.open(clip_pdf()) as document:
        first = started(host, document)
        pid = first.caption
        first.pause()
        host.wait_for(events.Paused)
        first.stop()
        assert first.wait(20) and started(host, document).caption == pid


@linux_only
def test_a_worker_that_was_started_early_plays_the_next_documents_clip():
    host, before = RecordingHost(TracedPlayer()), set(children())
    internals(host.plugins).start_early(None, "prefer", sound=False)
    early = eventually(lambda: set(children()) - before)
    with host.open(clip_pdf()) as document:
        assert {int(started(host, document).caption)} == early


def test_it_runs_under_the_manual_clock():
    host = RecordingHost(TracedPlayer(), clock=ManualClock())
    with host.open(clip_pdf(b"end", play="/RC 3")) as document:
        document.play(document.media()[0])
        assert host.wait_for(events.Ended).cause == "finished"
    assert trace(host).count("play") == 3


@pytest.mark.parametrize(
    ("told", "owes_frames", "active", "stuck"),
    [
        (lambda now: 1.0, False, False, True),
        (lambda now: 1.0, False, True, False),
        (lambda now: now, True, False, False),
        (lambda now: 100 + now, False, False, True),
        (lambda now: None, True, False, True),
        (lambda now: None, False, False, False),
    ],
    ids=["standing", "waiting for data", "moving", "past the end", "no frames", "sound alone"],
)
def test_five_seconds_without_a_sign_of_life_are_a_hang(told, owes_frames, active, stuck):
    progress = Progress()
    progress.set_playing(True, 0)
    looks = [
        progress.is_stuck(n / 2, told(n / 2), active=active, end=100, owes_frames=owes_frames)
        for n in range(1, 13)
    ]
    assert not any(looks[:9]) and looks[-1] is stuck


def test_a_pause_or_the_machines_sleep_is_no_hang():
    progress = Progress()
    signs = {"active": False, "end": math.inf, "owes_frames": True}
    assert not any(progress.is_stuck(now, None, **signs) for now in range(20))
    progress.set_playing(True, 20)
    assert not progress.is_stuck(9000, None, **signs)


def test_no_isolation_plays_in_the_host():
    host = RecordingHost(TracedPlayer())
    with host.open(clip_pdf(), policy=Policy(isolation="none")) as document:
        assert int(started(host, document).caption) == os.getpid()


def test_a_frozen_application_goes_on_with_one_notice(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    host = RecordingHost(TracedPlayer())
    with host.open(clip_pdf()) as document:
        assert [int(started(host, document).caption) for _ in range(2)] == [os.getpid()] * 2
    assert sum("frozen" in message for message in trace(host)) == 1


def test_requiring_isolation_refuses_what_cannot_have_it(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    host = RecordingHost(TracedPlayer(), FakePlayer())
    with host.open(clip_pdf(), policy=Policy(isolation="require")) as document:
        session = document.play(document.media()[0])
        assert session.wait(20) and session.state is State.FAILED
    assert "frozen" in words(session.reasons) and "does not offer it" in words(session.reasons)


def test_a_class_that_cannot_be_imported_is_told_so():
    class Local(TracedPlayer):
        pass

    status = Plugins([Local()], discover=False).players()[0]
    assert status.version == "1.0" and "cannot import" in status.protection.shortfall


@linux_only
def test_players_tells_what_is_in_force():
    real_player("builtin")
    builtin = json.loads(run("players", "--json").stdout)["players"][0]
    assert (builtin["separate_process"], builtin["confinement"]) == (True, ["landlock", "seccomp"])


@linux_only
def test_the_host_loads_no_decoder(tmp_path):
    real_player("builtin")
    program = (
        "import pdfmedia, sys\n"
        "with pdfmedia.open(sys.argv[1]) as document:\n"
        "    document.system(), document.render_page(1)\n"
        "    session = document.play(document.media()[0])\n"
        "    assert document.host.run_until(lambda: session.picture, 60)\n"
        "    print(open('/proc/self/maps').read())"
    )
    path = clip_pdf(card_video(1)).save(tmp_path / "a.pdf")
    maps = subprocess.run(
        [sys.executable, "-c", program, path], capture_output=True, text=True, check=True
    ).stdout
    assert [name for name in ("libav", "libvlc", "libpdfium", "_imaging") if name in maps] == []


class Counted(FakePlayer):
    probes = 0

    def probe(self):
        self.probes += 1
        return super().probe()


def test_only_players_that_can_win_are_loaded():
    sound, first, second = Counted("Sound", content_types=["audio/wav"]), Counted("First"), Counted("Second")
    host = RecordingHost(sound, first, second, clock=ManualClock())
    with host.open(clip_pdf()) as document:
        started(host, document)
        assert (sound.probes, first.probes, second.probes) == (0, 1, 0)
        assert len(document.decide(document.media()[0]).verdicts[0].plans) == 2
        assert (sound.probes, first.probes, second.probes) == (0, 1, 1)
