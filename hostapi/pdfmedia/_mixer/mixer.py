"""The mixer as the host's process sees it."""

import os
import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from .._base.clock import Clock
from .._base.sound import SoundDevice
from .channel import SoundChannel
from .link import USUAL_LEAD, MixerLink
from .needs import MixerNeeds

if TYPE_CHECKING:
    from .recorder import SoundRecorder


class MixerHost(Protocol):
    """The host, as its mixer sees it."""

    headless: bool
    application_name: str
    clock: Clock


class Mixer:
    """The one stream in which all of a host's clips are heard. Any thread may use it, and none waits."""

    def __init__(self, host: MixerHost) -> None:
        self._host, self._needs, self._lock = host, MixerNeeds(), threading.Lock()
        self._link: MixerLink | None = None
        self._recorder: SoundRecorder | None = None
        self._holders: set[object] = set()

    @property
    def is_heard(self) -> bool:
        """False if samples go nowhere, so that a player need not make any."""
        return bool(self._recorder) or not self._host.headless

    @property
    def is_starting(self) -> bool:
        """Whether its process has been asked for and does not run yet."""
        return bool((link := self._link) and link.is_starting)

    @property
    def lead(self) -> float:
        """Seconds from now to the earliest time at which newly written samples can be heard, after `wake`."""
        if not self._plays:
            return 0.0
        return link.lead if (link := self._link) else USUAL_LEAD

    @property
    def problem(self) -> str:
        """A sentence with the cure, if it has been found that there is no device."""
        return link.problem if (link := self._link) else ""

    @property
    def device(self) -> str | None:
        """The id of the chosen device. With None, or while it is missing, the system's default plays."""
        return self._needs.device

    @device.setter
    def device(self, device: str | None) -> None:
        self._needs.device = device
        self._update()

    def open_channel(self) -> SoundChannel:
        """A new channel, with a gain of 1. It starts neither the process nor the device."""
        channel = SoundChannel(self._host.clock.now, self._follow)
        self._needs.channels.add(channel)
        self._follow(channel)
        return channel

    def warm_up(self) -> None:
        """Start the process, since sound may come soon. It stays for as long as any channel is open."""
        if self._plays:
            self._start()

    def wake(self, ready: Callable[[], None]) -> None:
        """Sound is about to start or resume: run the device, and watch the channels closely for a moment.

        `ready` is called once, on any thread, when samples for `now + lead` will be heard whole, or when it is
        known that there is no device. It is late while the sound server hangs.
        """
        if self._plays:
            self._needs.waking.add(ready)
            self._start()
        else:
            ready()

    def expect_change(self) -> None:
        """A player is about to clear its samples. This has that heard sooner, and it starts nothing."""
        self._update()

    def list_devices(self, found: Callable[[tuple[SoundDevice, ...]], None]) -> None:
        """`found` is called once, on any thread."""
        if self._plays:
            self._needs.listing.add(found)
            self._start()
        else:
            found(())

    def record(self) -> "SoundRecorder":
        """From now on, keep the mix in place of playing it. Call it before any channel is opened."""
        from .recorder import SoundRecorder

        self._recorder = self._recorder or SoundRecorder(self._host.clock)
        return self._recorder

    def hold(self) -> Callable[[], None]:
        """A document has opened, and calls what comes back when it closes. The last ends the process."""

        def release() -> None:
            self._holders.discard(holder)
            with self._lock:
                if self._holders or not (link := self._link) or self._needs.listing.last:
                    return
                self._link = None
            link.close()

        self._holders.add(holder := object())
        return release

    @property
    def _plays(self) -> bool:
        return not (self._host.headless or self._recorder)

    def _follow(self, channel: SoundChannel) -> None:
        if self._recorder:
            self._recorder.follow(channel)
        if channel.closed:
            self._needs.channels.discard(channel)
        self._update()

    def _update(self) -> None:
        if link := self._link:
            link.update()

    def _start(self) -> None:
        with self._lock:
            while not (self._link and self._link.want()):
                self._link = MixerLink(self._stream_name(), self._needs)

    def _stream_name(self) -> str:
        name = self._host.application_name or _program_name()
        return f"{name} (pdfmedia)" if name not in ("", "pdfmedia") else "pdfmedia"


def _program_name() -> str:
    folder, file = os.path.split(next(iter(getattr(sys, "argv", ())), ""))
    name = os.path.basename(folder) if file == "__main__.py" else os.path.splitext(file)[0]
    return "" if name.startswith("-") else name
