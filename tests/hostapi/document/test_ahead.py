"""`Document.view` gets clips ready in the background, unnoticed until they are played."""

import os
import select
import signal
import socket
import sys
import threading

import pytest

from kit import children, eventually, our_threads
from pdfmedia import Policy, events
from pdfmedia._playback.inputs import PlayerInputs
from pdfmedia.scene import Scene, Transform
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost
from pdfmedia_core.clips import ClipData
from pdfmedia_core.sources.base import BytesSource
from traced import TracedPlayer, trace


@pytest.fixture
def host():
    """On a manual clock, `settle` returns when all that will be got ready is ready."""
    before = set(children())
    yield RecordingHost(TracedPlayer(), clock=ManualClock())
    assert set(children()) <= before


@pytest.fixture
def opened(monkeypatch):
    """The data of each clip that is opened from now on."""

    def note(inputs, *, as_file, own=PlayerInputs.open):
        own(inputs, as_file=as_file)
        found.append(inputs.source.read_at(0, 100))

    found = []
    monkeypatch.setattr(PlayerInputs, "open", note)
    return found


def slides(*counts, data=lambda pdf: b"fine", autostart=None, **options):
    """A page for each count, with that many clips. One that is alone on its page starts by itself."""
    pdf = PdfBuilder()
    for count in counts:
        pdf.page()
        for _ in range(count):
            pdf.screen(pdf.rendition(data(pdf), **options), autostart=autostart or count == 1)
    return pdf


def settle(host):
    host.clock.advance(1)


def ready(document, opened):
    """The pages of the clips that play without being opened. It plays every clip, and so comes last."""
    settle(document.host)
    pages = []
    for media in document.media():
        before = len(opened)
        document.play(media, paused=True)
        pages += [media.page] * (len(opened) == before)
    return pages


def test_the_next_page_turns_to_a_picture_and_nothing_is_done_twice(host, opened):
    with host.open(slides(0, 1, begin=5)) as document:
        Scene(document, 1).place(Transform(0.5, 0, 0, 0.5))
        document.view(1)
        settle(host)
        assert (len(opened), host.events, host.surfaces, document.sessions) == (1, [], [], ())
        document.view(2)
        assert host.surfaces[0].frames[0].width == document.media(2)[0].rect.width / 2
        assert host.events_of(events.Started)[0].paused is False
    assert (len(opened), trace(host)) == (1, ["open", "volume 1", "seek 5", "play"])


def test_a_clip_that_waits_for_a_click_is_ready_each_time(host, opened):
    with host.open(slides(2, data=lambda pdf: b"end")) as document:
        document.view(1)
        for count in (1, 2):
            settle(host)
            assert len(opened) == 1 + count
            document.play(document.media(1)[0])
            assert (len(opened), len(host.events_of(events.Ended))) == (1 + count, count)


@pytest.mark.parametrize(("page", "next_page", "pages"), [(2, 5, [1, 1, 5, 5, 5]), (6, None, [5, 5, 5])])
def test_it_covers_the_pages_around_and_the_one_that_the_host_names(host, opened, page, next_page, pages):
    with host.open(slides(2, 0, 2, 0, 3, 0)) as document:
        document.view(2, next_page=5)
        settle(host)
        document.view(page, next_page=next_page)
        assert ready(document, opened) == pages


def test_a_whole_slide_is_ready_and_what_starts_by_itself_comes_first(host, opened):
    pdf = slides(40)
    pdf.page()
    for _ in range(24):
        pdf.screen(pdf.rendition(b"fine"), autostart=True)
    with host.open(pdf) as document:
        document.view(1)
        assert ready(document, opened) == [1] * 8 + [2] * 24


def test_large_pictures_leave_room_for_fewer_clips(host, opened):
    with host.open(slides(6)) as document:
        rect = document.media()[0].rect
        scale = (1920 * 1081 / (rect.width * rect.height)) ** 0.5
        Scene(document, 1).place(Transform(scale, 0, 0, scale))
        document.view(1)
        assert ready(document, opened) == [1] * 4


def test_nothing_is_kept_with_no_page_in_view(host, opened):
    with host.open(slides(2)) as document:
        document.view(1)
        settle(host)
        document.view(None)
        assert ready(document, opened) == []


def test_a_clip_that_cannot_be_got_ready_is_tried_once_and_fails_only_when_played(host, opened):
    with host.open(slides(2, 0, data=lambda pdf: b"refuse")) as document:
        for page in (1, 2, 1):
            document.view(page)
            settle(host)
        assert (len(opened), host.events) == (2, [])
        document.play(document.media()[0])
        assert host.event_names()[-1] == "Failed"


