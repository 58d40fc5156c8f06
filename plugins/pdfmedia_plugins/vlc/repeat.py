"""Repeating without a gap. libVLC cannot seek while it plays, so two of its players take turns."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from time import perf_counter

from pdfmedia.plugin import Playback, Request, Schedule, SoundOutput

from .._shared.laps import Lap, Loop
from .playback import START_SECONDS, VlcPlayback

_SHORTEST_LAP = 0.5
"""The other player could not seek in less."""
_HEAD_START = 0.2
"""How much sooner than necessary the other player is started, in case the machine is busy."""
_MOST_CUT = 1.0
"""A clip that has fallen out of step makes up for it by so many seconds a lap."""


class _SharedOutput(SoundOutput):
    """The sound of two players. In a loop, neither may drop what the other has written."""

    def __init__(self, real: SoundOutput) -> None:
        self._real, self.is_shared = real, False

    def write(self, samples: memoryview, when: float | None = None) -> None:  # type: ignore[override]
        self._real.write(samples, when)

    def clear(self) -> None:
        if not self.is_shared:
            self._real.clear()


class RepeatingPlayback(Playback):
    """A clip on libVLC. The second player is opened only once a loop is under way."""

    exact = True

    def __init__(self, request: Request) -> None:
        self._sound, self._output = request.sound, _SharedOutput(request.sound)
        self._request = replace(request, sound=self._output)
        self._current = VlcPlayback(self._request)
        self._spare: VlcPlayback | None = None
        self.info = self._current.info
        self._lock = threading.Lock()
        self._loop: Loop | None = None
        self._conductor: threading.Thread | None = None
        self._lap: Lap | None = None
        self._seam: float | None = None
        """Where on the current player's pace the spare one begins, once that has been started."""
        self._rate, self._lead, self._in_step, self._cancelled = 1.0, 0.0, False, False

    def take_over(self, schedule: Schedule) -> bool:
        clip = self._current.clip
        if len(clip.parts) == 1 and not schedule.palindrome:
            self._loop = Loop.of(schedule, self.info, clip.seam, shortest=_SHORTEST_LAP)
        if self._loop:
            self._output.is_shared, self._current.on_end = True, lambda: None
        return self._loop is not None

    def seek(self, position: float, until: float | None) -> None:
        self._cancel()
        if not self._loop:
            self._current.seek(position, until)
            return
        laps = self._loop.laps(position, False, self._loop.done)
        self._lap = lap = next(laps)
        self._current.seek(lap.start, lap.end)
        self._cancelled = False
        self._conductor = threading.Thread(
            target=self._conduct, args=(lap, laps), name="pdfmedia-vlc", daemon=True
        )
        self._conductor.start()

    def play(self) -> None:
        self.play_at(perf_counter(), False)

    def play_at(self, when: float, in_step: bool) -> None:
        with self._lock:
            self._lead, self._in_step = max(when - perf_counter(), 0) + START_SECONDS, in_step
            self._current.play_at(when, in_step)
            self._start_spare()

    def pause(self) -> None:
        with self._lock:
            self._current.pause()
            if self._spare and self._seam is not None:
                self._spare.pause()
            self._sound.clear()

    def stop(self) -> None:
        try:
            self._cancel()
        finally:
            for each in filter(None, (self._current, self._spare)):
                each.stop()

    def set_rate(self, rate: float) -> None:
        self._cancel()
        self._rate = rate
        for each in filter(None, (self._current, self._spare)):
            each.set_rate(rate)

    def frame_time(self, start: float, count: int) -> float | None:
        return self._current.frame_time(start, count)

    def position(self) -> float | None:
        with self._lock:
            lap, current = self._lap, self._current
            return lap.position(current.pace.now() * self._rate) if lap else current.position()

    def redraw(self) -> None:
        self._current.redraw()

    def _cancel(self) -> None:
        if conductor := self._conductor:
            self.pause()
            with self._lock:
                self._cancelled, self._conductor = True, None
                self._current.pace.cancel()
            conductor.join()
            self._seam = None

    def _start_spare(self) -> None:
        if self._spare and self._seam is not None and (zero := self._current.pace.zero) is not None:
            self._spare.play_at(zero + self._seam, True)

    # On the conductor's thread

    def _conduct(self, lap: Lap, laps: Iterator[Lap]) -> None:
        report = self._request.report
        try:
            for following in laps:
                if not self._hand_over(lap, following):
                    return
                report.repeated()
                lap = following
            if self._current.pace.wait_until(lap.length / self._rate):
                report.ended()
        except Exception as error:
            report.failed(error)

    def _hand_over(self, lap: Lap, following: Lap) -> bool:
        """Have the spare player begin the next lap just as this one ends. False if that was cancelled."""
        current, seam = self._current, lap.length / self._rate
        if not current.pace.wait_until(0):
            return False
        spare = self._spare or self._open_spare()
        spare.seek(following.start, following.end, unseen=True)
        if not current.pace.wait_until(seam - self._lead - _HEAD_START - _MOST_CUT):
            return False
        seam -= min(current.slipped, _MOST_CUT) if self._in_step else 0
        if not current.pace.wait_until(seam - self._lead - _HEAD_START):
            return False
        with self._lock:
            if self._cancelled:
                return False
            self._seam = max(seam, current.pace.now() + self._lead)
            self._start_spare()
        if not current.pace.wait_until(self._seam):
            return False
        with self._lock:
            if self._cancelled:
                return False
            assert self._loop
            spare.slipped += current.slipped + self._seam - lap.length / self._rate
            self._current, self._spare, self._lap, self._seam = spare, current, following, None
            self._loop.done += 1
        current.pause()
        return True

    def _open_spare(self) -> VlcPlayback:
        self._spare = spare = VlcPlayback(self._request)
        spare.on_end = lambda: None
        if self._rate != 1:
            spare.set_rate(self._rate)
        return spare
