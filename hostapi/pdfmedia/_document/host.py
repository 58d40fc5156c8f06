"""The host: its thread, its screen and its surfaces."""

import queue
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.system import Ability, Monitor

from .._base.clock import Clock, RealClock
from .._base.frames import Surface
from .._base.signal import Signal
from .._base.sound import SoundDevice
from .._mixer.mixer import Mixer
from .._playback.host_protocol import SURFACE_ABILITIES
from .._playback.session import Session
from .._plugins.plugins import Plugins

if TYPE_CHECKING:
    from .document import Document

_POLL_SECONDS = 0.1
_FOLLOW_UP_SECONDS = 0.01
"""With a timeout of 0: for how long calls are still begun that came after `run_until` did."""


class Host:
    """By itself a host with no screen, whose loop is `run_until`.

    A reader overrides `dispatch` and `open_surface`, sets `headless` to False, and narrows `abilities`.
    Every method but `dispatch` is called on the host's thread. Only a headless host may be asked for its
    monitors and windows on another.
    """

    headless: bool = True
    """If true, players use no screen and no loudspeaker."""
    abilities: frozenset[Ability] = SURFACE_ABILITIES
    """What the host's surfaces do for a player that gives frames."""
    native_handles: bool = False
    """Whether `open_surface` can give a native window."""
    detached: bool = False
    """True if the host shows no pages, so an annotation's rectangle becomes a window of its own."""
    application_name: str = ""
    """What the system's mixer calls our sound, beside "pdfmedia". If empty, it is the program's file name."""

    def __init__(self, plugins: Plugins | None = None, clock: Clock | None = None) -> None:
        self.plugins = plugins or Plugins()
        """Where its documents find players and hooks."""
        self.clock: Clock = clock or RealClock()
        """The time by which its clips play."""
        self._calls: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._internals = Mixer(self)

    def dispatch(self, call: Callable[[], None]) -> None:
        """From any thread, have `call` run soon on the host's thread, in order. Never wait for it."""
        self._calls.put(call)

    def run_until(self, done: Callable[[], bool], timeout: float | None = None) -> bool:
        """Run dispatched calls until `done()`, and return False if the timeout comes first.

        With a timeout of 0 it runs what is waiting, so a toolkit's timer can call it in place of `dispatch`.
        """
        if timeout is not None and timeout <= 0:
            return self._run_waiting(done)
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while not done():
            if (left := deadline - time.monotonic()) <= 0:
                return False
            self._run_next(min(left, _POLL_SECONDS))
        return True

    def _run_waiting(self, done: Callable[[], bool]) -> bool:
        """Calls may come faster than they run, so the queue need never be empty."""
        waiting, end = self._calls.qsize(), self.clock.now() + _FOLLOW_UP_SECONDS
        while not done():
            if self._calls.empty() or (waiting <= 0 and self.clock.now() > end):
                return False
            waiting -= 1
            self._run_next(0)
        return True

    def _run_next(self, timeout: float) -> None:
        try:
            call = self._calls.get(timeout=timeout)
        except queue.Empty:
            return
        call()

    def open_surface(self, session: Session, native: bool) -> Surface:
        """A surface for `session.plan.window`, with a `handle` if `native`. Hidden windows need none."""
        return Surface()

    def list_sound_devices(self, found: Callable[[tuple[SoundDevice, ...]], object]) -> None:
        """`found` gets the system's devices later, on the host's thread. A headless host has none."""
        answer: Signal[[tuple[SoundDevice, ...]]] = Signal()
        answer.connect(found)
        self._internals.list_devices(lambda devices: self.dispatch(partial(answer.emit, devices)))

    @property
    def sound_device(self) -> str | None:
        """The id of the device on which all its documents play. It can be set at any time.

        With None, or while the device is missing, sound follows the system's default.
        """
        return self._internals.device

    @sound_device.setter
    def sound_device(self, device: str | None) -> None:
        if not isinstance(device, str | None):
            raise TypeError(f"A sound device is chosen by its id, and not by a {type(device).__name__}.")
        self._internals.device = device

    def monitors(self) -> Sequence[Monitor] | None:
        """The monitors, or None to leave the question to the plugins."""
        return None

    def run_script(self, script: str, document: "Document") -> bool:
        """Run a document's JavaScript and return True, or return False to leave it to the plugins."""
        return False

    def document_window(self) -> Rect | None:
        """Where the document is on the desktop, in the monitors' coordinates."""
        return None

    def application_window(self) -> Rect | None:
        """Where the whole application is. None stands for the document window."""
        return None
