"""The part of libpulse that the mixer calls. PipeWire serves the same protocol."""

import ctypes
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_int, c_int64, c_long, c_size_t, c_uint8, c_uint32
from ctypes import c_uint64 as c_microseconds
from ctypes import c_void_p as c_handle
from typing import Any

CONTEXT_READY, STREAM_READY = 4, 2
"""Each state before these is a step on the way, and each after is an end."""
FLOAT32LE, FLOAT32BE = 5, 6
START_CORKED = 0x1
NO_AUTOSPAWN = 0x1
SEEK_RELATIVE = 0
SUBSCRIBE_TO_SINKS = 0x1
EVENT_TYPE, EVENT_CHANGE = 0x30, 0x10
SERVER_CHOOSES = 0xFFFFFFFF


class SampleSpec(Structure):
    _fields_ = (("format", c_int), ("rate", c_uint32), ("channels", c_uint8))


class BufferAttr(Structure):
    _fields_ = tuple((name, c_uint32) for name in ("maxlength", "tlength", "prebuf", "minreq", "fragsize"))


class TimingInfo(Structure):
    _fields_ = (
        ("timestamp", c_long * 2),
        ("synchronized_clocks", c_int),
        ("sink_usec", c_microseconds),
        ("source_usec", c_microseconds),
        ("transport_usec", c_microseconds),
        ("playing", c_int),
        ("write_index_corrupt", c_int),
        ("write_index", c_int64),
        ("read_index_corrupt", c_int),
        ("read_index", c_int64),
        ("configured_sink_usec", c_microseconds),
    )


class SinkInfo(Structure):
    """Its first members."""

    _fields_ = (("name", c_char_p), ("index", c_uint32), ("description", c_char_p))


OnNews = CFUNCTYPE(None, c_handle, c_handle)
OnDone = CFUNCTYPE(None, c_handle, c_int, c_handle)
OnSink = CFUNCTYPE(None, c_handle, POINTER(SinkInfo), c_int, c_handle)
OnEvent = CFUNCTYPE(None, c_handle, c_int, c_uint32, c_handle)

_RESULT_AND_ARGUMENTS: dict[str, tuple[Any, ...]] = {
    "mainloop_new": (c_handle,),
    "mainloop_free": (None, c_handle),
    "mainloop_get_api": (c_handle, c_handle),
    "mainloop_prepare": (c_int, c_handle, c_int),
    "mainloop_poll": (c_int, c_handle),
    "mainloop_dispatch": (c_int, c_handle),
    "mainloop_wakeup": (None, c_handle),
    "operation_cancel": (None, c_handle),
    "operation_unref": (None, c_handle),
    "context_new": (c_handle, c_handle, c_char_p),
    "context_connect": (c_int, c_handle, c_char_p, c_int, c_handle),
    "context_get_state": (c_int, c_handle),
    "context_get_sink_info_list": (c_handle, c_handle, OnSink, c_handle),
    "context_set_subscribe_callback": (None, c_handle, OnEvent, c_handle),
    "context_subscribe": (c_handle, c_handle, c_int, c_handle, c_handle),
    "context_disconnect": (None, c_handle),
    "context_unref": (None, c_handle),
    "stream_new": (c_handle, c_handle, c_char_p, POINTER(SampleSpec), c_handle),
    "stream_connect_playback": (c_int, c_handle, c_char_p, POINTER(BufferAttr), c_int, c_handle, c_handle),
    "stream_get_state": (c_int, c_handle),
    "stream_set_moved_callback": (None, c_handle, OnNews, c_handle),
    "stream_cork": (c_handle, c_handle, c_int, c_handle, c_handle),
    "stream_write": (c_int, c_handle, c_char_p, c_size_t, c_handle, c_int64, c_int),
    "stream_update_timing_info": (c_handle, c_handle, OnDone, c_handle),
    "stream_get_timing_info": (POINTER(TimingInfo), c_handle),
    "stream_disconnect": (c_int, c_handle),
    "stream_unref": (None, c_handle),
}


def load() -> ctypes.CDLL:
    """Raises OSError if it is not installed."""
    library = ctypes.CDLL("libpulse.so.0")
    for name, (result, *arguments) in _RESULT_AND_ARGUMENTS.items():
        function = getattr(library, f"pa_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def let_go(library: ctypes.CDLL, operation: int | None) -> None:
    """Leave an operation to finish by itself. None stands for one that was refused."""
    if operation:
        library.pa_operation_unref(operation)
