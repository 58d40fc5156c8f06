"""Making a system call on each of this process's other threads, on Linux.

Before its ABI 8, Landlock confines only the thread that asks, so a thread that a library started as it loaded
would stay free. As glibc does for `setuid`, we send each thread a signal that it cannot block, whose handler
makes the call. Python cannot run safely in such a handler, so that is a few machine instructions.
"""

import ctypes
import mmap
import os
import signal
import struct
import sys
import time
from typing import NamedTuple

assert sys.platform == "linux"


class _Machine(NamedTuple):
    prctl: int
    rt_sigaction: int
    tgkill: int
    handler: str
    """Code that makes the call that a `_Call` describes. The `_Call`'s address comes after it."""


_X86_64 = (
    "4c8b0d1a000000"  # mov r9, [the address after this code]
    "498b01 498b7908 498b7110"  # mov rax, [r9]; mov rdi, [r9 + 8]; mov rsi, [r9 + 16]
    "31d2 4531d2 4531c0"  # xor edx, edx; xor r10d, r10d; xor r8d, r8d
    "0f05 49894118 c3"  # syscall; mov [r9 + 24], rax; ret
)
_AARCH64 = (
    "49010058"  # ldr x9, the address after this code
    "280140a9 210940f9"  # ldp x8, x0, [x9]; ldr x1, [x9, 16]
    "020080d2 030080d2 040080d2"  # mov x2, 0; mov x3, 0; mov x4, 0
    "010000d4 200d00f9 c0035fd6 1f2003d5"  # svc 0; str x0, [x9, 24]; ret; nop
)
_MACHINES = {"x86_64": _Machine(157, 13, 234, _X86_64), "aarch64": _Machine(167, 134, 131, _AARCH64)}
_LANDLOCK_RESTRICT_SELF, _PR_SET_NO_NEW_PRIVS = 446, 38
_SIGNAL = 33
"""The C library keeps it for itself, and so lets no thread block it."""
_PENDING = 1
_PATIENCE = 5.0

_Call = ctypes.c_long * 4
"""A system call's number, its two arguments, and its result."""
_call = _Call()
_libc = ctypes.CDLL(None, use_errno=True)
_libc.mmap.restype = ctypes.c_long


def restrict_other_threads(ruleset: int) -> None:
    """Have each other thread enforce this Landlock ruleset. Raises OSError if one cannot be made to."""
    done = {os.getpid()}
    if _threads() == done:
        return
    if (machine := _MACHINES.get(os.uname().machine)) is None or sys.maxsize < 1 << 32:
        raise OSError("Threads cannot be confined on this kind of processor.")
    previous = _install_handler(machine)
    while threads := _threads() - done:  # One that is still free may start another.
        for thread in threads:
            _call_on(thread, machine, machine.prctl, _PR_SET_NO_NEW_PRIVS, 1)
            _call_on(thread, machine, _LANDLOCK_RESTRICT_SELF, ruleset, 0)
        done |= threads
    _swap_action(machine, _SIGNAL, previous)


def _threads() -> set[int]:
    return set(map(int, os.listdir("/proc/self/task")))


def _install_handler(machine: _Machine) -> bytes:
    """Returns the action that it replaces. The handler stays in memory, since a thread may still be in it."""
    with open(os.memfd_create("pdfmedia-handler"), "wb", buffering=0) as file:
        file.write(bytes.fromhex(machine.handler) + struct.pack("Q", ctypes.addressof(_call)))
        access = mmap.PROT_READ | mmap.PROT_EXEC
        handler = _checked(_libc.mmap(*_longs(0, mmap.PAGESIZE, access, mmap.MAP_PRIVATE, file.fileno(), 0)))
    # The C library refuses to set its own signal's action, so we copy the one that it makes for another.
    borrowed = _swap_action(machine, signal.SIGUSR2, None)
    _libc.signal(*_longs(signal.SIGUSR2, handler))
    return _swap_action(machine, _SIGNAL, _swap_action(machine, signal.SIGUSR2, borrowed))


def _swap_action(machine: _Machine, number: int, action: bytes | None) -> bytes:
    previous = ctypes.create_string_buffer(64)
    _checked(_libc.syscall(*_longs(machine.rt_sigaction, number), action, previous, *_longs(8)))
    return previous.raw


def _call_on(thread: int, machine: _Machine, *call: int) -> None:
    def send(number: int) -> bool:
        return bool(_libc.syscall(*_longs(machine.tgkill, os.getpid(), thread, number)) == 0)

    _call[:] = [*call, _PENDING]
    end = time.monotonic() + _PATIENCE
    send(_SIGNAL)
    while _call[3] == _PENDING and time.monotonic() < end:
        if not send(0) and thread not in _threads():
            return
        time.sleep(0.0001)
    if _call[3]:
        raise OSError("A thread could not be confined.")


def _longs(*values: int) -> list[ctypes.c_long]:
    return list(map(ctypes.c_long, values))


def _checked(result: int) -> int:
    if result == -1:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result
