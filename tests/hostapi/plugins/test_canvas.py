"""`Surface.canvas`: a player in a worker draws straight into the memory that the host shows."""

import sys
from pathlib import Path

import numpy as np
import pytest

from kit import clip_pdf
from pdfmedia import Policy
from pdfmedia.plugin import Frame, MediaInfo, Playback, Player
from pdfmedia.testing import RecordingHost

SIDE = 32
SIZE = 4 * SIDE * SIDE


class Painter(Player):
    """The clip's bytes name the method that paints, in `seek`."""

    id = name = "painter"
    content_types = frozenset({"video/mp4"})
    isolated = True

    def probe(self):
        return "1"

    def open(self, request):
        return _Painting(request)


class _Painting(Playback):
    info = MediaInfo(600, True, 25)

    def __init__(self, request):
        self._request, self._show = request, request.surface.show

    def seek(self, position, until):
        getattr(self, self._request.source.read_at(0, 99).decode())()
        self._request.report.caption(self._slots())

    def play(self):
        pass

    pause = stop = play

    def _slots(self):
        return str(
            Path("/proc/self/maps").read_text().count("memfd:pdfmedia") if sys.platform == "linux" else 0
        )

    def _frame(self, shade):
        pixels = np.frombuffer(self._request.surface.canvas(SIZE + 16), np.uint8)[16:]
        pixels[:] = shade
        return Frame(memoryview(pixels).toreadonly(), SIDE, SIDE, 4 * SIDE, (SIDE, SIDE))

    def changed_afterwards(self):
        self._show(frame := self._frame(1))
        frame.data.obj[:] = 2

    def made_ahead(self):
        frames = [self._frame(shade) for shade in range(100)]
        for frame in frames[::2] + frames[:4]:
            self._show(frame)

    def one_by_one(self):
        for shade in range(200):
            self._frame(255)
            self._show(self._frame(shade))


def painted(method, **options):
    """The shade of each frame that was shown, once all have been, and the slots that the worker then had."""
    host = RecordingHost(Painter())
    with host.open(clip_pdf(method.encode()), **options) as document:
        session = document.play(document.media()[0], paused=True)
        assert host.run_until(lambda: session.caption, 60)
        shades = [set(bytes(frame.data)) for frame in host.surfaces[0].frames]
        return [shade for (shade,) in shades], int(session.caption)


def test_nothing_is_copied():
    """A player must not change a frame that it has shown. Here that shows the memory to be the same."""
    assert painted("changed_afterwards")[0] == [2]


@pytest.mark.parametrize("isolation", ["prefer", "none"])
def test_frames_may_be_made_ahead_and_shown_twice_or_never(isolation):
    shades, slots = painted("made_ahead", policy=Policy(isolation=isolation))
    assert shades == [*range(0, 100, 2), *range(4)]
    assert isolation == "none" or slots <= 24


def test_a_slot_is_used_again_only_once_both_sides_have_let_go():
    shades, slots = painted("one_by_one")
    assert shades == list(range(200)) and slots <= 12
