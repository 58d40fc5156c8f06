"""The host's side of the mixer's process: it passes on what the host wants, and takes the answers."""

import itertools
import threading
from functools import partial
from typing import Any

from pdfmedia_core.errors import PdfMediaError

from .._base.clock import RealClock
from .._base.log import log
from .._base.scheduler import Scheduler
from .._base.sound import SoundDevice
from .._workers.channel import OneWay
from .._workers.grants import Unconfined
from .._workers.supervisor import IdleRule, RunningWorker, SupervisedWorker
from .channel import SoundChannel
from .needs import MixerNeeds

USUAL_LEAD = 0.035
"""It stands for the lead until that has been measured."""
_SERVICE = "pdfmedia._mixer.service:MixerService"
_RETRY_SECONDS = 0.0, 0.5, 2.0, 10.0
_PROVEN_SECONDS = 10.0
"""A process that lasts this long wipes out the failures before it."""
_KEEPS_FAILING = "There is no sound, since the mixer keeps failing. The log of `pdfmedia` has the cause."


class MixerLink:
    """The tie to the mixer's process, from a need for sound until it ends for idleness. Only `close` waits."""

    def __init__(self, name: str, needs: MixerNeeds) -> None:
        self.lead, self.problem = USUAL_LEAD, ""
        self.is_starting = True
        self._needs, self._lock = needs, threading.RLock()
        self._scheduler = Scheduler(RealClock(), lambda call: call())
        self._sending = self._scheduler.in_background(self._send)
        self._worker = SupervisedWorker(_SERVICE, name, isolation="prefer", grants=Unconfined())
        self._worker.follow(IdleRule(self._scheduler))
        self._process: RunningWorker | None = None
        self._sent: dict[SoundChannel, int] = {}
        self._numbers = itertools.count()
        self._failures, self._started_at, self._retry_at = 0, 0.0, 0.0
        self._is_wanted = False

    def want(self) -> bool:
        """Start the process, or keep it from ending. False if this link is over."""
        with self._lock:
            self._is_wanted = True
            self.update()
            return not self._scheduler.closed

    def update(self) -> None:
        """Pass on a change in the needs."""
        self._sending.within(self._retry_at - self._scheduler.now())

    def close(self) -> None:
        self._scheduler.close()
        self._worker.close()
        self._give_up()
        self._scheduler.join(1)

    def _send(self) -> None:
        channels = self._needs.channels.copy()
        if not (self._is_wanted or (self._process and self._process.alive)):
            return
        self._is_wanted = False
        try:
            process = self._worker.hold(self)
        except PdfMediaError:
            return  # The link has been closed.
        try:
            if process is not self._process:
                self._begin(process)
            new = {channel: next(self._numbers) for channel in channels - self._sent.keys()}
            self._sent = {
                channel: number for channel, number in (self._sent | new).items() if channel in channels
            }
            rings = [(number, channel.memory) for channel, number in new.items()]
            gains = [(number, channel.gain) for channel, number in self._sent.items()]
            process.call(
                "update", rings, gains, self._needs.device, self._needs.waking.last, self._needs.listing.last
            )
        except PdfMediaError as error:
            self._lose(process, str(error))
        else:
            if not channels:
                self._worker.release(process, self)

    def _begin(self, process: RunningWorker) -> None:
        if earlier := self._process:
            self._worker.release(earlier, self)
        self._process, self._sent, self._started_at = process, {}, self._scheduler.now()
        if process.protection().separate:
            process.connection.ended.connect(partial(self._lose, process))
        process.call("begin", OneWay(partial(self._take, process)))
        self.is_starting = False

    def _take(self, process: RunningWorker, kind: str, *details: Any) -> None:
        if kind == "state":
            self.lead, self.problem = details
        elif kind == "awake":
            self._needs.waking.answer(details[0])
        elif kind == "devices":
            self._needs.listing.answer(details[0], tuple(SoundDevice(*each) for each in details[1]))
        else:
            self._lose(process, details[0])

    def _lose(self, process: RunningWorker, why: str) -> None:
        """The process has ended or failed. It is replaced if anything needs it."""
        with self._lock:
            if process is not self._process or self._scheduler.closed:
                return
            self._process, now = None, self._scheduler.now()
            if self._is_wanted or self._needs:
                log.warning("The mixer is replaced. %s", why)
                self._failures = 0 if now - self._started_at > _PROVEN_SECONDS else self._failures + 1
                self._retry_at = now + _RETRY_SECONDS[min(self._failures // 2, len(_RETRY_SECONDS) - 1)]
            else:
                self._scheduler.close()
        self._worker.retire(process)
        self._worker.release(process, self)
        if self._failures >= 2:
            self.lead, self.problem = 0.0, _KEEPS_FAILING
            self._give_up()
        if self._is_wanted or self._needs:
            self.want()

    def _give_up(self) -> None:
        self._needs.waking.answer(self._needs.waking.last)
        self._needs.listing.answer(self._needs.listing.last, ())
