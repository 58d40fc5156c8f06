"""libVLC tells of missing sound only in its log."""

import ctypes
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_void_p
from typing import Any

from .facts import bind

_Log = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_void_p, c_char_p, c_void_p)


class Complaints:
    """Must live as long as the instance."""

    def __init__(self, instance: Any, notice: Callable[[str], None]) -> None:
        self._notice, self._told = notice, False
        self._callback = _Log(self._hear)
        bind("libvlc_log_set", None, c_void_p, _Log, c_void_p)(instance, self._callback, None)

    def _hear(self, _data: Any, _level: int, _context: Any, template: bytes, _arguments: Any) -> None:
        if template == b"failed to create audio output" and not self._told:
            self._told = True
            self._notice("There is no sound device, so the clip plays silently.")
