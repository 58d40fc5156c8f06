"""One run from a position to an end: a thread each for picture, sound and captions, on one clock."""

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from pdfmedia.plugin import Frame, PlayerError, Request

from .pace import Pace
from .pictures import Pictures

if TYPE_CHECKING:
    from .captions import Captions
    from .sounds import Sounds
    from .speaker import Speaker

_SOUND_AHEAD = 0.5
"""Sound is decoded in bursts, from half of this ahead to all of it."""
_LATE = 0.06
"""A frame that is later than this, and than its own length, is dropped."""
_LONGEST_BLANK = 0.25
"""However late the frames are, one is shown this often."""
_STALL = 1.0
_CAPTION_PATIENCE = 1.0
"""How long a run waits for its first caption, which may lie far into a file with no index."""

Audio = tuple["Sounds", "Speaker | None"]


class Run:
    def __init__(
        self, request: Request, start: float, end: float, speed: float, over: Callable[[float], None]
    ) -> None:
        """`over` is told how many seconds of the media there were."""
        self._request, self._start, self._end, self._speed, self._over = request, start, end, speed, over
        self.pace = Pace()
        self.shown: Any = None
        self._threads: list[threading.Thread] = []
        self._lock, self._showing = threading.Lock(), threading.Lock()
        self._unfinished, self._length = 1, 0.0
        self._failure: Exception | None = None
        self._sound_leads = self._captioned = False

    def start(
        self, pictures: Pictures | None, audio: Callable[[], Audio] | None, captions: "Captions | None"
    ) -> None:
        """Returns once the first picture is shown and the first sound is ready.

        `audio` is slow the first time, and a picture that showed before it was done would only stand still.
        """
        starting = []
        if audio:
            sounds, speaker = audio()
            if speaker:
                speaker.follow(self.pace)
                self.pace.shift(-speaker.latency)
            starting.append(self._spawn(partial(self._sound, sounds, speaker)))
        if pictures:
            starting.append(self._spawn(partial(self._show, pictures)))
        for each in starting:
            each.wait()
        if self._failure:
            raise self._failure
        if pictures and self.shown is None and not self._sound_leads:
            raise PlayerError("Nothing in the media can be decoded.")
        if captions:
            self._captioned, ready = True, threading.Event()
            self._start_thread(partial(self._caption, captions, ready))
            ready.wait(_CAPTION_PATIENCE)
        self._finished(0)

    def redraw(self, pictures: Pictures) -> None:
        with self._showing:
            if self.shown is not None:
                self._request.surface.show(pictures.convert(self.shown))

    def _present(self, frame: Any, picture: Frame) -> None:
        with self._showing:
            self.shown = frame
            self._request.surface.show(picture)

    def cancel(self) -> None:
        self.pace.cancel()
        for thread in self._threads:
            thread.join()

    def _spawn(self, work: Callable[[threading.Event], float]) -> threading.Event:
        """The run lasts as long as the longest such work says. The event is set when it is ready to go."""
        ready = threading.Event()

        def run() -> None:
            try:
                length = work(ready)
                ready.set()
                if self.pace.wait_until(length):
                    self._finished(length)
            except Exception as error:
                self._failure = error
                if ready.is_set() and not self.pace.cancelled:
                    self._request.report.failed(error)
                ready.set()

        with self._lock:
            self._unfinished += 1
        self._start_thread(run)
        return ready

    def _start_thread(self, target: Callable[[], None]) -> None:
        self._threads.append(threading.Thread(target=target, name="pdfmedia-builtin", daemon=True))
        self._threads[-1].start()

    def _finished(self, length: float) -> None:
        with self._lock:
            self._unfinished, self._length = self._unfinished - 1, max(self._length, length)
            if not self._unfinished:
                if self._captioned:
                    self._request.report.caption("")
                self._over(self._length * self._speed)

    def _show(self, pictures: Pictures, ready: threading.Event) -> float:
        pace, step = self.pace, pictures.step / self._speed
        due = shown_at = 0.0
        dropped = None
        for offset, frame in pictures.between(self._start, self._end):
            due = offset / self._speed
            late = pace.now() - due
            if frame is None or pace.cancelled:
                break
            if late > _STALL and not self._sound_leads:
                pace.shift(-late)
                shown_at = -math.inf
            elif ready.is_set() and late > max(_LATE, step) and pace.now() - shown_at < _LONGEST_BLANK:
                dropped = frame
                continue
            size, picture = self._request.surface.size, pictures.convert(frame)
            if ready.is_set() and not pace.wait_until(due):
                break
            self._present(frame, picture if size == self._request.surface.size else pictures.convert(frame))
            shown_at, dropped = pace.now(), None
            ready.set()
        if dropped is not None and not pace.cancelled:  # The last frame is the one that stays.
            self._present(dropped, pictures.convert(dropped))
        return due

    def _sound(self, sounds: "Sounds", speaker: "Speaker | None", ready: threading.Event) -> float:
        length = 0.0
        for block in sounds.between(self._start, self._end, self._speed):
            self._sound_leads = True
            if speaker:
                speaker.queue(block)
            length += len(block) / sounds.rate
            if length > _SOUND_AHEAD / 4:
                ready.set()
            if length - self.pace.now() > _SOUND_AHEAD:
                self.pace.wait_until(length - _SOUND_AHEAD / 2, even_if_paused=True)
            if self.pace.cancelled:
                break
        return length

    def _caption(self, captions: "Captions", ready: threading.Event) -> None:
        def show(text: str) -> None:
            with self._lock:
                if self._unfinished:
                    self._request.report.caption(text)
            ready.set()

        try:
            shown = None
            for offset, text in captions.between(self._start, self._end, lambda: self.pace.cancelled):
                if self.pace.cancelled or (offset and not self.pace.wait_until(offset / self._speed)):
                    break
                if text != shown:
                    show(shown := text)
        except Exception as error:
            if not self.pace.cancelled:
                captions.give_up(error)
                show("")
        ready.set()
