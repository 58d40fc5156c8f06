"""The tests that every player must pass. Each ability that it declares is seen or heard in the studio.

class TestMyPlayer(PlayerContract):
    player = MyPlayer()
"""

import contextlib
import io
import math
import os
import selectors
import socket
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from pdfmedia_core import content_types
from pdfmedia_core.internals import internals

from .. import Ability, Plugins, Policy, State, events
from .._pytest_plugin import skip_outside_ci
from ..plugin import Output, Player, Protection, SoundOutput
from ._builder import PdfBuilder
from ._card import AMPLITUDE, COLOURS, card_sound, card_video
from ._expect import Stretch, expect_box, expect_frames, expect_heard, expect_length, expect_seen, stretches
from ._host import RecordingHost
from ._stalls import StallMeter
from ._studio import Studio
from ._take import Take

__all__ = ["PlayerContract"]

Start = Callable[..., Take]

_GLANCED_FRAMES = 6
"""A glance at the screen misses frames, and the session's clock is coarse."""
_ENDLESS = "/D<</S/F>>"
_ANY_WINDOW = Policy(floating="allow", fullscreen="allow")
_WINDOW = "/W 0 /F<</D[400 400] /T false /RT 3 /P 8>>"


def _lasting(seconds: float) -> str:
    return f"/D<</S/T /T<</S/S /V {seconds}>>>>"


