"""Drives the builtin player by itself, with no session, so that most tests need not wait for the clock."""

import contextlib
import math
import queue
import shlex

import pytest

from kit import ffmpeg, real_player
from pdfmedia.plugin import Request, SoundOutput, Surface, Window, sniff
from pdfmedia.testing import ManualClock
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_plugins.builtin.pictures import between


class Clip(Surface):
    """An open playback with its surface and its reporter."""

    def __init__(self, data, subtitles=(), **more):
        self.frames, self.notices, self.captions, self._outcomes = [], [], [], queue.Queue()
        self.show, self.notice, self.caption = self.frames.append, self.notices.append, self.captions.append
        self.failed = self._outcomes.put
        source, files = BytesSource(data), {name: BytesSource(text) for name, text in dict(subtitles).items()}
        fixed = {"window": Window(), "surface": self, "report": self, "clock": ManualClock(), "headless": True}
        self.playback = real_player("builtin").open(
            Request(source=source, content_type=sniff(source), subtitles=files, **fixed | more)
        )
        self.info = self.playback.info

    def ended(self):
        self._outcomes.put(None)

    def at(self, position):
        """The picture at a position."""
        self.playback.seek(position, None)
        return self.frames[-1].to_image() if self.frames else None

    def run(self, start=0, until=None, rate=16):
        """Plays to the end, and returns the failure if there is one."""
        self.playback.set_rate(rate)
        self.playback.seek(start, until)
        self.playback.play()
        return self._outcomes.get(timeout=30)

    def length(self, start=0, until=None):
        """The seconds of intact media that the player finds."""
        playback, end = self.playback, math.inf if until is None else until
        assert (self.run(start, until, math.copysign(64, end - start)), self.notices) == (None, [])
        lengths = [due for due, _ in between(playback.pictures.source, start, end)] if playback.pictures else []
        if playback.sounds:
            lengths.append(sum(map(len, playback.sounds().between(start, end, 1))) / SoundOutput.RATE)
        return max(lengths)


@pytest.fixture
def clip():
    with contextlib.ExitStack() as stack:

        def open_one(data, **more):
            stack.callback((opened := Clip(data, **more)).playback.stop)
            return opened

        yield open_one


@pytest.fixture
def encode(tmp_path, monkeypatch):
    """Runs FFmpeg in a folder of the test's own. Each of `sources` is a filter that makes a stream."""
    monkeypatch.chdir(tmp_path)

    def run(name, *sources, options=""):
        inputs = [word for each in sources for word in ("-i", each) if each.endswith((".srt", ".ass", ".vtt"))]
        made = [word for each in sources if each not in inputs for word in ("-f", "lavfi", "-i", each)]
        maps = [word for number in range(len(sources)) for word in ("-map", number)]
        return ffmpeg(tmp_path / name, *made, *inputs, *maps, *shlex.split(options))

    return run
