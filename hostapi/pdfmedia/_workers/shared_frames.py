"""Frames in shared memory. Each block of it is a slot, which is used again once both sides have let go.

A slot begins with a count of the frames in it that the host has let go of, and the worker compares that with
the number that it has sent. So giving a slot back takes no message, and wakes nobody.
"""

import ctypes
import itertools
import mmap
import threading
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

from pdfmedia_core.limits import PICTURE_PIXELS

from .._base.frames import Frame, Surface
from .shared_memory import SharedMemory, address_of

_MARGIN = 64
"""Bytes before the pixels, which hold the count, and after them, since vector code may write past a row."""
_LARGEST = 5 * PICTURE_PIXELS
"""Four bytes a pixel, and room for padded rows."""
MOST_BYTES = 8 * _LARGEST
"""In all the slots of one process."""
_MOST_SLOTS = 64
_MOST_LENT = 5
"""A host that holds more frames than this gets copies, so that the slots stay few."""
_USUAL_SLOTS = 4
_MOST_CANVASES, _CANVAS_BYTES = 12, 1 << 30
"""A canvas is ordinary memory once its channel holds this many, or the process's slots come to this size."""

CANVAS = Surface().canvas
"""As an argument of a call, this arrives in the worker as a function that gives shared memory."""

_counting = threading.RLock()


def _count_in(memory: memoryview) -> memoryview:
    return memory[:4].cast("I")


def _owner_of(memory: memoryview) -> "ctypes.Array[ctypes.c_char]":
    """An object that lives for as long as any view that is made from it."""
    return (ctypes.c_char * len(memory)).from_buffer(memory)


class HostSlots:
    """The host's end of one channel's slots."""

    def __init__(self) -> None:
        self._maps: dict[int, memoryview] = {}
        self._lent = 0

    @property
    def size(self) -> int:
        return sum(map(len, list(self._maps.values())))

    def allocate(self, slot: int, size: int, unwanted: list[int]) -> SharedMemory:
        for each in unwanted:
            self._maps.pop(each, None)
        if not (_MARGIN < size <= _LARGEST and len(self._maps) < _MOST_SLOTS):
            raise ValueError("The worker asked for shared memory that it may not have.")
        memory = SharedMemory(size)
        self._maps[slot] = memory.view
        return memory

    def frame(self, parts: list[Any]) -> Frame:
        match parts:
            case [int(slot), int(at), int(width), int(height), int(stride), float(x), float(y), bool(opaque)]:
                pixels = self._pixels(self._maps[slot], slice(at, at + stride * height))
                return Frame(pixels, width, height, stride, (x, y), opaque)
        raise ValueError("The frame is malformed.")

    def close(self) -> None:
        """Memory that a frame still uses stays for as long as the frame."""
        self._maps.clear()

    def _pixels(self, memory: memoryview, part: slice) -> bytes | memoryview:
        with _counting:
            self._lent += 1
        owner = _owner_of(memory)
        weakref.finalize(owner, self._give_back, _count_in(memory)).atexit = False
        pixels = memoryview(owner).cast("B")[part].toreadonly()
        return bytes(pixels) if self._lent > _MOST_LENT or self._lent * len(memory) > _LARGEST else pixels

    def _give_back(self, count: memoryview) -> None:
        """Any thread may call it, and so may the garbage collector."""
        with _counting:
            self._lent -= 1
            count[0] = (count[0] + 1) & 0xFFFFFFFF


class _Slot:
    def __init__(self, number: int, memory: memoryview) -> None:
        self.number, self.memory, self.address = number, memory, address_of(memory)
        self.sent = 0
        self._given_back = _count_in(memory)
        self._owner: Callable[[], object] = lambda: None

    @property
    def is_held(self) -> bool:
        """Whether the worker has a view of it."""
        return self._owner() is not None

    @property
    def is_free(self) -> bool:
        return not self.is_held and self._given_back[0] == self.sent & 0xFFFFFFFF

    def hold(self, size: int) -> memoryview:
        self._owner = weakref.ref(owner := _owner_of(self.memory))
        return memoryview(owner).cast("B")[_MARGIN : _MARGIN + size]


class PlacedFrame(NamedTuple):
    """A frame that lies in a slot. Keep it until its message has been sent, and then add one to `slot.sent`."""

    slot: _Slot
    pixels: memoryview
    parts: list[Any]
    """What `HostSlots.frame` takes."""


_every_slot: "weakref.WeakValueDictionary[int, _Slot]" = weakref.WeakValueDictionary()
_slot_numbers = itertools.count()


class WorkerSlots:
    """The worker's end of one channel's slots. `request` asks the host and waits. Any thread may use it."""

    def __init__(self, request: Callable[..., Any]) -> None:
        self._request, self._lock = request, threading.Lock()
        self._slots: list[_Slot] = []

    def canvas(self, size: int) -> memoryview:
        """Memory for a frame's data: shared, unless that has run short."""
        with self._lock:
            if sum(slot.is_held for slot in self._slots) < _MOST_CANVASES and 0 < size < _LARGEST // 2:
                if slot := self._free_slot(size):
                    return slot.hold(size)
                slots = [each() for each in _every_slot.valuerefs()]
                if size + sum(len(each.memory) for each in slots if each) <= _CANVAS_BYTES:
                    return self._new_slot(size).hold(size)
        return CANVAS(size)

    def place(self, frame: Frame) -> PlacedFrame:
        """Find the slot that the frame's data lies in, or else copy the data into one."""
        size = frame.stride * frame.height
        pixels = memoryview(frame.data).cast("B")[:size]
        start = address_of(pixels)
        slot = next((each for each in self._slots if 0 <= start - each.address < len(each.memory)), None)
        if slot is None:
            with self._lock:
                slot = self._free_slot(size) or self._new_slot(size)
                copy = slot.hold(size)
            copy[:] = pixels
            pixels, start = copy, slot.address + _MARGIN
        sizes = *map(int, (frame.width, frame.height, frame.stride)), *map(float, frame.natural_size)
        return PlacedFrame(slot, pixels, [slot.number, start - slot.address, *sizes, bool(frame.opaque)])

    def close(self) -> None:
        self._slots = []

    def _free_slot(self, size: int) -> _Slot | None:
        least = size + 2 * _MARGIN
        fitting = [each for each in self._slots if least <= len(each.memory) <= 4 * least + mmap.PAGESIZE]
        if len(fitting) >= _USUAL_SLOTS and not any(each.is_free for each in fitting):
            self._request("ping")  # Once it has answered, the host has taken the frames that were on their way.
        return next((each for each in fitting if each.is_free), None)

    def _new_slot(self, size: int) -> _Slot:
        """It takes the place of those that are free, which are of the wrong size."""
        unwanted = [each.number for each in self._slots if each.is_free]
        self._slots = [each for each in self._slots if each.number not in unwanted]
        number, room = next(_slot_numbers), size + 2 * _MARGIN
        memory = self._request("allocate", number, room + -room % mmap.PAGESIZE, unwanted)
        slot = _every_slot[number] = _Slot(number, memory.view)
        self._slots = [*self._slots, slot]
        return slot
