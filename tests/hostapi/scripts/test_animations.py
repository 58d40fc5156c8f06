"""Animations on their page, and as clips of their own."""

import json
from importlib import metadata

import pytest
from PIL import Image

from kit import CENTRE, run, words
from pdfmedia import MediaKind, Policy, State, events
from pdfmedia._scripts import limits
from pdfmedia.testing import RecordingHost
from pdfmedia_core.internals import internals
from pdfmedia_plugins import scripts
from scripted import COLOURS, Reader, animation, colour, counter, number

METHODS = ["icon", "named icon", "widget", "ocg"]


@pytest.mark.parametrize("method", METHODS)
def test_each_method_shows_its_frames_and_expects_the_next(method):
    with Reader(animation(method, loop=True)) as reader:
        assert (reader.opening, reader.watch(6)) == ([], "RGBYRG")
        parts = internals(reader.document)
        assert "".join(colour(parts.renderer.page(1, each, 0.1)) for each in parts.layers.upcoming) == "YRGBYR"
        assert len(reader.host.events_of(events.AnnotationsChanged | events.LayersChanged)) == 6


def test_a_click_starts_it_and_takes_it_past_a_pause():
    with Reader(animation(autoplay=False, pause=1)) as reader:
        seen = [reader.watch(2)]
        for _ in range(2):
            reader.document.click(1, *CENTRE)
            seen.append(reader.watch(4))
    assert seen == ["RR", "RGGG", "GBYY"]


def test_timers_rest_while_their_page_is_out_of_view():
    with Reader(animation(loop=True)) as reader:
        reader.document.view(2, visible=[1])
        assert reader.watch(1) == "R"
        reader.document.view(2)
        assert internals(reader.clock).next_due() is None
        reader.clock.advance(10.2)
        reader.document.view(2, visible=[1])
        assert reader.watch(2) == "GB"


@pytest.mark.parametrize(
    ("options", "frames", "length"),
    [
        *(({"method": method}, "RGBY", 2) for method in METHODS),
        ({"autoplay": False, "method": "ocg", "title": "older"}, "RGBY", 2),
        ({"pause": 1}, "RGGGBY", 3),
        ({"step": True}, "RRGGBBYY", 4),
        ({"loop": True}, "RGBYRGBYRG", None),
    ],
)
def test_as_a_clip_it_plays_through_without_clicks(options, frames, length):
    with Reader(animation(**options)) as reader:
        reader.document.view(2)
        session, seen = reader.document.play(reader.document.media()[0]), ""
        while session.state is State.PLAYING and len(seen) < 10:
            seen += colour(session.picture)
            reader.clock.advance(0.5)
        assert (seen, session.info.duration) == (frames, length)
        assert reader.watch(1) == "R"


def test_as_a_clip_it_pauses_seeks_and_changes_speed():
    with Reader(animation(loop=True)) as reader:
        session, seen = reader.document.play(reader.document.media()[0], paused=True), ""
        for command in (
            session.redraw,
            lambda: session.seek(21.1),
            session.resume,
            lambda: session.set_rate(2),
        ):
            command()
            reader.clock.advance(0.5)
            seen += colour(session.picture)
        assert (seen, session.position) == ("RBYG", pytest.approx(22.6))


def test_it_is_listed_after_the_clips_with_the_reason_why_it_cannot_play(monkeypatch):
    pdf = animation()
    pdf.screen(pdf.rendition())
    with Reader(pdf, scripts=False) as reader:
        clip, moving = reader.document.media()
        assert (clip.page, moving.page, moving.kind) == (2, 1, MediaKind.ANIMATION)
        assert "--no-scripts" in words(reader.document.decide(moving).reasons)

    def absent(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", absent)
    with Reader(pdf) as reader:
        assert "pdfmedia[scripts]" in words(reader.document.decide(reader.document.media()[1]).reasons)


def test_the_command_plays_it_headless(tmp_path):
    path, shot = animation("widget").save(tmp_path / "moving.pdf"), tmp_path / "last.png"
    done = run("play", path, "--headless", "--events", "--snapshot", shot)
    assert [json.loads(line)["event"] for line in done.stdout.splitlines()] == ["started", "ended"]
    assert Image.open(shot).convert("RGB").getcolors() == [(320 * 180, COLOURS["Y"])]


@pytest.mark.parametrize(
    ("count", "step", "frames"),
    [
        (1300, "at + 1", {1299: 1299, 3: 3, 1100: 1100}),
        (7, "(at + 1) % 7", {10**9 + 3: (10**9 + 3) % 7, 5: 5}),
        (9, "ticks < 4 ? ticks : 4 + ticks % 5", {10**7 + 2: 6}),
        (8, "ticks < 2000 ? ticks % 7 : ticks < 2600 ? 7 : -1", {2500: 7}),
    ],
    ids=["long", "loop", "loop after a lead-in", "loop that stops"],
)
def test_as_a_clip_it_shows_the_right_frame_after_any_seek(count, step, frames):
    with Reader(counter(count, step)) as reader:
        reader.document.view(2)
        session = reader.document.play(reader.document.media()[0], paused=True)
        for tick, frame in frames.items():
            session.seek(tick / 10 + 0.05)
            reader.clock.advance(1)
            assert number(session.picture) == frame


def test_a_clip_that_never_repeats_starts_again_at_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "ANIMATION_STEPS", 601)
    with Reader(counter(99, "Math.floor(Math.sqrt(ticks))")) as reader:
        reader.document.view(2)
        session = reader.document.play(reader.document.media()[0], paused=True)
        session.seek(6000 + 2.55)
        reader.clock.advance(1)
        assert number(session.picture) == 5


def test_a_seek_that_takes_long_goes_on_behind_and_gives_way(monkeypatch):
    monkeypatch.setattr(scripts.animation, "_SEEK_SECONDS", 0)
    slow = "(function () { for (var end = Date.now() + 2; ticks > 500 && Date.now() < end;); return ticks })()"
    host = RecordingHost(scripts)
    with host.open(counter(700, f"Math.min({slow}, 699)"), policy=Policy(scripts=True)) as document:
        session = document.play(document.media()[0], paused=True)
        host.wait_for(events.Started)
        for count, tick in enumerate((690, 100_000, 20), 1):
            session.seek(tick / 10 + 0.05)
            host.wait_for(events.Seeked, count)
            assert host.run_until(lambda: tick > 699 or number(session.picture) == tick, 30)  # noqa: B023
        assert session.state is State.PAUSED
