"""Keeps the mixer's process running while it is needed, and tells it what the host wants."""

import contextlib
import itertools
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from pdfmedia_core.errors import PdfMediaError

from .._base.log import log
from .._base.sound import SoundDevice
from .._workers.channel import OneWay
from .._workers.grants import Grants
from .._workers.worker import Worker
from .channel import Channel

_IDLE_SECONDS = 30.0
_USUAL_LEAD = 0.035


class MixerLink:
    def __init__(self, name: Callable[[], str]) -> None:
        self.lead, self.problem = _USUAL_LEAD, ""
        self.device: str | None = None
        self._name, self._changed, self._numbers = name, threading.Condition(), itertools.count(1)
        self._channels: dict[Channel, int] = {}
        self._waking: dict[int, Callable[..., None]] = {}
        self._listing: dict[int, Callable[..., None]] = {}
        self._thread: threading.Thread | None = None
        self._has_news = False

    def follow(self, channel: Channel) -> None:
        with self._changed:
            if channel.closed:
                self._channels.pop(channel, None)
            elif channel.is_used:
                self._channels.setdefault(channel, next(self._numbers))
            self._note()

    def choose(self, device: str | None) -> None:
        with self._changed:
            self.device = device
            self._note()

    def warm_up(self) -> None:
        with self._changed:
            if not self._thread:
                self._thread = threading.Thread(target=self._run, name="pdfmedia-mixer", daemon=True)
                self._thread.start()
            self._note()

    def wake(self, ready: Callable[[], None]) -> None:
        with self._changed:
            self._waking[next(self._numbers)] = ready
            self.warm_up()

    def list_devices(self, found: Callable[[tuple[SoundDevice, ...]], None]) -> None:
        with self._changed:
            self._listing[next(self._numbers)] = found
            self.warm_up()

    def stop(self) -> None:
        with self._changed:
            self._thread = None
            self._changed.notify_all()

    def _note(self) -> None:
        self._has_news = True
        self._changed.notify_all()

    def _run(self) -> None:
        while self._thread is threading.current_thread():
            worker = Worker("pdfmedia._mixer.service:MixerService", self._name(), grants=Grants(sound=True))
            try:
                with contextlib.closing(worker):
                    self._serve(worker)
            except PdfMediaError as error:
                log.warning("The mixer failed. %s", error)
                time.sleep(0.5)

    def _serve(self, worker: Worker) -> None:
        worker.call("begin", OneWay(self._take))
        sent: set[int] = set()
        self._has_news = True
        while True:
            with self._changed:
                me = threading.current_thread()
                wanted = partial(lambda me: self._has_news or self._thread is not me, me)
                if not self._changed.wait_for(wanted, _IDLE_SECONDS) and not self._channels:
                    self._thread = None
                if self._thread is not me:
                    return
                self._has_news, channels = False, dict(self._channels)
                requests = max(self._waking, default=0), max(self._listing, default=0)
            opened = [(number, each.memory) for each, number in channels.items() if number not in sent]
            gains = [(number, each.gain) for each, number in channels.items()]
            worker.call("update", opened, gains, self.device, *requests)
            sent = set(channels.values())

    def _take(self, kind: str, *details: Any) -> None:
        if kind == "state":
            self.lead, self.problem = details
        elif kind == "awake":
            self._answer(self._waking, details[0])
        else:
            self._answer(self._listing, details[0], tuple(SoundDevice(*each) for each in details[1]))

    def _answer(self, requests: dict[int, Callable[..., None]], last: int, *answer: object) -> None:
        with self._changed:
            calls = [requests.pop(number) for number in list(requests) if number <= last]
        for call in calls:
            try:
                call(*answer)
            except Exception:
                log.exception("A caller of the mixer raised")
