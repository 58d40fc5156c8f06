"""One run, from a seek to the end of its last lap: a thread each for picture, sound and captions."""

import contextlib
import itertools
import math
import queue
import threading
from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any

from pdfmedia.plugin import Frame, PlayerError, Request

from .._shared.laps import Lap, with_following
from .._shared.pace import Pace
from .._shared.survey import EPSILON
from .pictures import LapPictures, Pictures

if TYPE_CHECKING:
    from .._shared.speaker import Speaker
    from .captions import Captions
    from .sounds import Sounds

_SOUND_READY, _SOUND_LOW, _SOUND_HIGH = 0.25, 0.55, 0.85
"""Seconds of sound in hand: with which a run can start, and between which it is decoded in bursts."""
_REFILL = 0.3
"""How long a run waits after its sound has run dry, so that it does not run dry again at once."""
_LATE = 0.06
"""A frame that is later than this, and than its own length, is dropped. In step, its length alone counts."""
_LONGEST_BLANK = 0.25
"""However late the frames are, one is shown this often."""
_STALL = 1.0
"""A frame that is this late makes the run wait for it, if no sound goes on meanwhile."""
_CAPTION_PATIENCE = 1.0
"""How long a run waits for its first caption, which may lie far into a file with no index."""

Stream = Callable[[threading.Event], Iterator[float]]
"""Plays the picture or the sound. It sets the event once ready, and yields each lap's seconds of media."""


