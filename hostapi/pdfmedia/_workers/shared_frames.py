"""Frames in shared memory. The worker fills a slot, and has it back when the host has let go of the pixels."""

import ctypes
import mmap
import threading
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any

from pdfmedia_core.limits import PICTURE_PIXELS

from .._base.frames import Frame
from .shared_memory import SharedMemory

_SLOTS = 8
_MOST_LENT = 5
"""A host that holds more frames than this gets copies, so that the worker never runs out of slots."""
_LARGEST = 5 * PICTURE_PIXELS
"""Four bytes a pixel, and room for padded rows."""


class HostSlots:
    """The host's end. `give_back` is told slots' numbers on any thread, even by the garbage collector."""

    def __init__(self, give_back: Callable[..., None]) -> None:
        self._give_back = give_back
        self._maps: dict[int, memoryview] = {}
        self._lent: set[int] = set()
        self._spare: deque[int] = deque()

    def allocate(self, slot: int, size: int) -> SharedMemory:
        if not (0 <= slot < _SLOTS and 0 < size <= _LARGEST) or slot in self._lent:
            raise ValueError("The worker asked for shared memory that it may not have.")
        memory = SharedMemory(size)
        self._maps[slot] = memory.view
        return memory

    def frame(self, parts: list[Any]) -> Frame:
        match parts:
            case [int(slot), int(width), int(height), int(stride), (float(x), float(y)), bool(opaque)] if (
                slot not in self._lent
            ):
                return Frame(self._pixels(slot, stride * height), width, height, stride, (x, y), opaque)
        raise ValueError("The frame is malformed.")

    def _pixels(self, slot: int, size: int) -> bytes | memoryview:
        shared = self._maps[slot]
        if len(self._lent) >= _MOST_LENT or (len(self._lent) + 1) * len(shared) > _LARGEST:
            copy = bytes(shared[:size])
            self._give_back(slot)
            return copy
        # Every view of the pixels keeps this array alive, whether or not the frame itself is kept.
        owner = (ctypes.c_char * len(shared)).from_buffer(shared)
        self._lent.add(slot)
        weakref.finalize(owner, self._returned, slot).atexit = False
        return memoryview(owner).cast("B")[:size].toreadonly()

    def _returned(self, slot: int) -> None:
        """Slots go back in pairs, since each message wakes a thread on either side."""
        self._lent.discard(slot)
        try:
            self._give_back(self._spare.pop(), slot)
        except IndexError:
            self._spare.append(slot)

    def close(self) -> None:
        """Memory that a frame still uses stays for as long as the frame."""
        self._maps.clear()


class WorkerSlots:
    """The worker's end. `allocate` asks the host for memory, given a slot's number and size."""

    def __init__(self, allocate: Callable[[int, int], SharedMemory]) -> None:
        self._allocate = allocate
        self._maps: dict[int, memoryview] = {}
        self._free, self._freed = set(range(_SLOTS)), threading.Condition()

    def put(self, frame: Frame) -> list[Any]:
        """Copy the pixels, and describe them for `HostSlots.frame`."""
        size = frame.stride * frame.height
        with self._freed:
            self._freed.wait_for(lambda: self._free)
            self._free.remove(slot := min(self._free))
        if not size <= len(self._maps.get(slot, b"")) <= 4 * size + mmap.PAGESIZE:
            room = size + -size % mmap.PAGESIZE
            self._maps[slot] = self._allocate(slot, room).view
        self._maps[slot][:size] = memoryview(frame.data).cast("B")[:size]
        sizes = map(int, (frame.width, frame.height, frame.stride))
        return [slot, *sizes, tuple(map(float, frame.natural_size)), bool(frame.opaque)]

    def release(self, *slots: int) -> None:
        with self._freed:
            self._free.update(slots)
            self._freed.notify(len(slots))
