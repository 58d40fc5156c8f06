"""Memory that the host makes, and that it shares with the workers to which it passes it."""

import ctypes
import mmap
import os
import sys
import weakref

Handle = int | str
"""A descriptor, or on Windows a name."""


class SharedMemory:
    """A block of bytes, zero at first. As an argument of a call, it arrives in the worker as the same bytes.

    A worker can write to it at any time, so what is read from it is untrusted. Its size never changes.
    It needs no closing: the memory lasts in each process for as long as `view` or a slice of it is kept there.
    """

    def __init__(self, size: int, handle: Handle | None = None) -> None:
        """Make a new block, or map the one that `handle` names. This object then owns the descriptor."""
        self.handle = _create(size) if handle is None else handle
        if isinstance(self.handle, int):
            weakref.finalize(self, os.close, self.handle).atexit = False
        self.view = _map(self.handle, size)
        """The bytes, which can be written. Keep this alone, and the descriptor is closed."""


def address_of(view: memoryview) -> int:
    """Where a view's first byte lies. `ctypes` itself tells that only of a view that can be written."""
    description = (ctypes.c_void_p * 16)()  # Room for a Py_buffer, which begins with the address.
    ctypes.pythonapi.PyObject_GetBuffer(ctypes.py_object(view), description, 0)
    address = int(description[0] or 0)
    ctypes.pythonapi.PyBuffer_Release(description)
    return address


def _create(size: int) -> Handle:
    name = f"pdfm{os.urandom(12).hex()}"
    if sys.platform == "win32":
        return name
    elif sys.platform == "linux":  # noqa: RET505
        import fcntl

        descriptor = os.memfd_create("pdfmedia", os.MFD_CLOEXEC | os.MFD_ALLOW_SEALING)
        os.ftruncate(descriptor, size)
        # Reading past the end of a file that the worker had shortened would kill the host.
        fcntl.fcntl(descriptor, fcntl.F_ADD_SEALS, fcntl.F_SEAL_SHRINK | fcntl.F_SEAL_GROW | fcntl.F_SEAL_SEAL)
        return descriptor
    else:
        import _posixshmem  # `multiprocessing.shared_memory` would start a process to track the name.

        descriptor: int = _posixshmem.shm_open(f"/{name}", os.O_CREAT | os.O_EXCL | os.O_RDWR, 0o600)
        _posixshmem.shm_unlink(f"/{name}")
        os.ftruncate(descriptor, size)
        return descriptor


def _map(handle: Handle, size: int) -> memoryview:
    """Before Python 3.13, `mmap.mmap` would keep a descriptor open for as long as the memory is kept."""
    if sys.platform == "win32":
        return memoryview(mmap.mmap(-1, size, tagname=str(handle)))
    libc = ctypes.CDLL(None, use_errno=True)
    libc.mmap.restype = ctypes.c_ssize_t
    libc.mmap.argtypes = ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long
    libc.munmap.argtypes = ctypes.c_void_p, ctypes.c_size_t
    address = libc.mmap(None, size, mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_SHARED, handle, 0)
    if address == -1:
        raise MemoryError(os.strerror(ctypes.get_errno()))
    memory = (ctypes.c_char * size).from_address(address)
    weakref.finalize(memory, libc.munmap, address, size).atexit = False
    return memoryview(memory).cast("B")
