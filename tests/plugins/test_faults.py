"""Each fault ends in an event or a clear error, with no hang and nothing left behind."""

import gc
import os
import signal
import subprocess
from pathlib import Path

import pytest

from kit import (
    children,
    clip_pdf,
    command,
    eventually,
    ffmpeg,
    no_screen,
    our_threads,
    playing,
    real_player,
    words,
)
from pdfmedia import events
from pdfmedia.testing import RecordingHost, card_video

PLAYERS = ["builtin", "vlc", "ffplay"]


@pytest.fixture(autouse=True)
def nothing_is_left():
    before = set(children())
    yield
    assert our_threads() == []
    assert set(children()) <= before


@pytest.fixture(scope="module")
def long_clip(tmp_path_factory):
    """Larger than what any player reads ahead, with its index first."""
    folder = tmp_path_factory.mktemp("long")
    ffmpeg(
        folder / "part.mp4",
        "-f",
        "lavfi",
        "-i",
        "testsrc=s=640x360:d=1,noise=alls=80:allf=t",
        "-preset",
        "ultrafast",
        "-crf",
        12,
    )
    return ffmpeg(
        folder / "long.mp4",
        "-stream_loop",
        11,
        "-i",
        folder / "part.mp4",
        "-c",
        "copy",
        "-movflags",
        "faststart",
    )


def named_child(name, parent="self"):
    return next(
        (pid for pid in children(parent) if Path(f"/proc/{pid}/comm").read_text().strip() == name), None
    )


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_a_killed_player_is_replaced_mid_play():
    host = RecordingHost(real_player("ffplay"), real_player("builtin"))
    with host.open(clip_pdf(card_video(2))) as document:
        document.play(document.media()[0])
        host.wait_for(events.Started)
        os.kill(named_child("ffplay"), signal.SIGKILL)
        assert host.wait_for(events.Ended).cause == "finished"
    assert "killed by signal 9" in host.events_of(events.PassedOver)[0].reason.message
    assert [event.plan.player_id for event in host.events_of(events.Started)] == ["ffplay", "builtin"]


@pytest.mark.parametrize("player", PLAYERS)
@pytest.mark.parametrize("damage", ["garbled", "cut"])
def test_media_that_goes_bad_half_way(player, damage, tmp_path):
    source = "testsrc=s=160x120:d=4"
    data = ffmpeg(tmp_path / "a.mp4", "-f", "lavfi", "-i", source, "-g", 5, "-movflags", "faststart")
    good = data[: len(data) // 3]
    pdf = clip_pdf(good if damage == "cut" else good.ljust(len(data), b"\xaa"))
    with playing(player, pdf) as (host, session):
        assert session.wait(20)
    assert host.event_names()[0] == "Started"
    if damage == "cut" or player == "builtin":
        assert "cut short" in words(session.reasons) or "cannot be decoded" in words(session.reasons)


@pytest.mark.parametrize("player", PLAYERS)
@pytest.mark.parametrize("change", ["truncated", "rewritten", "replaced"])
def test_the_pdf_changes_while_it_plays(player, change, long_clip, tmp_path):
    path = clip_pdf(long_clip).save(tmp_path / "a.pdf")
    with playing(player, path) as (host, session):
        host.wait_for(events.Started)
        if change == "replaced":
            os.replace(clip_pdf().save(tmp_path / "b.pdf"), path)
        else:
            with path.open("r+b") as file:
                file.truncate(1000) if change == "truncated" else file.write(bytes(2000))
        session.seek(11.5)
        assert session.wait(30)
    assert (
        host.events[-1].cause == "finished"
        if change == "replaced"
        else "Open it again" in words(session.reasons)
    )


@pytest.mark.parametrize("player", PLAYERS)
def test_close_during_open(player):
    for _ in range(5):
        with playing(player, clip_pdf(card_video())) as (host, session):
            eventually(lambda: session.plan)
            host.run_until(lambda: False, 0)
        assert host.wait_for(events.Ended).cause == "stopped"


@pytest.mark.parametrize("player", PLAYERS)
def test_stop_and_close_from_inside_a_handler(player):
    host = RecordingHost(real_player(player))
    document = host.open(clip_pdf(card_video()))
    document.subscribe(lambda event: (event.session.stop(), document.close()))
    assert document.play(document.media()[0]).wait(20)
    assert host.event_names() == ["Started", "Ended"]


@pytest.mark.parametrize(
    ("player", "sent", "status"),
    [*((each, signal.SIGINT, 130) for each in PLAYERS), ("ffplay", signal.SIGKILL, -signal.SIGKILL)],
)
def test_ctrl_c_and_sudden_death(player, sent, status, tmp_path):
    real_player(player)
    arguments = command(
        "play", clip_pdf(card_video(), play="/RC 0").save(tmp_path / "a.pdf"), "--player", player, "--events"
    )
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=no_screen()
    ) as process:
        assert "started" in process.stdout.readline()
        started = children(process.pid)
        process.send_signal(sent)
        assert (process.wait(20), "Traceback" in process.stderr.read()) == (status, False)
    eventually(lambda: not any(map(is_running, started)))


def usage():
    gc.collect()
    resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return len(os.listdir("/proc/self/task")), len(os.listdir("/proc/self/fd")), resident


@pytest.mark.soak
@pytest.mark.timeout(600)
@pytest.mark.parametrize(
    ("player", "documents", "plays"), [("builtin", 50, 20), ("vlc", 25, 20), ("ffplay", 10, 2)]
)
def test_a_soak_leaves_threads_descriptors_and_memory_flat(player, documents, plays, tmp_path):
    """Each document starts a worker, which then serves all its plays."""
    path, host = clip_pdf(card_video(1)).save(tmp_path / "a.pdf"), RecordingHost(real_player(player))

    def soak(count):
        for _ in range(count):
            with host.open(path) as document:
                for _ in range(plays):
                    session = document.play(document.media()[0])
                    host.wait_for(events.Started)
                    session.stop()
                    assert session.wait(20)
                    host.events.clear()
                    host.surfaces.clear()
        return usage()

    before, after = soak(documents // 5), soak(documents)
    assert after[0] <= before[0]
    assert after[1] <= before[1]
    assert after[2] - before[2] < 48 << 20  # The allocator keeps some of what is freed.
