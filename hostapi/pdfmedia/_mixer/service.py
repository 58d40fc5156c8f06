"""What the host calls in the mixer's process. Where no process can be started, it runs in the host."""

import threading
import weakref
from collections.abc import Callable
from functools import partial

from pdfmedia_core.errors import PdfMediaError

from .._workers.shared_memory import SharedMemory
from .loop import MixerLoop


class MixerService:
    """The mixer's side of its link to the host.

    Each call returns at once, and leaves the work to the loop. The loop ends when this is let go of.
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def begin(self, tell: Callable[..., None]) -> None:
        self._loop = loop = MixerLoop(self._name, tell)
        weakref.finalize(self, loop.post, loop.stop)
        threading.Thread(target=loop.run, name="pdfmedia-mixer", daemon=True).start()

    def update(
        self,
        opened: list[tuple[int, SharedMemory]],
        gains: list[tuple[int, float]],
        device: str | None,
        wake: int,
        listing: int,
    ) -> None:
        if self._loop.is_stuck:
            raise PdfMediaError("The sound device hangs.")
        rings = {number: memory.view for number, memory in opened}
        self._loop.post(partial(self._loop.update, rings, dict(gains), device, wake, listing))
