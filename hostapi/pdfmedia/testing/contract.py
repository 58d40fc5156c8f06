"""The tests that every player must pass. Each ability that it declares is seen or heard in the studio.

class TestMyPlayer(PlayerContract):
    player = MyPlayer()
"""

import contextlib
import io
import os
import socket
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from pdfmedia_core import content_types
from pdfmedia_core.internals import internals

from .. import Ability, Plugins, State, events
from .._pytest_plugin import skip_outside_ci
from ..plugin import Output, Player
from ._builder import PdfBuilder
from ._card import AMPLITUDE, COLOURS, card_sound, card_video
from ._studio import Studio
from ._take import Take

__all__ = ["PlayerContract"]

Start = Callable[..., Take]

_SLACK = 0.35
"""Seconds by which a length may be off."""
_WINDOW = "/W 0 /F<</D[400 400] /T false /RT 3 /P 8>>"


def _lasting(seconds: float) -> str:
    return f"/D<</S/T /T<</S/S /V {seconds}>>>>"


class PlayerContract:
    """Set `player`. The test card is played as video/mp4, audio/wav, image/png or a form, whichever it takes.

    Tests of abilities that the player does not declare are not collected.
    """

    player: Player

    def __init_subclass__(cls) -> None:
        if not hasattr(cls, "player"):
            return
        kind = cls._kind()
        absent = [f"test_{ability}" for ability in Ability if ability not in cls.player.abilities]
        absent += ["test_pause_and_resume", "test_seek"] * (kind == "still")
        absent += ["test_damaged_media_fails", "test_playlist_is_not_followed"] * (kind == "still")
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
        status = Plugins([self.player], discover=False).players()[0]
        if status.version is None:
            skip_outside_ci(f"{status.problem} {status.cure}")
        with contextlib.ExitStack() as takes:

            def start_one(
                seconds: int = 4, data: bytes | None = None, on_screen: bool = False, **options: Any
            ) -> Take:
                pdf, content_type = PdfBuilder(), self._content_type()
                stated = None if content_type == content_types.FORM else content_type
                pdf.screen(
                    pdf.rendition(
                        data or self._card(pdf, seconds), stated, clip="/P<</TF(TEMPALWAYS)>>", **options
                    )
                )
                return takes.enter_context(Take(self.player, pdf, studio, on_screen=on_screen))

            yield start_one

    def _card(self, pdf: PdfBuilder, seconds: int) -> bytes | str:
        if self._kind() != "still":
            return card_video(seconds) if self._kind() == "video" else card_sound(seconds)
        if self._content_type() == content_types.FORM:
            paint = "{} {} {} rg 0 0 320 180 re f".format(*(part / 255 for part in COLOURS[0]))
            return pdf.stream(paint.encode(), "/Type/XObject /Subtype/Form /BBox[0 0 320 180]")
        from PIL import Image

        Image.new("RGB", (320, 180), COLOURS[0]).save(out := io.BytesIO(), "PNG")
        return out.getvalue()

    def _expect(self, take: Take, *seconds: tuple[int, float], gaps: bool = False) -> None:
        """These seconds of the card were seen in order, and heard for about this long each."""
        if self._kind() == "video":
            seen = [second for second in take.seconds_seen() if second is not None or not gaps]
            assert seen == [second for second, _ in seconds]
        tones = take.tones()
        assert [tone.second for tone in tones] == [second for second, _ in seconds]
        assert [tone.length for tone in tones] == pytest.approx([length for _, length in seconds], abs=_SLACK)

    def _expect_frames(self, take: Take, first: int, last: int) -> None:
        frames = [sight.frame for sight in take.sights() if sight]
        if self._kind() == "video" and self.player.output is Output.FRAMES and internals(take.session).exact:
            assert (frames[0], frames[-1]) == (first, last)
        elif (
            self._kind() == "video"
        ):  # A glance at the screen misses frames, and the session's clock is coarse.
            assert first <= frames[0] <= first + 6
            assert last - 6 <= frames[-1] <= last + 3

    def _box(self, take: Take) -> tuple[float, ...]:
        take.finish()
        boxes = [sight.box for sight in take.sights() if sight]
        return boxes[len(boxes) // 2]

    # What every player does

    def test_every_declared_ability_has_a_test(self) -> None:
        """For an ability that this suite cannot observe, such as `base_url`, write `test_base_url` yourself."""
        assert [
            each for each in self.player.abilities if not callable(getattr(self, f"test_{each}", None))
        ] == []

    def test_plays(self, start: Start) -> None:
        take = start(2)
        if self._kind() == "still":
            take.until(take.sight)
            assert (take.seconds_seen(), take.session.state in (State.OPENING, State.PLAYING)) == ([0], True)
        else:
            assert take.finish() == pytest.approx(2, abs=_SLACK)
            self._expect(take, (0, 1), (1, 1))

    def test_pause_and_resume(self, start: Start, studio: Studio) -> None:
        take = start(2)
        take.until(lambda: take.session.position > 0.4)
        take.session.pause()
        take.wait_for(events.Paused)
        studio.tones(studio.mark())
        mark, position, sight = studio.mark(), take.session.position, take.sight()
        assert studio.tones(mark) == []
        assert (take.session.position, take.sight()) == (position, sight)
        take.session.resume()
        take.wait_for(events.Ended)
        self._expect(take, (0, 1), (1, 1))

    def test_seek(self, start: Start) -> None:
        take = start()
        take.until(lambda: take.session.position > 0.4)
        take.session.seek(3.2)
        take.wait_for(events.Seeked)
        take.wait_for(events.Ended)
        self._expect(take, (0, 0.5), (3, 0.8), gaps=self.player.output is Output.WINDOW)

    def test_stop_releases_everything(self, start: Start) -> None:
        def cycle() -> None:
            take = start()
            take.wait_for(events.Started)
            take.__exit__()

        cycle()  # Libraries keep some things from their first use.
        before = _held()
        cycle()
        assert _held() <= before

    def test_damaged_media_fails(self, start: Start) -> None:
        card = self._card(PdfBuilder(), 4)
        assert isinstance(card, bytes)
        take = start(data=card[:16] + bytes(range(256)) * 40)
        take.wait_for(events.Failed)
        assert take.session.reasons[0].player == self.player.name

    def test_playlist_is_not_followed(self, start: Start) -> None:
        with socket.create_server(("127.0.0.1", 0)) as server:
            entry = f"#EXTINF:1,\nhttp://127.0.0.1:{server.getsockname()[1]}/a.ts\n#EXT-X-ENDLIST\n"
            # The padding hides it from the rules, so that the player itself is put to the test.
            for padding in (b"", b"\0", b"\n" * 9000):
                start(data=padding + f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n{entry}".encode()).wait_for(
                    events.Failed
                )
            server.setblocking(False)
            with pytest.raises(BlockingIOError):
                server.accept()

    # One test for each ability

    def test_time_offsets(self, start: Start) -> None:
        take = start(begin=1.4, end=2.6)
        take.finish()
        self._expect(take, (1, 0.6), (2, 0.6))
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
            assert start(play=f"/RC 2.5 {_lasting(0.4)}").finish() == pytest.approx(1, abs=_SLACK)
            return
        take = start(2, play="/RC 1.4")
        take.finish()
        self._expect(take, (0, 1), (1, 1), (0, 0.8))
        assert [each.iteration for each in take.events if isinstance(each, events.Repeated)] == [2]

    def test_duration(self, start: Start) -> None:
        take = start(1, play=_lasting(2))
        take.wait_for(events.Started)
        frozen_by = take.host.clock.now() + 1.5
        take.until(lambda: take.host.clock.now() > frozen_by)
        sight = take.sight()
        assert take.finish() == pytest.approx(0.5, abs=_SLACK)
        if self._kind() != "sound":
            assert sight and sight.second == 0
        if self._kind() != "still":
            self._expect(take, (0, 1))

    def test_start_paused(self, start: Start) -> None:
        take = start(1, play="/A false")
        take.wait_for(events.Started)
        if self._kind() == "video":
            take.until(take.sight)
        assert (take.tones(), take.session.state, take.session.position) == ([], State.PAUSED, 0)
        assert all(sight and sight.frame == 0 for sight in take.sights())
        take.session.resume()
        take.wait_for(events.Ended)
        self._expect(take, (0, 1))

    def test_volume(self, start: Start) -> None:
        take = start(3, play="/V 40")
        take.until(lambda: take.session.position > 1.1)
        take.session.set_volume(100)
        take.wait_for(events.Ended)
        levels = {tone.second: tone.amplitude / AMPLITUDE for tone in take.tones()}
        assert levels[0] / levels[2] == pytest.approx(0.4, abs=0.04)
        assert 0.65 < levels[2] < 1.05  # Spreading mono over two loudspeakers may halve the power of each.

    def test_rate(self, start: Start) -> None:
        take = start()
        take.session.set_rate(2)
        assert take.finish() == pytest.approx(2, abs=_SLACK)
        self._expect(take, (0, 0.5), (1, 0.5), (2, 0.5), (3, 0.5))

    def test_reverse(self, start: Start) -> None:
        take = start(2)
        take.until(lambda: take.session.position > 1.5)
        take.session.set_rate(-1)
        take.wait_for(events.Ended)
        self._expect(take, (0, 1), (1, 1.1), (0, 1))

    @pytest.mark.parametrize(
        ("fit", "size"), [(0, (400, 225)), (1, (400, 400)), (2, (400, 400)), (4, (320, 180))]
    )
    def test_fit(self, start: Start, fit: int, size: tuple[int, int]) -> None:
        assert self._box(start(1, on_screen=True, play=f"/F {fit}", screen=_WINDOW))[2:] == pytest.approx(
            size, abs=6
        )

    def test_background(self, start: Start, studio: Studio) -> None:
        take = start(on_screen=True, screen=_WINDOW + "/B[1 0 1]")
        take.until(take.sight)
        corner = studio.size[0] - 10, studio.size[1] - 10
        assert studio.screenshot().getpixel(corner) == pytest.approx((255, 0, 255), abs=12)

    def test_floating(self, start: Start, studio: Studio) -> None:
        expected = studio.size[0] - 400, studio.size[1] - 313, 400, 225
        assert self._box(start(1, on_screen=True, screen=_WINDOW)) == pytest.approx(expected, abs=6)

    def test_fullscreen(self, start: Start, studio: Studio) -> None:
        assert self._box(start(2, on_screen=True, screen="/W 1")) == pytest.approx((0, 0, *studio.size), abs=6)

    def test_hidden(self, start: Start) -> None:
        take = start(1, on_screen=True, screen="/W 2")
        take.finish()
        assert (take.sights(), [tone.second for tone in take.tones()]) == ([], [0])


def _held() -> set[object]:
    """This process's threads, and on Linux its children and how many descriptors it has open."""
    held: set[object] = set(threading.enumerate())
    for children in Path("/proc/self/task").glob("*/children"):
        with contextlib.suppress(OSError):
            held.update(children.read_text().split())
    return held | set(range(len(os.listdir("/proc/self/fd"))))
