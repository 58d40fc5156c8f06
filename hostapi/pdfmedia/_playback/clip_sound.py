"""Where one clip's sound goes, and how loud it is."""

import os
import threading
from collections.abc import Callable

from pdfmedia_core.model.system import Ability

from .._base.sound import SoundOutput
from .._plugins.protocol import Player
from .._workers.shared_memory import SharedMemory
from .context import SessionContext

_START_SECONDS = 3.0


class ClipSound:
    """A channel of the mixer, for a player that gives samples. Any other is told its gain by `set_gain`."""

    def __init__(
        self,
        context: SessionContext,
        player: Player,
        set_gain: Callable[[float], None],
        notice: Callable[[str], None],
    ) -> None:
        self._mixer, self._of_document, self._notice = context.mixer, context.volume, notice
        self._channel = self._mixer.open_channel() if player.gives_samples and self._mixer.is_heard else None
        self._set_gain: Callable[[float], None] | None = set_gain
        if player.gives_samples:
            self._set_gain = self._channel.set_gain if self._channel else None
        self._follows_document = player.gives_samples or Ability.VOLUME in player.abilities
        self._volume: float | None = None
        self._disconnect = self._of_document.changed.connect(self._apply)
        self._has_told = self.is_mixed = False
        self._awake = threading.Event()

    @property
    def output(self) -> SoundOutput:
        """For a player in this process."""
        return self._channel.output if self._channel else SoundOutput()

    def memory(self) -> SharedMemory | None:
        """For a player in a worker."""
        return self._channel.memory if self._channel else None

    def warm_up(self) -> None:
        """Start the mixer while the media opens, in case it has sound. With two cores that would slow it."""
        if self._channel and (os.cpu_count() or 1) > 2:
            self._mixer.warm_up()

    def wait_for_mixer(self) -> None:
        """If its process is only now starting, wait until it could be heard, or the clip is closed."""
        if self.is_mixed and self._mixer.is_starting:
            self._mixer.wake(self._awake.set)
            self._awake.wait(_START_SECONDS)

    def expect(self, has_sound: bool) -> None:
        """The media is open. A silent clip has no use for the mixer."""
        self.is_mixed = has_sound and self._channel is not None
        if self.is_mixed:
            self._mixer.warm_up()
        elif self._channel:
            self._channel.close()

    def set_volume(self, volume: float) -> None:
        """In per cent, before that of the whole document."""
        self._volume = volume
        self._apply()

    def wake(self) -> None:
        """Run the device for a clip that is about to run, and give one notice if there proves to be none."""
        if self.is_mixed:
            self._mixer.wake(self._tell_of_problem)

    def close(self) -> None:
        self._awake.set()
        self._disconnect()
        self._set_gain = None
        if self._channel:
            self._channel.close()

    def _tell_of_problem(self) -> None:
        if not self._has_told and (problem := self._mixer.problem):
            self._has_told = True
            self._notice(problem)

    def _apply(self) -> None:
        if self._volume is not None and (set_gain := self._set_gain):
            set_gain(self._volume / 100 * (self._of_document.gain if self._follows_document else 1))
