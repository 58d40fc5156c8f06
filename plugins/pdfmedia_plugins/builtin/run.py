"""One run from a position to an end: a thread for the picture and one for the sound, on one clock."""

import math
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pdfmedia.plugin import Frame, PlayerError, Request

from .pace import Pace
from .pictures import Pictures

if TYPE_CHECKING:
    from .sounds import Sounds
    from .speaker import Speaker

_SOUND_AHEAD = 0.4
_LATE = 0.06
"""A frame that is later than this, and than its own length, is dropped."""
_LONGEST_BLANK = 0.25
"""However late the frames are, one is shown this often."""
_STALL = 1.0


class Run:
    def __init__(
        self, request: Request, start: float, end: float, speed: float, over: Callable[[float], None]
    ) -> None:
        """`over` is told how many seconds of the media there were."""
        self._request, self._start, self._end, self._speed, self._over = request, start, end, speed, over
        self.pace = Pace()
        self.shown: Any = None
        self._threads: list[tuple[threading.Thread, threading.Event]] = []
        self._lock, self._showing = threading.Lock(), threading.Lock()
        self._unfinished, self._length = 1, 0.0
        self._failure: Exception | None = None
        self._sound_leads = False

    def start(self, pictures: Pictures | None, sounds: "Sounds | None", speaker: "Speaker | None") -> None:
        """Returns once the first picture is shown and the first sound is ready."""
        if speaker:
            speaker.follow(self.pace)
            self.pace.shift(-speaker.latency)
        if pictures:
            self._spawn(lambda ready: self._show(pictures, ready))
        if sounds:
            self._spawn(lambda ready: self._sound(sounds, speaker, ready))
        for _, ready in self._threads:
            ready.wait()
        if self._failure:
            raise self._failure
        if pictures and self.shown is None and not self._sound_leads:
            raise PlayerError("Nothing in the media can be decoded.")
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
        for thread, _ in self._threads:
            thread.join()

    def _spawn(self, work: Callable[[threading.Event], float]) -> None:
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

        thread = threading.Thread(target=run, name="pdfmedia-builtin", daemon=True)
        self._threads.append((thread, ready))
        with self._lock:
            self._unfinished += 1
        thread.start()

    def _finished(self, length: float) -> None:
        with self._lock:
            self._unfinished, self._length = self._unfinished - 1, max(self._length, length)
            if not self._unfinished:
                self._over(self._length * self._speed)

    def _show(self, pictures: Pictures, ready: threading.Event) -> float:
        pace, step = self.pace, pictures.step / self._speed
        length = shown_at = 0.0
        dropped = None
        for offset, frame in pictures.between(self._start, self._end):
            due = offset / self._speed
            own = float((frame.duration or 0) * (frame.time_base or 0)) / self._speed
            length, late = due + (own or step), pace.now() - due
            if pace.cancelled:
                break
            if late > _STALL and not self._sound_leads:
                pace.shift(-late)
                shown_at = -math.inf
            elif ready.is_set() and late > max(_LATE, step) and pace.now() - shown_at < _LONGEST_BLANK:
                dropped = frame
                continue
            picture = pictures.convert(frame)
            if ready.is_set() and not pace.wait_until(due):
                break
            self._present(frame, picture)
            shown_at, dropped = pace.now(), None
            ready.set()
        if dropped is not None and not pace.cancelled:  # The last frame is the one that stays.
            self._present(dropped, pictures.convert(dropped))
        return min(length, abs(self._end - self._start) / self._speed)

    def _sound(self, sounds: "Sounds", speaker: "Speaker | None", ready: threading.Event) -> float:
        length = 0.0
        for block in sounds.between(self._start, self._end, self._speed):
            self._sound_leads = True
            if speaker:
                speaker.queue(block)
            length += len(block) / sounds.rate
            if length > _SOUND_AHEAD / 4:
                ready.set()
            if not self.pace.wait_until(length - _SOUND_AHEAD, even_if_paused=True):
                break
        return length