class Run:
    """Some laps of a clip, played on one pace.

    `laps` gives the same ones at each call. `check` raises if a lap with so many seconds of media is damaged.
    """

    def __init__(
        self,
        request: Request,
        laps: Callable[[], Iterator[Lap]],
        speed: float,
        check: Callable[[Lap, float], None],
    ) -> None:
        self._request, self._laps, self._speed, self._check = request, laps, speed, check
        self._pace = Pace()
        self._speaker: Speaker | None = None
        self._threads: list[threading.Thread] = []
        self._showing, self._captioning = threading.Lock(), threading.Lock()
        self._lap = 0.0, next(laps())
        """The one that plays, after so many seconds of the media in those before."""
        self._shown: tuple[Any, tuple[int, int] | None] | None = None
        """The decoded picture on show, and the surface's size for which it was converted."""
        self._sound_until = math.inf
        """Where on the pace the sound runs dry, unless more of it is decoded by then."""
        self._failure: Exception | None = None
        self._in_step = self._sounding = self._captioned = self._over = False
        self.repeats = 0
        """How many it has reported."""

    @property
    def has_shown(self) -> bool:
        return self._shown is not None

    def prepare(self, pictures: Pictures | None, sounds: "Sounds | None", captions: "Captions | None") -> None:
        """Returns once the first picture is shown and the first sound is ready."""
        streams = [self._spawn(partial(self._show, pictures))] if pictures else []
        streams += [self._spawn(partial(self._sound, sounds))] if sounds else []
        for ready, _ in streams:
            ready.wait()
        if self._failure:
            raise self._failure
        if pictures and not (self._shown or self._sounding):
            raise PlayerError("Nothing in the media can be decoded.")
        if captions:
            ready = threading.Event()
            self._start_thread(partial(self._caption, captions, ready))
            ready.wait(_CAPTION_PATIENCE)
        self._start_thread(partial(self._conduct, [played for _, played in streams]))

    def play_at(self, when: float, in_step: bool) -> None:
        self._in_step = in_step
        self._pace.start(when if in_step else max(when, perf_counter()))
        self._follow_pace()

    def pause(self) -> None:
        self._pace.halt()
        self._follow_pace()

    def cancel(self) -> None:
        self._pace.cancel()
        self._follow_pace()
        for thread in self._threads:
            if thread is not threading.current_thread():  # A manual clock gives commands where it hears news.
                thread.join()

    def position(self) -> float:
        before, lap = self._lap
        now = self._pace.now() if self._in_step else min(self._pace.now(), self._sound_until)
        return lap.position(now * self._speed - before)

    def redraw(self, pictures: Pictures) -> None:
        with self._showing:
            if self._shown and self._shown[1] != (size := self._request.surface.size):
                self._shown = self._shown[0], size
                self._request.surface.show(pictures.convert(self._shown[0]))

    def _follow_pace(self) -> None:
        if self._speaker:
            self._speaker.follow()

    # Threads

    def _start_thread(self, target: Callable[[], None]) -> None:
        self._threads.append(threading.Thread(target=target, name="pdfmedia-builtin", daemon=True))
        self._threads[-1].start()

    def _spawn(self, stream: Stream) -> "tuple[threading.Event, queue.SimpleQueue[float | None]]":
        """The event that says it is ready, and a queue of what it yields, which None ends."""
        ready, played = threading.Event(), queue.SimpleQueue[float | None]()

        def run() -> None:
            try:
                for seconds in stream(ready):
                    played.put(seconds)
                    ready.set()
            except Exception as error:
                self._failure = error
                if ready.is_set() and not self._pace.cancelled:  # Until then, `prepare` raises it.
                    self._request.report.failed(error)
            played.put(None)
            ready.set()

        self._start_thread(run)
        return ready, played

    def _conduct(self, streams: "list[queue.SimpleQueue[float | None]]") -> None:
        """Report each repeat and the end when its time comes."""
        before, report = 0.0, self._request.report
        for lap, following in with_following(self._laps()):
            found = [seconds for each in streams if (seconds := each.get()) is not None]
            if len(found) < len(streams):
                return
            played = max(found)
            if not self._pace.wait_until((before + min(played, lap.length)) / self._speed):
                return
            try:
                self._check(lap, played)
            except Exception as error:
                report.failed(error)
                return
            before += lap.lasts(played)
            if not self._pace.wait_until(before / self._speed):
                return
            if following:
                self._lap, self.repeats = (before, following), self.repeats + 1
                report.repeated()
        self._show_caption("", last=True)
        report.ended()

    # The streams

    def _show(self, pictures: Pictures, ready: threading.Event) -> Iterator[float]:
        before = 0.0
        with contextlib.closing(pictures.of_laps(self._laps(), self._speed)) as laps:
            for lap, frames in laps:
                played = self._show_lap(pictures, frames, before, ready)
                if self._pace.cancelled:
                    return
                yield played
                if not self._pace.wait_until(before / self._speed):  # A lap with no picture has not waited.
                    return
                before += lap.lasts(played)

    def _show_lap(
        self, pictures: Pictures, frames: LapPictures, before: float, ready: threading.Event
    ) -> float:
        pace, surface, step = self._pace, self._request.surface, pictures.step / self._speed
        offset, shown_at, dropped = 0.0, before / self._speed, None
        for offset, frame in frames:
            too_late = step if self._in_step else max(_LATE, step)
            due = (before + offset) / self._speed
            late = pace.now() - due
            if frame is None or pace.cancelled:
                break
            if late > _STALL and not (self._in_step or (self._sounding and offset)):
                pace.set_back(due)
                self._follow_pace()
            elif late > too_late and ready.is_set() and pace.now() - shown_at < _LONGEST_BLANK:
                dropped = frame
                continue
            size, picture = surface.size, pictures.convert(frame, hurry=late > step / 2)
            if ready.is_set() and not pace.wait_until(due):
                break
            self._present(frame, picture if size == surface.size else pictures.convert(frame))
            shown_at, dropped = pace.now(), None
            ready.set()
        if dropped is not None and not pace.cancelled:  # The last frame is the one that stays.
            self._present(dropped, pictures.convert(dropped))
        return offset

    def _present(self, frame: Any, picture: Frame) -> None:
        with self._showing:
            self._shown = frame, self._request.surface.size
            self._request.surface.show(picture)

    def _sound(self, sounds: "Sounds", ready: threading.Event) -> Iterator[float]:
        from .._shared.speaker import RATE, Speaker

        pace, before = self._pace, 0.0
        self._speaker = speaker = Speaker(self._request.sound, pace)
        for lap in self._laps():
            first = index = round(before / self._speed * RATE)
            last = (before + lap.length) / self._speed * RATE
            for block in sounds.of_lap(lap, self._speed):
                if pace.now() > index / RATE + _LATE and not self._in_step:
                    pace.set_back(index / RATE, _REFILL)
                block = block if last == math.inf else block[: max(round(last) - index, 0)]
                speaker.add(index, block)
                self._sounding, index = True, index + len(block)
                if not self._keep_ahead(speaker, index / RATE, ready):
                    return
            yield (played := (index - first) / RATE * self._speed)
            before += lap.lasts(played)
            if not self._keep_ahead(speaker, before / self._speed, ready):
                return
        self._sound_until = math.inf
        while speaker.has_unheard and pace.wait_until(pace.now() + _SOUND_READY):
            speaker.follow()

    def _keep_ahead(self, speaker: "Speaker", reached: float, ready: threading.Event) -> bool:
        """Hand over the sound, which is decoded up to `reached`, and wait while there is plenty in hand."""
        pace, self._sound_until = self._pace, reached
        speaker.follow()
        if reached - pace.now() > _SOUND_READY:
            ready.set()
        if reached - pace.now() > _SOUND_HIGH:
            while (now := pace.now()) < reached - _SOUND_LOW - 1e-3 and not pace.cancelled:
                pace.wait_until(min(now + _SOUND_HIGH - _SOUND_LOW + _LATE, reached - _SOUND_LOW))
                speaker.follow()
        return not pace.cancelled

    def _caption(self, captions: "Captions", ready: threading.Event) -> None:
        pace, shown = self._pace, None
        try:
            for seconds, text in self._captions_of_laps(captions):
                if pace.cancelled or (ready.is_set() and not pace.wait_until(seconds / self._speed)):
                    return
                if text != shown:
                    self._show_caption(shown := text)
                ready.set()
        except Exception as error:
            if not pace.cancelled:
                captions.give_up(error)
                self._show_caption("")
        finally:
            ready.set()

    def _captions_of_laps(self, captions: "Captions") -> Iterator[tuple[float, str]]:
        """Each text, with the seconds of media from the run's beginning at which it is due."""
        before = 0.0
        for lap in itertools.takewhile(lambda _: not captions.has_failed, self._laps()):
            for offset, text in captions.between(lap.start, lap.end, lambda: self._pace.cancelled):
                yield before + offset, text
            if (reach := abs(lap.end - lap.start)) < lap.length - EPSILON:  # The last picture stays a while.
                yield before + reach, ""
            before += lap.length

    def _show_caption(self, text: str, *, last: bool = False) -> None:
        with self._captioning:
            if not self._over and (self._captioned or not last):
                self._request.report.caption(text)
            self._captioned, self._over = True, self._over or last
