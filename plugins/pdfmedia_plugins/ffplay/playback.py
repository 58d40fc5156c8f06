"""A clip in ffplay. That takes no commands, so a seek or a new volume starts another process in its place."""

import math
import subprocess
import threading

from pdfmedia.plugin import LoopbackServer, Playback, PlayerError, Request, Schedule, WindowKind

from . import picture
from .commands import Stretch, play_command
from .launch import start, why_no_window, why_silent
from .probe import EPSILON, Probe
from .process import CAN_SUSPEND, Process, Status

_START_SECONDS = 10.0
_WRAP = 0.1
"""A clock that goes back by more than this has begun another loop."""


class FFplayPlayback(Playback):
    exact = True

    def __init__(self, request: Request) -> None:
        self._request, self._server = request, LoopbackServer(request.source)
        try:
            self._media = Probe(self._server.url, request)
            if self._media.video:
                picture.check(self._media.video, self._media.build)
        except Exception as error:
            self._server.close()
            raise self._server.error or error from None
        self.info = self._media.info
        self._lock = threading.RLock()
        self._processes: list[Process] = []
        self._current: Process | None = None
        self._take = Stretch(0, None, 1, 1, 1)
        self._at, self._clock = 0.0, 0.0
        self._until: float | None = None
        self._gain = self._rate = 1.0
        self._begin, self._iterations_left = 0.0, 1.0
        self._loudspeaker, self._playing, self._stopped = not request.headless, False, False

    def take_over(self, schedule: Schedule) -> bool:
        """ffplay's own loop has no gap, but it cannot freeze between iterations."""
        fits = schedule.duration is None or schedule.duration <= schedule.end - schedule.begin
        if schedule.repeat <= 1 or schedule.end == math.inf or not fits:
            return False
        self._begin = schedule.begin
        self._iterations_left = schedule.repeat if schedule.repeat > 1e9 else math.ceil(schedule.repeat)
        return True

    def seek(self, position: float, until: float | None) -> None:
        with self._lock:
            self._suspend()
            self._at, self._until, self._current = position, until, None

    def play(self) -> None:
        with self._lock:
            self._playing = True
            if self._current:
                self._current.suspend(False)
                return
        self._start()

    def pause(self) -> None:
        with self._lock:
            self._suspend()

    def _suspend(self) -> None:
        """A suspended process keeps its window until the next has one, so nothing flashes."""
        self._playing = False
        if self._current and CAN_SUSPEND:
            self._current.suspend(True)
        elif self._current:
            self._current.terminate()
            self._current = None

    def stop(self) -> None:
        with self._lock:
            self._stopped, self._current = True, None
        self._retire(keep=None)
        self._server.close()

    def set_volume(self, gain: float) -> None:
        with self._lock:
            self._gain, restart = gain, self._playing and self._current is not None
            self._suspend()
            self._current = None
        if restart:
            self.play()

    def set_rate(self, rate: float) -> None:
        self._rate = rate

    def frame_time(self, start: float, count: int) -> float | None:
        return self._media.frame_time(start, count)

    def position(self) -> float | None:
        return self._at

    def _start(self) -> None:
        request = self._request
        with self._lock:
            if self._stopped:
                return
            if self._until is not None and self._until - self._at < 2 * EPSILON:
                self._reached_end()
                return
            loops = self._iterations_left if self._at == self._begin else 1
            self._take = Stretch(
                self._at, self._until, 0 if loops > 1e9 else int(loops), self._gain, self._rate
            )
            self._clock = 0.0
            seen = not request.headless and request.window.kind is not WindowKind.HIDDEN
            command = play_command(self._server.url, request, self._media, self._take)
            child = start(
                command,
                self._server.url,
                request,
                screen=seen,
                loudspeaker=self._loudspeaker,
                stderr=subprocess.PIPE,
            )
            process = self._current = Process(child, self._on_status, self._on_exit)
            self._processes.append(process)
        if process.wait_until_playing(_START_SECONDS):
            self._retire(keep=process)
        elif process.lacks_sound and self._loudspeaker:
            self._loudspeaker = False
            request.report.notice(why_silent(request))
            process.terminate()
            self._start()
        elif process.lacks_screen:
            raise PlayerError(why_no_window(request))
        elif not self._stopped:
            raise self._server.error or PlayerError(
                f"ffplay did not start playing. {process.complaint}".strip()
            )

    def _retire(self, keep: Process | None) -> None:
        with self._lock:
            old = [each for each in self._processes if each is not keep and each is not self._current]
            self._processes = [each for each in self._processes if each not in old]
        for process in old:
            process.close()

    def _on_status(self, process: Process, status: Status) -> None:
        with self._lock:
            take = self._take
            if process is not self._current or not self._playing:
                return
            if self._server.error or (process.cut_short and status.queues_empty):
                self._current = None
                cut = f"The media is damaged or cut short after {self._at:.1f} s."
                self._request.report.failed(self._server.error or cut)
                return
            length = math.inf if take.end is None else (take.end - take.start) / take.rate
            if take.loops != 1 and status.clock < self._clock - min(max(length / 2, _WRAP), length * 0.9):
                self._iterations_left -= 1
                self._request.report.repeated()
            self._clock, self._at = status.clock, take.start + min(max(status.clock, 0), length) * take.rate
            will_loop = take.loops != 1 and self._iterations_left > 1
            if status.clock < length + will_loop or not (status.queues_empty or take.end != self.info.duration):
                return
            self._current = None
        self._reached_end()

    def _reached_end(self) -> None:
        if self._iterations_left <= 1:
            self._request.report.ended()
            return
        self._iterations_left, self._at = self._iterations_left - 1, self._begin
        self._request.report.repeated()
        try:
            self._start()
        except Exception as error:
            self._request.report.failed(error)

    def _on_exit(self, process: Process, status: int) -> None:
        if process.lacks_sound or process not in self._processes[-1:]:
            return
        if status or self._server.error:
            cause = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            self._request.report.failed(self._server.error or f"ffplay {cause}.")
        elif self._take.end is None:
            self._request.report.ended()
        else:
            self._request.report.closed()
