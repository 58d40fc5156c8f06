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
from pdfmedia.testing import FakePlayer, PdfBuilder, RecordingHost
from pdfmedia_core.clips import ClipData
from pdfmedia_core.internals import internals
from pdfmedia_core.sources.base import BytesSource
from traced import TracedPlayer, trace


@pytest.fixture
def host():
    before = set(children())
    yield RecordingHost(TracedPlayer())
    assert set(children()) <= before and "pdfmedia-ahead" not in our_threads()


def slides(*counts, data=lambda pdf: b"fine", **options):
    """A page for each count, with that many clips."""
    pdf = PdfBuilder()
    for count in counts:
        pdf.page()
        for _ in range(count):
            pdf.screen(pdf.rendition(data(pdf), **options), autostart=count == 1)
    return pdf


def ready(document):
    """The pages of the clips that are prepared, once the work is done."""
    ahead = internals(document).sessions.ahead
    eventually(lambda: ahead._thread is None)
    return sorted(media.page for media in ahead._clips)


def test_the_next_page_turns_to_a_picture_and_nothing_is_done_twice(host):
    with host.open(slides(0, 1, begin=5)) as document:
        internals(document).sessions.ahead.set_scale(0.5)
        document.view(1)
        assert ready(document) == [2]
        host.run_until(lambda: False, 0)
        assert (host.events, host.surfaces, document.sessions) == ([], [], ())
        document.view(2)
        assert document.sessions[0].picture.width == document.media(2)[0].rect.width / 2
        host.wait_for(events.Started)
    assert trace(host) == ["open", "volume 1", "seek 5", "play"]
    assert host.surfaces[0].frames


def test_a_clip_that_waits_for_a_click_is_ready_each_time(host):
    with host.open(slides(2, data=lambda pdf: b"end")) as document:
        document.view(1)
        for count in (1, 2):
            assert ready(document) == [1, 1]
            assert document.play(document.media(1)[0]).picture
            host.wait_for(events.Ended, count)


def test_the_host_names_the_next_page_and_the_number_is_bounded(host):
    with host.open(slides(2, 0, 2, 0, 3, 0)) as document:
        document.view(2, next_page=5)
        assert ready(document) == [1, 5, 5, 5]
        document.view(6)
        assert ready(document) == [5, 5, 5]


def test_a_page_that_is_turned_to_at_once_still_plays(host):
    with host.open(slides(0, 1)) as document:
        document.view(1)
        eventually(lambda: internals(document).sessions.ahead._clips)
        document.view(2)
        host.wait_for(events.Started)
    assert trace(host).count("open") == 1


def test_a_prepared_clip_that_is_sought_starts_from_there(host):
    with host.open(slides(2)) as document:
        document.view(1)
        ready(document)
        document.play(document.media(1)[0], paused=True).seek(9)
        assert host.run_until(lambda: "seek 9" in trace(host), 20)


@pytest.mark.parametrize("mishap", ["worker killed", "file rewritten"])
def test_what_has_gone_stale_is_opened_afresh(host, mishap, tmp_path):
    (clip := tmp_path / "clip.mp4").write_bytes(b"fine")
    pdf = slides(0, 1, data=lambda pdf: pdf.add("<</Type/Filespec /F(clip.mp4)>>"))
    with host.open(pdf.save(tmp_path / "a.pdf")) as document:
        document.view(1)
        assert ready(document) == [2]
        [prepared] = internals(document).sessions.ahead._clips.values()
        if mishap == "worker killed":
            os.kill(int(prepared._held.text), signal.SIGTERM)
            eventually(lambda: not prepared.is_usable)
        else:
            clip.write_bytes(b"end")
        document.view(2)
        host.wait_for(events.Started if mishap == "worker killed" else events.Ended)
    assert trace(host) == ["open", "volume 1", "seek 0", "play"]


def test_closing_ends_a_preparation_that_hangs(host):
    with host.open(slides(0, 1, data=lambda pdf: b"hang in open")) as document:
        document.view(1)
        eventually(
            lambda: any(each._held.text for each in list(internals(document).sessions.ahead._clips.values()))
        )
    assert not host.events


@pytest.mark.parametrize("case", ["turned off", "network", "consent"])
def test_what_is_left_alone(host, case):
    asked = []
    policy = Policy(prepare_ahead=case != "turned off", network="allow", fullscreen="ask", ask=asked.append)
    with socket.create_server(("127.0.0.1", 0)) as server:
        link = f"<</Type/Filespec /FS/URL /F(http://127.0.0.1:{server.getsockname()[1]}/a.mp4)>>"
        options = {"network": {"data": lambda pdf: pdf.add(link)}, "consent": {"screen": "/W 1"}}.get(case, {})
        with host.open(slides(0, 1, **options), policy=policy) as document:
            document.view(1)
            assert ready(document) == []
            host.run_until(lambda: False, 0)
        assert not asked and not select.select([server], [], [], 0)[0]


def test_a_player_that_is_not_isolated_is_never_called_ahead():
    class Untouched(FakePlayer):
        def probe(self):
            calls.append("probe")

    calls = []
    with RecordingHost(Untouched(), TracedPlayer()).open(slides(0, 1)) as document:
        document.view(1)
        assert (ready(document), calls) == ([], [])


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
            host.wait_for(events.Started)
        monkeypatch.setattr(ClipData, "open", lambda *_: BytesSource(b"fine"))
        monkeypatch.setattr(BytesSource, "read_at", read_at)
        document.view(None, next_page=2)
        assert ready(document) == [2]
    assert set(lowered) == {playing}
