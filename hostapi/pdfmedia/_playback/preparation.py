"""What a session has in place of a host while it is got ready ahead."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from .events import Event
from .session import Session


@dataclass
class Preparation:
    """The state of a session that no one has asked for yet. It is paused, silent and without a surface."""

    others_play: Callable[[], bool]
    on_settled: Callable[[], None]
    """Called on any thread, when it stands at its first picture or has failed."""
    is_settled: bool = False
    has_failed: bool = False
    untold: list[Callable[[Session], Event]] = field(default_factory=list)
    """Its events so far, which the host gets if the clip is played."""
    closed: threading.Event = field(default_factory=threading.Event)

    def yields(self) -> bool:
        """Whether its work should give way to other clips."""
        return not self.is_settled and self.others_play()

    def settle(self, *, failed: bool = False) -> None:
        self.is_settled, self.has_failed = True, failed
        self.on_settled()