class PlayerContract:
    """Set `player`. The test card is played as video/mp4, audio/wav, image/png or a form, whichever it takes.

    Tests of abilities that the player does not declare are not collected.
    """

    player: Player
    frame_slack = 0
    """By how many frames an `exact` player of frames may miss each end of a section."""

    def __init_subclass__(cls) -> None:
        if not hasattr(cls, "player"):
            return
        kind = cls._kind()
        absent = [f"test_{ability}" for ability in Ability if ability not in cls.player.abilities]
        absent += ["test_pause_and_resume", "test_seek"] * (kind == "still")
        absent += ["test_damaged_media_fails", "test_playlist_is_not_followed"] * (kind == "still")
        absent += ["test_draws_into_the_handle"] * (cls.player.output is not Output.HANDLE)
        absent += ["test_is_isolated", "test_plays_without_isolation"] * (not cls.player.isolated)
        absent += ["test_gives_samples"] * (not cls.player.gives_samples or kind == "still")
        for name in absent:
            setattr(cls, name, None)

    @classmethod
    def _content_type(cls) -> str:
        types = cls.player.content_types
        for each in ("video/mp4", "audio/wav", "image/png", content_types.FORM):
            if each in types or each.partition("/")[0] + "/*" in types:
                return each
        raise TypeError("The contract needs a player of video/mp4, audio/wav, image/png or form XObjects.")

    @classmethod
    def _kind(cls) -> str:
        return {"video/mp4": "video", "audio/wav": "sound"}.get(cls._content_type(), "still")

    @pytest.fixture
    def start(self, studio: Studio) -> Iterator[Start]:
        """Starts the test card, with the arguments of `PdfBuilder.rendition`."""
        self._need_player()
        with contextlib.ExitStack() as takes:

            def start_one(
                seconds: int = 4,
                data: bytes | None = None,
                on_screen: bool = False,
                policy: Policy = _ANY_WINDOW,
                **options: Any,
            ) -> Take:
                pdf, content_type = PdfBuilder(), self._content_type()
                stated = None if content_type == content_types.FORM else content_type
                pdf.screen(
                    pdf.rendition(
                        data or self._card(pdf, seconds), stated, clip="/P<</TF(TEMPALWAYS)>>", **options
                    )
                )
                return takes.enter_context(Take(self.player, pdf, studio, policy, on_screen=on_screen))

            yield start_one

    def _need_player(self) -> None:
        status = Plugins([self.player], discover=False).players()[0]
        if status.version is None:
            skip_outside_ci(f"{status.problem} {status.cure}")

    def _card(self, pdf: PdfBuilder, seconds: int) -> bytes | str:
        if self._kind() != "still":
            return card_video(seconds) if self._kind() == "video" else card_sound(seconds)
        if self._content_type() == content_types.FORM:
            paint = "{} {} {} rg 0 0 320 180 re f".format(*(part / 255 for part in COLOURS[0]))
            return pdf.stream(paint.encode(), "/Type/XObject /Subtype/Form /BBox[0 0 320 180]")
        from PIL import Image

        Image.new("RGB", (320, 180), COLOURS[0]).save(out := io.BytesIO(), "PNG")
        return out.getvalue()

    def _expect(self, take: Take, *wanted: Stretch, gaps: bool = False) -> None:
        """These seconds of the card were seen in order, and heard for about this long each."""
        if self._kind() == "video":
            expect_seen(take, wanted, gaps=gaps)
        expect_heard(take, wanted)

    def _expect_frames(self, take: Take, first: int, last: int) -> None:
        if self._kind() == "video":
            exact = not take.on_screen and internals(take.session).exact
            expect_frames(take, first, last, within=self.frame_slack if exact else _GLANCED_FRAMES)

    def _show(self, start: Start, *, screen: str, play: str = "") -> Take:
        """On the screen, for as long as the player can keep it there."""
        lasts = Ability.DURATION in self.player.abilities
        return start(on_screen=True, screen=screen, play=f"{play} {_ENDLESS * lasts}".strip())

    def _expect_in_corner(self, start: Start, studio: Studio) -> None:
        expect_box(self._show(start, screen=_WINDOW), (studio.size[0] - 400, studio.size[1] - 313, 400, 225))

    # What every player does

    def test_every_declared_ability_has_a_test(self) -> None:
        """For an ability that this suite cannot observe, such as `base_url`, write `test_base_url` yourself."""
        names = (f"test_{each}" for each in sorted(self.player.abilities))
        missing = ", ".join(name for name in names if not callable(getattr(self, name, None)))
        assert not missing, f"Expected this class to prove each declared ability, but it lacks {missing}."

    def test_plays(self, start: Start) -> None:
        take = start(2)
        if self._kind() == "still":
            take.wait_for(events.Started)
            take.until(take.sight, "to see the test card")
            expect_seen(take, [(0, math.inf)])
            state = take.session.state
            assert state is State.PLAYING, f"Expected a still to stay on show, but it is {state.value}."
        else:
            expect_length(take, "the clip", take.finish(), 2)
            self._expect(take, *stretches(0, 2))

    def test_is_isolated(self, start: Start) -> None:
        """Every other test of such a player runs it in a worker, unless the player's class rules that out."""
        found, expected = Plugins([self.player], discover=False).players()[0].protection, Protection.expected()
        assert found == expected, f"Expected the player to run in a confined process. {found.shortfall}"

    def test_plays_without_isolation(self, start: Start) -> None:
        self.test_plays(partial(start, policy=replace(_ANY_WINDOW, isolation="none")))

    def test_gives_samples(self, studio: Studio) -> None:
        """Every other test of such a player hears it through the mixer."""
        self._need_player()
        pdf, host, mark = PdfBuilder(), RecordingHost(self.player, listen=True), studio.mark()
        pdf.screen(pdf.rendition(self._card(pdf, 2), self._content_type(), clip="/P<</TF(TEMPALWAYS)>>"))
        host.headless = False
        with host.open(pdf, policy=replace(_ANY_WINDOW, isolation="none")) as document, StallMeter() as stalls:
            document.play(document.media()[0])
            host.wait_for(events.Ended)
        assert not studio.tones(mark), "Expected the player to open no device, but its sound came from one."
        seconds = np.count_nonzero(np.abs(host.heard()).max(axis=1) > AMPLITUDE / 100) / SoundOutput.RATE
        assert abs(seconds - 2) <= 0.35 + stalls.seconds, f"Expected 2 s of samples, but {seconds:.2f} s came."

    def test_draws_into_the_handle(self, start: Start, studio: Studio) -> None:
        self._expect_in_corner(start, studio)

    def test_pause_and_resume(self, start: Start, studio: Studio) -> None:
        take = start(2)
        take.reach(0.3)
        take.session.pause()
        take.wait_for(events.Paused)
        settled = take.host.clock.now() + 0.25
        take.until(lambda: take.host.clock.now() > settled + take.stalls.seconds / 2, "the clip to stay paused")
        mark, position, sight = studio.mark(), take.session.position, take.sight()
        assert not studio.tones(mark), "Expected silence from a quarter of a second after a pause."
        assert take.session.position == position, "Expected the position to stand still during a pause."
        assert take.sight() == sight, "Expected the picture to stand still during a pause."
        take.session.resume()
        take.wait_for(events.Ended)
        self._expect(take, *stretches(0, 2))

    def test_seek(self, start: Start) -> None:
        take = start()
        left_at = take.reach(0.4)
        take.session.seek(3.2)
        take.wait_for(events.Seeked)
        take.wait_for(events.Ended)
        late = [(int(left_at) + 1, 0.0)] * (take.stalls.seconds + left_at % 1 > 0.65)
        wanted = *stretches(0, left_at), *late, *stretches(3.2, 4)
        self._expect(take, *wanted, gaps=self.player.output is Output.WINDOW)

    def test_stop_releases_everything(self, start: Start) -> None:
        def held_after_a_play() -> Counter[str]:
            take = start()
            take.wait_for(events.Started)
            take.__exit__()
            return _held()

        # Libraries keep some things from their first use, and a spare worker starts when it likes.
        # Only a leak grows with every play.
        before = growing = held_after_a_play()
        for _ in range(3):
            after = held_after_a_play()
            before, growing = after, growing & (after - before)
            if not growing:
                break
        assert not growing, f"Expected stop() to release everything, but each play leaves {', '.join(growing)}."

    def test_damaged_media_fails(self, start: Start) -> None:
        card = self._card(PdfBuilder(), 4)
        assert isinstance(card, bytes)
        take = start(data=card[:16] + bytes(range(256)) * 40)
        take.until(lambda: take.session.state is State.FAILED, "damaged media to fail")
        reason = take.session.reasons[0]
        assert reason.player == self.player.name, f"Expected the player itself to refuse it, not this: {reason}"

    def test_playlist_is_not_followed(self, start: Start) -> None:
        def refuse(data: bytes) -> None:
            take = start(data=data)
            take.until(lambda: take.session.state is State.FAILED, "a playlist to fail")

        with socket.create_server(("127.0.0.1", 0)) as server:
            entry = f"#EXTINF:1,\nhttp://127.0.0.1:{server.getsockname()[1]}/a.ts\n#EXT-X-ENDLIST\n"
            # The padding hides it from the rules, so that the player itself is put to the test.
            for padding in (b"", b"\0", b"\n" * 9000):
                refuse(padding + f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n{entry}".encode())
            with selectors.DefaultSelector() as selector:
                selector.register(server, selectors.EVENT_READ)
                assert not selector.select(0), "Expected no connection to the address that a playlist names."

    # One test for each ability

    def test_time_offsets(self, start: Start) -> None:
        take = start(begin=1.4, end=2.6)
        take.finish()
        self._expect(take, *stretches(1.4, 2.6))
        self._expect_frames(take, 35, 64)

    def test_frame_offsets(self, start: Start) -> None:
        take = start(begin="<</S/F /F 63>>", end="<</S/F /F 88>>")
        take.finish()
        self._expect_frames(take, 63, 87)

    def test_marker_offsets(self, start: Start) -> None:
        take = start(begin="<</S/M /M(green)>>", end="<</S/M /M(blue)>>")
        take.finish()
        self._expect_frames(take, 25, 49)

    def test_repeat(self, start: Start) -> None:
        if self._kind() == "still":
            take = start(play=f"/RC 2.5 {_lasting(0.4)}")
            expect_length(take, "0.4 s repeated 2.5 times", take.finish(), 1)
            return
        take = start(2, play="/RC 1.3")
        take.finish()
        self._expect(take, *stretches(0, 2), *stretches(0, 0.6))
        told = [each.iteration for each in take.events if isinstance(each, events.Repeated)]
        assert told == [2], f"Expected one Repeated event, for iteration 2, but they came for {told}."

    def test_duration(self, start: Start) -> None:
        take = start(1, play=_lasting(2))
        take.wait_for(events.Started)
        began = take.host.clock.now()
        take.host.run_until(lambda: False, 1.4)
        sight, in_time = take.sight(), take.host.clock.now() + take.stalls.seconds < began + 2
        take.wait_for(events.Ended)
        expect_length(take, "a clip of 1 s with a duration of 2 s", take.host.clock.now() - began, 2)
        if self._kind() != "sound" and in_time:
            assert sight, "Expected the last picture to stay on show after the media's end."
        if self._kind() != "still":
            self._expect(take, (0, 1))

    def test_start_paused(self, start: Start) -> None:
        take = start(1, play="/A false")
        take.wait_for(events.Started)
        if self._kind() == "video":
            take.until(take.sight, "the first picture while the clip is paused")
        assert not take.tones(), "Expected no sound before play() is called."
        state, position = take.session.state, take.session.position
        assert (state, position) == (State.PAUSED, 0), (
            f"Expected the clip to be paused at 0 s, but it is {state.value} at {position:.2f} s."
        )
        if self._kind() == "video":
            expect_frames(take, 0, 0, within=0)
        take.session.resume()
        take.wait_for(events.Ended)
        self._expect(take, (0, 1))

    def test_volume(self, start: Start) -> None:
        take = start(3, play="/V 40")
        take.reach(1.3)
        take.session.set_volume(100)
        take.wait_for(events.Ended)
        levels = [tone.amplitude / AMPLITUDE for tone in take.tones()] or [0]
        first, last = levels[0], levels[-1]
        # Spreading mono over two loudspeakers may halve the power of each.
        assert 0.65 < last < 1.05, f"Expected a gain of 1 to sound as recorded, but it gave {last:.2f} of that."
        assert abs(first / last - 0.4) <= 0.04, (
            f"Expected a gain of 0.4 to give 0.4 of the amplitude, but it gave {first / last:.2f}."
        )

    def test_rate(self, start: Start) -> None:
        take = start()
        take.session.set_rate(2)
        left = 4 - take.reach(1)
        expect_length(take, f"{left:.2f} s of the clip at twice the speed", take.finish(), left / 2)
        self._expect(take, *stretches(0, 4, rate=2), gaps=self.player.output is Output.WINDOW)

    def test_reverse(self, start: Start) -> None:
        take = start(begin=0.5)
        turn = take.reach(1.4)
        take.session.set_rate(-1)
        take.wait_for(events.Ended)
        (*there, (second, before)), ((_, after), *back) = stretches(0.5, turn), stretches(turn, 0.5)
        late = [(second + 1, 0.0)] * (take.stalls.seconds + turn % 1 > 0.65)
        middle = [(second, before), *late, (second, after)] if late else [(second, before + after)]
        self._expect(take, *there, *middle, *back)

    def test_tracks(self, start: Start) -> None:
        def captions() -> list[str]:
            return [each.text for each in take.events if isinstance(each, events.Caption)]

        card = card_video(2, tracks=True)
        take = start(data=card, policy=Policy(language="de-CH", overdubs=True))
        take.finish()
        expect_heard(take, [(2, 1), (3, 1)])
        assert not captions(), f"Expected no captions unless they are asked for, but {captions()} came."

        take = start(data=card, policy=Policy(language="en-GB", captions=True), play="/A false")
        take.wait_for(events.Started)
        told = [(str(each.kind), each.language, each.chosen) for each in take.session.tracks]
        wanted = [("audio", "de", False), ("audio", "en", True), ("subtitles", "en", True)]
        assert sorted(told) == wanted, f"Expected the tracks {wanted}, but they are {told}."
        take.session.select_track(take.session.tracks[told.index(wanted[0])])
        take.session.resume()
        take.wait_for(events.Ended)
        expect_heard(take, [(2, 1), (3, 1)])
        shown = list(filter(None, captions()))
        assert shown == ["red", "green"], f"Expected the captions 'red' and 'green', but {shown} came."

    @pytest.mark.parametrize(
        ("fit", "size"), [(0, (400, 225)), (1, (400, 400)), (2, (400, 400)), (4, (320, 180))]
    )
    def test_fit(self, start: Start, fit: int, size: tuple[int, int]) -> None:
        expect_box(self._show(start, play=f"/F {fit}", screen=_WINDOW), size)

    def test_background(self, start: Start, studio: Studio) -> None:
        take = self._show(start, screen=_WINDOW + "/B[1 0 1]")
        corner = studio.size[0] - 10, studio.size[1] - 10
        take.until(
            lambda: (
                take.sight() and studio.screenshot().getpixel(corner) == pytest.approx((255, 0, 255), abs=12)
            ),
            "a magenta background in the part of the window that the picture leaves free",
        )

    def test_floating(self, start: Start, studio: Studio) -> None:
        self._expect_in_corner(start, studio)

    def test_fullscreen(self, start: Start, studio: Studio) -> None:
        expect_box(self._show(start, screen="/W 1"), (0, 0, *studio.size))

    def test_hidden(self, start: Start) -> None:
        take = start(1, on_screen=True, screen="/W 2")
        take.finish()
        assert not take.sights(), "Expected no picture on the screen from a hidden clip."
        expect_heard(take, [(0, 1)])


def _held() -> Counter[str]:
    """What this process holds, but for the shared memory of the frames that the test itself has kept."""
    files = [each for each in Path("/proc/self/fd").iterdir() if "memfd:pdfmedia" not in os.path.realpath(each)]
    held = Counter({"threads": threading.active_count(), "open files": len(files)})
    for children in Path("/proc/self/task").glob("*/children"):
        with contextlib.suppress(OSError):
            held["child processes"] += len(children.read_text().split())
    return held
