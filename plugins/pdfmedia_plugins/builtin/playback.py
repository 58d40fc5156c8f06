"""Video and sound: opens the media, and starts a run at each seek."""

import contextlib
import math
from functools import partial
from typing import TYPE_CHECKING

import av

from pdfmedia.plugin import MediaInfo, Playback, PlayerError, Request

from .demux import Demuxer, Kind
from .pictures import Pictures
from .run import Run

if TYPE_CHECKING:
    from .sounds import Sounds
    from .speaker import Speaker

_INDEXED_FORMATS = ("mov", "matroska")
"""These state their duration exactly, so an early end means that data is missing."""
_BARE_FORMATS = ("mpegvideo", "m4v", "h264")
"""Their duration is a guess from the stated bit rate, and can be wrong a hundredfold."""
_SHORTFALL = 0.75


class MoviePlayback(Playback):
    exact = True

    def __init__(self, request: Request) -> None:
        self._request = request
        self._pictures: Pictures | None = None
        self._sounds: Sounds | None = None
        self._speaker: Speaker | None = None
        self._run: Run | None = None
        self._start, self._rate = 0.0, 1.0
        self._warned = False
        with contextlib.ExitStack() as resources:
            self._open(resources)
            self._resources = resources.pop_all()

    def _open(self, resources: contextlib.ExitStack) -> None:
        def demuxer() -> Demuxer:
            return resources.enter_context(contextlib.closing(Demuxer(self._request.source, self._damaged)))

        first = demuxer()
        has_picture, has_sound = self._decodable(first, "video"), self._decodable(first, "audio")
        if not (has_picture or has_sound):
            raise PlayerError("The media holds no video or sound.")
        if has_picture:
            self._pictures = Pictures(first, self._request)
        if has_sound:
            from .sounds import Sounds

            self._sounds = Sounds(demuxer() if has_picture else first)
            self._open_speaker(self._sounds, resources)
        container = first.container
        chapters = [each for each in reversed(container.chapters()) if each["time_base"]]
        self._indexed = container.format.name.startswith(_INDEXED_FORMATS)
        self.info = MediaInfo(
            None
            if container.format.name in _BARE_FORMATS
            else max(container.duration or 0, 0) / av.time_base or None,
            has_picture,
            self._pictures.frame_rate if self._pictures else None,
            {
                each["metadata"].get("title", ""): max(float(each["start"] * (each["time_base"] or 0)), 0)
                for each in chapters
            },
        )

    def _decodable(self, demuxer: Demuxer, kind: Kind) -> bool:
        stream = demuxer.stream(kind)
        if stream is not None and stream.codec_context is None:
            raise PlayerError(f"There is no decoder for the media's {kind}.")
        return stream is not None

    def _open_speaker(self, sounds: "Sounds", resources: contextlib.ExitStack) -> None:
        if self._request.headless:
            return
        try:
            from .speaker import NoDevice, Speaker
        except ImportError:
            self._request.report.notice(
                "The clip plays silently. For sound, run: pip install 'pdfmedia[builtin]'"
            )
            return
        try:
            self._speaker = resources.enter_context(contextlib.closing(Speaker(sounds.rate, sounds.channels)))
        except NoDevice:
            self._request.report.notice("There is no sound device, so the clip plays silently.")

    def _damaged(self) -> None:
        if not self._warned:
            self._warned = True
            self._request.report.notice("Part of the media is damaged, and is skipped.")

    def seek(self, position: float, until: float | None) -> None:
        if self._run:
            self._run.cancel()
        duration = self.info.duration or math.inf
        # A stated duration may be an estimate, so a run to the end goes on for as long as there is media.
        end = math.inf if until is None or (until >= duration and self._rate > 0) else until
        expected = abs(min(end, duration) - position) if self._indexed else 0
        self._start = position
        self._run = Run(self._request, position, end, abs(self._rate), partial(self._over, position, expected))
        self._run.start(self._pictures, self._sounds, self._speaker)

    def _over(self, start: float, expected: float, played: float) -> None:
        if played < expected - _SHORTFALL < math.inf:
            self._request.report.failed(f"The media is damaged or cut short at {start + played:.1f} s.")
        elif not played and not start and not (self._run and self._run.shown) and self.info.duration is None:
            self._request.report.failed("Nothing in the media can be decoded.")
        else:
            self._request.report.ended()

    def play(self) -> None:
        if self._run:
            self._run.pace.set_running(True)

    def pause(self) -> None:
        if self._run:
            self._run.pace.set_running(False)

    def stop(self) -> None:
        if self._run:
            self._run.cancel()
        self._run = None
        self._resources.close()

    def set_volume(self, gain: float) -> None:
        if self._speaker:
            self._speaker.gain = gain

    def set_rate(self, rate: float) -> None:
        self._rate = rate

    def position(self) -> float | None:
        return self._start + max(self._run.pace.now(), 0) * self._rate if self._run else None

    def redraw(self) -> None:
        if self._run and self._pictures:
            self._run.redraw(self._pictures)
