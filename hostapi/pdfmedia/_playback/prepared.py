"""A clip that is opened in a worker, and brought to its first picture, before any session wants it."""

import contextlib
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Media
from pdfmedia_core.model.plans import Plan
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.rules.sections import locate
from pdfmedia_core.timeline import Cue, Schedule, Timeline

from .._base.frames import Frame, Surface
from .._plugins.isolated.playback import IsolatedPlayback
from .._plugins.protocol import Player, Reporter, Request
from .context import SessionContext
from .inputs import PlayerInputs
from .requests import make_request
from .yielding import YieldingSource


class _Held(Surface):
    """Stands in for a session's surface and reporter, and keeps what is meant for them."""

    def __init__(self) -> None:
        self.frame: Frame | None = None
        self.text = ""
        self.notices: list[str] = []
        self.spoilt = False

    def show(self, frame: Frame) -> None:
        self.frame = frame

    def notice(self, message: str) -> None:
        self.notices.append(message)

    def caption(self, text: str) -> None:
        self.text = text

    def failed(self, error: Exception | str = "") -> None:
        self.spoilt = True

    ended = repeated = closed = failed


class PreparedClip:
    """One thread prepares it. A session may claim it meanwhile, and then waits for that thread."""

    def __init__(self, media: Media, plan: Plan, player: Player, context: SessionContext) -> None:
        self.media, self.plan, self._context = media, plan, context
        self.inputs = PlayerInputs(plan, context)
        self.playback = IsolatedPlayback(player, context.workers)
        self._held, self._stamp = _Held(), self._file_stamp()
        self._working = threading.Lock()
        self._done = threading.Event()
        self._error: Exception | None = None
        self._claimed = False

    @property
    def frame(self) -> Frame | None:
        return self._held.frame

    @property
    def is_usable(self) -> bool:
        """So far. A local file may have been written again since it was opened."""
        alive = not self._done.is_set() or self.playback.is_alive
        return alive and not (self._error or self._held.spoilt) and self._stamp == self._file_stamp()

    def prepare(self, scale: float | None, others_play: Callable[[], bool]) -> None:
        """Give the commands with which a session will begin. `scale` is in device pixels a point."""
        try:
            with self._working:
                self._held.size = self._size_at(scale)
                self._open(lambda: not self._done.is_set() and others_play())
        except Exception as error:
            self._error = error
            self.close()
        finally:
            self._done.set()

    def resize(self, scale: float | None) -> None:
        with self._working, contextlib.suppress(PdfMediaError):
            if not self._claimed and self._held.size != (size := self._size_at(scale)):
                self._held.size = size
                self.playback.redraw()

    def wait(self) -> None:
        """Raises what went wrong in preparing it."""
        self._done.wait()
        if self._error:
            raise self._error

    def claim(self, request: Request) -> IsolatedPlayback:
        """After `wait`: pass on what the player has shown and said, and all that it does from now on."""
        with self._working:
            self._claimed, held = True, self._held
            self.playback.hand_over(request)
            if held.frame:
                request.surface.show(held.frame)
            for message in held.notices:
                request.report.notice(message)
            request.report.caption(held.text)
            if held.spoilt:
                request.report.failed("It gave up while the clip waited to be played.")
            held.frame = None
        return self.playback

    def interrupt(self) -> None:
        """Have `prepare` give up. It returns at once."""
        self.playback.interrupt()
        self.inputs.interrupt()

    def close(self) -> None:
        """Unless a session has claimed it."""
        if not self._claimed:
            self.interrupt()
            with self._working, contextlib.suppress(PdfMediaError):
                self.playback.stop()

    def _open(self, yields: Callable[[], bool]) -> None:
        plan, playback, held = self.plan, self.playback, self._held
        self.inputs.open(as_file=False)
        request = make_request(self.media, plan, self._context, self.inputs, held, cast(Reporter, held))
        playback.open(replace(request, source=YieldingSource(request.source, yields)))
        with playback.rehearsal():
            inner = internals(plan)
            span = locate(inner.sections, playback.info, inner.found.time_scale, playback.frame_time)
            schedule = Schedule(*span, plan.duration, plan.repeat, plan.palindrome)
            playback.set_volume(plan.volume / 100)
            timeline = Timeline(
                schedule, plan.rate, exact=playback.exact, taken_over=playback.take_over(schedule)
            )
            for cue in timeline.start(0, playing=False):
                if isinstance(cue, Cue):
                    if cue.rate != 1:
                        playback.set_rate(cue.rate)
                    playback.seek(cue.position, cue.until)

    def _size_at(self, scale: float | None) -> tuple[int, int] | None:
        window = self.plan.window
        box, scale = (self.media.rect, scale) if window.kind is WindowKind.ANNOTATION else (window.rect, 1.0)
        return (max(round(box.width * scale), 1), max(round(box.height * scale), 1)) if box and scale else None

    def _file_stamp(self) -> object:
        location = internals(self.plan).found.location
        with contextlib.suppress(OSError):
            if location and location.path:
                status = location.path.stat()
                return status.st_ino, status.st_size, status.st_mtime_ns
        return None
