"""What the host needs of the mixer's process. It outlasts any one such process."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

from .._base.log import log
from .channel import SoundChannel


class Callers:
    """Callers who wait for the same kind of answer. An answer names the last request that it covers."""

    def __init__(self) -> None:
        self._calls: dict[int, Callable[..., None]] = {}
        self._numbers = itertools.count(1)

    @property
    def last(self) -> int:
        """0 if nobody waits."""
        return max(self._calls.copy(), default=0)

    def add(self, call: Callable[..., None]) -> None:
        self._calls[next(self._numbers)] = call

    def answer(self, last: int, *answer: object) -> None:
        for number in self._calls.copy():
            if number <= last and (call := self._calls.pop(number, None)):
                try:
                    call(*answer)
                except Exception:
                    log.exception("A caller of the mixer raised")


@dataclass
class MixerNeeds:
    """The open channels, the chosen device, and the callers who wait. It is false if nothing is needed."""

    channels: set[SoundChannel] = field(default_factory=set)
    device: str | None = None
    waking: Callers = field(default_factory=Callers)
    """Those who wait for the device to run."""
    listing: Callers = field(default_factory=Callers)
    """Those who wait for the list of devices."""

    def __bool__(self) -> bool:
        return bool(self.channels or self.waking.last or self.listing.last)
