"""The host's side of an isolated player: a clip whose every command is carried out in a worker."""

import math
from collections.abc import Callable, Hashable
from dataclasses import fields, replace
from functools import partial
from time import perf_counter
from typing import Any

from pdfmedia_core.errors import PdfMediaError, PlayerError
from pdfmedia_core.limits import check_picture
from pdfmedia_core.model.plans import MediaInfo, Track, TrackKind
from pdfmedia_core.timeline import Schedule

from ..._base.frames import Frame
from ..._workers.channel import OneWay, Overdue
from ..._workers.shared_frames import CANVAS
from ..._workers.shared_memory import SharedMemory
from ..._workers.wire import WorkerError
from ..._workers.worker import SILENT_SECONDS
from ..answers import checked_info, is_time
from ..protocol import FormClip, Playback, Player, Request
from .pool import PlayerWorkers, grants_for
from .progress import Progress
from .seat import Seat

Command = tuple[str, tuple[object, ...]]

_STAY_HERE = ("surface", "sound", "report", "clock", "form", "allow_network", "isolation")
_QUESTIONS = ("frame_time", "take_over")
_MOST_NOTICES = 50


class IsolatedPlayback(Playback):
    """A clip that is played in a worker. If that dies or hangs, it goes on in a new one from where it was.

    The session asks for the position twice a second, which is how a fault between commands is found.
    """

    def __init__(
        self, player: Player, workers: PlayerWorkers, clip: Hashable, ring: Callable[[], SharedMemory | None]
    ) -> None:
        """`clip` names it from one play to the next, and `ring` gives the memory for its samples."""
        self._seat, self._player, self._ring = Seat(workers, player, clip), player, ring
        self._request: Request
        self._steady = False
        self._settings: dict[str, Command] = {}
        self._schedule: Schedule | None = None
        """What is left of a schedule that the player has taken over."""
        self._progress: Progress | None = None
        self._rate = 1.0
        self._sizes: set[tuple[int, int] | None] = set()
        """Those that the player has been told its surface has, since it last drew its picture again."""
        self._frames = self._notices = 0
        self._activity = 0, 0
        self._in_step = False

    @property
    def is_alive(self) -> bool:
        return self._seat.channel is not None

    def open(self, request: Request) -> None:
        self._request = request
        try:
            try:
                self._open()
            except WorkerError as error:
                self._replace(error)
        except BaseException:
            self._seat.leave(is_quiet=True)
            raise

    def interrupt(self, patience: float = 0) -> None:
        """From any thread: the clip is to be stopped, so a command under way has only this long to end."""
        self._seat.interrupt(patience)

    # The protocol

    def seek(self, position: float, until: float | None) -> None:
        self._progress = self._progress or Progress()
        self._progress.rate = self._rate
        self._progress.stand(position, until)
        if self._schedule and self._schedule.palindrome:  # A new worker may have been turned the other way.
            self._call("set_rate", self._rate)
        self._call("seek", position, until)

    def play(self) -> None:
        self._in_step = False
        self._set_playing(True)
        self._call("play")

    def play_at(self, when: float, in_step: bool) -> None:
        self._in_step = in_step
        self._set_playing(True, when)
        self._call("play_at", when, in_step)

    def pause(self) -> None:
        self._set_playing(False)
        self._call("pause")

    def stop(self) -> None:
        self._seat.leave()

    def set_volume(self, gain: float) -> None:
        self._set("volume", "set_volume", gain)

    def set_rate(self, rate: float) -> None:
        self._rate = rate
        self._set("rate", "set_rate", rate)

    def select_track(self, kind: TrackKind, track_id: int | None) -> None:
        self._set(kind, "select_track", kind, track_id)

    def frame_time(self, start: float, count: int) -> float | None:
        answer = self._call("frame_time", start, count)
        return answer if is_time(answer) else None

    def position(self) -> float | None:
        answer = self._call("position")
        told = answer if is_time(answer) else None
        if self._is_stuck(told):
            self._replace(Overdue(f"The worker process was silent for {SILENT_SECONDS:g} seconds."))
        return told

    def redraw(self) -> None:
        """A slide's clips are all asked as it appears, and those that were got ready have the size already."""
        if self._request.form or self._sizes != {self._request.surface.size}:
            self._sizes.clear()
            self._call("redraw")

    def take_over(self, schedule: Schedule) -> bool:
        self._schedule = schedule if self._call("take_over", schedule) is True else None
        return self._schedule is not None

    # The worker

    def _open(self) -> None:
        request = self._request
        self._seat.enter(grants_for(self._player, heard=not request.headless, path=request.path))
        entries = {
            each.name: getattr(request, each.name) for each in fields(request) if each.name not in _STAY_HERE
        }
        draw = request.form and partial(_draw, request.form)
        facts = self._ask("open", entries, OneWay(self._hear), CANVAS, self._ring(), draw)
        self.info, self.exact, self._steady = _understood(facts)

    def _ask(self, method: str, *arguments: object) -> Any:
        self._sizes.add(size := self._request.surface.size)
        return self._seat.call(method, size, *arguments)

    def _call(self, method: str, *arguments: object) -> Any:
        """A command is noted before it is sent, so a new worker needs only the questions put again."""
        while True:
            try:
                return self._ask("call", method, arguments)
            except WorkerError as error:
                self._replace(error)
                if method not in _QUESTIONS:
                    return None

    def _set(self, setting: str, method: str, *arguments: object) -> None:
        self._settings[setting] = method, arguments
        self._call(method, *arguments)

    def _set_playing(self, playing: bool, when: float | None = None) -> None:
        if self._progress:
            self._progress.set_playing(playing, perf_counter() if when is None else when)

    def _replace(self, error: WorkerError) -> None:
        """Go on in another process, or raise the error if the clip has had its chances."""
        while self._seat.blame(error):
            try:
                self._restore()
            except WorkerError as again:
                error = again
            else:
                self._request.report.notice(f"{error} The clip goes on in a new one.")
                return
        raise error

    def _restore(self) -> None:
        self._open()
        commands = list(self._settings.values())
        if self._schedule:
            commands.append(("take_over", (self._schedule,)))
        if progress := self._progress:
            position, since = progress.last_known(perf_counter())
            if progress.rate == -self._rate:  # A palindrome is on its way back.
                commands.append(("set_rate", (progress.rate,)))
            commands.append(("seek", (position, progress.until)))
            if progress.playing:  # Each of the clips in step was last heard of at a time of its own.
                commands.append(("play_at", (since, True)) if self._in_step else ("play", ()))
            self._set_playing(progress.playing, since if self._in_step else None)
        for command in commands:
            self._ask("call", *command)

    def _repeated(self) -> None:
        if (schedule := self._schedule) and self._progress and schedule.repeat > 1:
            self._schedule = replace(schedule, repeat=schedule.repeat - 1)
            self._progress.repeat(perf_counter(), schedule)

    def _is_stuck(self, told: float | None) -> bool:
        channel, progress, info = self._seat.channel, self._progress, self.info
        if not (channel and progress) or info.duration == math.inf:
            return False
        if self._schedule and (told is None or self._schedule.duration is not None):  # It may be frozen.
            progress.note(perf_counter(), told)
            return False
        before, self._activity = self._activity, (self._frames, channel.requests)
        # Sound may go on past a duration that was only an estimate, with nothing else to show for it.
        end = max(progress.until or 0, info.duration or math.inf) if info.has_picture else math.inf
        return progress.is_stuck(
            perf_counter(),
            told,
            active=before != self._activity or bool(channel.serving),
            end=end,
            owes_frames=self._steady and self._frames > 0 and (info.frame_rate or 0) >= 1,
        )

    def _hear(self, *news: object) -> None:
        """On the thread that reads from the worker. An exception ends the worker."""
        report = self._request.report
        match news:
            case "show", Frame() as frame:
                self._frames += 1
                self._request.surface.show(frame)
            case ("ended",):
                self._set_playing(False)
                report.ended()
            case ("repeated",):
                self._repeated()
                report.repeated()
            case ("closed",):
                report.closed()
            case "failed", str(message):
                report.failed(message)
            case "caption", str(text):
                report.caption(text)
            case "notice", str(message):
                self._notices += 1
                if self._notices <= _MOST_NOTICES:
                    report.notice(message)
            case _:
                raise ValueError("The report is of no known kind.")


def _draw(form: FormClip, size: tuple[int, int]) -> Frame:
    width, height = (max(int(side), 1) for side in size)
    check_picture(width, height)
    return form.render(lambda _: (width, height))


def _understood(facts: Any) -> tuple[MediaInfo, bool, bool]:
    """The media's description, whether the player is exact, and whether its frames come at a steady rate."""
    try:
        exact, steady, tracks = facts.pop("exact"), facts.pop("steady"), facts.pop("tracks")
        facts |= {name: facts[name] is True for name in ("has_picture", "has_sound")}
        info = MediaInfo(**facts, tracks=tuple(Track(**each) for each in tracks))
        return checked_info(info), exact is True, steady is True
    except (AttributeError, KeyError, TypeError, PdfMediaError):
        raise PlayerError("What it says of the media makes no sense.") from None
