"""Measuring how long a busy machine holds a test up."""

import threading
import time
from typing import Self

_BEAT = 0.01
_USUAL_DELAY = 0.01
"""A wake-up this late upsets no player."""


class StallMeter:
    """A context manager for a test in real time. Add `seconds` to whatever the test allows a time to be off."""

    def __init__(self) -> None:
        self.seconds = 0.0
        """How long a thread that only sleeps has been kept from waking. On an idle machine it stays 0."""
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._beat, name="stall-meter", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join()

    def _beat(self) -> None:
        last = time.monotonic()
        while not self._over.wait(_BEAT):
            now = time.monotonic()
            if (delay := now - last - _BEAT) > _USUAL_DELAY:
                self.seconds += delay
            last = now