def test_a_page_that_is_turned_to_in_the_midst_of_it_still_plays(opened):
    host = RecordingHost(TracedPlayer())
    with host.open(slides(0, 1)) as document:
        document.view(1)
        eventually(lambda: opened)
        document.view(2)
        host.wait_for(events.Started)
    assert trace(host) == ["open", "volume 1", "seek 0", "play"] and host.surfaces[0].frames


def test_a_prepared_clip_that_is_sought_starts_from_there(host):
    with host.open(slides(2)) as document:
        document.view(1)
        settle(host)
        document.play(document.media(1)[0], paused=True).seek(9)
        assert trace(host)[-1] == "seek 9"


def test_a_prepared_clip_that_is_stopped_as_it_appears_ends(host):
    with host.open(slides(2)) as document:
        scene = Scene(document, 1)
        scene.place(Transform(1, 0, 0, 1))
        document.view(1)
        settle(host)
        scene.on_change = lambda _: [session.stop() for session in document.sessions]
        assert document.play(document.media(1)[0]).wait(5)
        assert host.event_names()[-1] == "Ended"


@pytest.mark.skipif(sys.platform == "win32", reason="It finds the worker among the children of this process.")
@pytest.mark.parametrize("mishap", ["worker killed", "file rewritten"])
def test_what_has_gone_stale_is_opened_afresh(host, opened, mishap, tmp_path):
    (clip := tmp_path / "clip.mp4").write_bytes(b"fine")
    pdf, others = slides(0, 1, data=lambda pdf: pdf.add("<</Type/Filespec /F(clip.mp4)>>")), set(children())
    with host.open(pdf.save(tmp_path / "a.pdf")) as document:
        document.view(1)
        settle(host)
        if mishap == "worker killed":
            [worker] = set(children()) - others
            os.kill(int(worker), signal.SIGTERM)
            eventually(lambda: worker not in children() and not any("worker" in name for name in our_threads()))
        else:
            clip.write_bytes(b"end")
        document.view(2)
    assert opened == [b"fine", b"fine" if mishap == "worker killed" else b"end"]
    assert trace(host) == ["open", "volume 1", "seek 0", "play"]


def test_closing_ends_a_preparation_that_hangs(opened):
    host, before = RecordingHost(TracedPlayer()), set(children())
    with host.open(slides(0, 1, data=lambda pdf: b"hang in open")) as document:
        document.view(1)
        eventually(lambda: opened)
    host.run_until(lambda: False, 0)
    assert not host.events and set(children()) <= before


@pytest.mark.parametrize("case", ["turned off", "network", "consent"])
def test_what_is_left_alone(host, opened, case):
    asked = []
    policy = Policy(prepare_ahead=case != "turned off", network="allow", fullscreen="ask", ask=asked.append)
    with socket.create_server(("127.0.0.1", 0)) as server:
        link = f"<</Type/Filespec /FS/URL /F(http://127.0.0.1:{server.getsockname()[1]}/a.mp4)>>"
        options = {"network": {"data": lambda pdf: pdf.add(link)}, "consent": {"screen": "/W 1"}}.get(case, {})
        with host.open(slides(0, 1, **options), policy=policy) as document:
            document.view(1)
            settle(host)
        assert not asked and not opened and not select.select([server], [], [], 0)[0]


def test_a_player_that_is_not_isolated_is_never_called_ahead(opened):
    class Untouched(FakePlayer):
        def probe(self):
            calls.append("probe")

    calls, host = [], RecordingHost(Untouched(), TracedPlayer(), clock=ManualClock())
    with host.open(slides(0, 1)) as document:
        document.view(1)
        settle(host)
        assert (opened, calls) == ([], [])


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a priority for each thread.")
@pytest.mark.parametrize("playing", [False, True])
def test_it_reads_at_a_low_priority_while_a_clip_plays(host, monkeypatch, playing):
    def read_at(source, offset, count, own=BytesSource.read_at):
        if threading.current_thread().name.startswith("pdfmedia-read"):
            lowered.append(os.nice(0) > usual)
        return own(source, offset, count)

    lowered, usual = [], os.nice(0)
    with host.open(slides(1, 1)) as document:
        if playing:
            document.play(document.media(1)[0])
        monkeypatch.setattr(ClipData, "open", lambda *_: BytesSource(b"fine"))
        monkeypatch.setattr(BytesSource, "read_at", read_at)
        document.view(None, next_page=2)
        settle(host)
    assert set(lowered) == {playing}
