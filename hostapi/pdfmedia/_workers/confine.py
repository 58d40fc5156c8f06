"""Confining this process on Linux: Landlock for files, seccomp for system calls, and a cap on memory."""

import contextlib
import ctypes
import importlib
import operator
import os
import resource
import signal
import sys
from collections.abc import Iterable, Sequence
from functools import reduce

from . import readable
from .grants import Grants

assert sys.platform == "linux"

_PR_SET_PDEATHSIG = 1
_ADDRESSES_ONLY = 3 << 30
"""Room beyond the cap for libraries, shared frames, and what allocators reserve and never use."""
_LARGEST_MEMORY_FILE = 128 << 20
"""libpulse makes one of 64 MB."""
_FILE_RIGHTS = """
    EXECUTE WRITE_FILE READ_FILE READ_DIR REMOVE_DIR REMOVE_FILE REFER TRUNCATE IOCTL_DEV
    MAKE_CHAR MAKE_DIR MAKE_REG MAKE_SOCK MAKE_FIFO MAKE_BLOCK MAKE_SYM
"""
"""What Landlock denies unless a rule allows it. We name each, since a later kernel adds more."""
_ALL_THREADS_ABI = 8


def end_with(parent: int) -> None:
    """Have the kernel kill this process when the thread that started it ends, even if it is stopped."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(0)


def cap_memory(pid: int, size: int) -> int | None:
    """Set a confined worker's cap from outside, within the one that it has set for itself. Returns the cap."""
    with contextlib.suppress(OSError, ValueError):
        for kind, wanted in ((resource.RLIMIT_AS, size + _ADDRESSES_ONLY), (resource.RLIMIT_DATA, size)):
            most = resource.prlimit(pid, kind)[1]
            resource.prlimit(pid, kind, (cap := min(wanted, most), most))
        return cap
    return None


def available() -> list[str]:
    """The measures that this kernel and these libraries offer."""
    found = []
    with contextlib.suppress(ImportError, OSError):
        import landlockpy

        found += ["landlock"] * landlockpy.supported()
    with contextlib.suppress(ImportError, OSError):
        import seccompy

        found += ["seccomp"] * bool(seccompy.supported() and seccompy.arch())
    return found


class Confinement:
    """`applied` names the measures that took hold. `program` lists files that it goes on to execute."""

    def __init__(self, grants: Grants, program: Sequence[str] = ()) -> None:
        self._grants, self._program = grants, program
        self.applied: list[str] = []

    def files(self, code: Iterable[str]) -> None:
        """Apply Landlock to every thread. `code` lists what may be read beyond the grants."""
        available()  # Each library's first call runs a program to find libc, which Landlock forbids.
        with contextlib.suppress(ImportError):
            importlib.import_module(f"{__package__}.system_calls")  # A program may not read our code.
        with contextlib.suppress(ImportError, OSError):
            self._landlock([*code, *readable.granted(self._grants)])
            self.applied.append("landlock")

    def system_calls(self) -> int | None:
        """For a worker with sound, returns the descriptor on which its attempts to connect arrive."""
        self._limit()
        with contextlib.suppress(ImportError, OSError):
            from .system_calls import install

            is_program = bool(self._program)
            brokered = self._grants.sound and not is_program
            try:
                listener = install(self._grants, is_program=is_program, brokered=brokered)
            except OSError:
                # A process can have one listener, and WSL and some containers have taken it. What is left of
                # the filter lets a worker reach any named socket, so it does not count.
                return install(self._grants, is_program=is_program, brokered=False)
            self.applied.append("seccomp")
            return listener
        return None

    def _limit(self) -> None:
        limits = {
            resource.RLIMIT_DATA: self._grants.memory,
            resource.RLIMIT_FSIZE: _LARGEST_MEMORY_FILE,
            resource.RLIMIT_NOFILE: 1024,
            resource.RLIMIT_CORE: 0,
        }
        if not self._grants.screen:  # Graphics drivers reserve many gigabytes of addresses.
            limits[resource.RLIMIT_AS] = self._grants.memory + _ADDRESSES_ONLY
        for kind, wanted in limits.items():
            most = min(each for each in (wanted, *resource.getrlimit(kind)) if each != resource.RLIM_INFINITY)
            resource.setrlimit(kind, (most, most))

    def _landlock(self, paths: list[str]) -> None:
        from landlockpy import AccessFS, AccessNet, RestrictFlag, Ruleset, Scope

        from .all_threads import restrict_other_threads

        grants = self._grants
        read = AccessFS.READ_FILE | AccessFS.READ_DIR
        device = read | AccessFS.WRITE_FILE | AccessFS.IOCTL_DEV
        rules = [(path, read) for path in paths] + [(os.devnull, device | AccessFS.TRUNCATE)]
        rules += [("/dev/snd", device)] * grants.sound + [("/dev/dri", device)] * grants.screen
        rules += [(path, read | AccessFS.EXECUTE) for path in self._program]
        # X11 listens on an abstract socket.
        scoped = Scope.SIGNAL if grants.screen else Scope.SIGNAL | Scope.ABSTRACT_UNIX_SOCKET
        files = reduce(operator.or_, (AccessFS[name] for name in _FILE_RIGHTS.split()))
        network = AccessNet.BIND_TCP | AccessNet.CONNECT_TCP
        with Ruleset(handled_fs=files, handled_net=network, scoped=scoped) as ruleset:
            for path, access in rules:
                with contextlib.suppress(OSError):
                    ruleset.allow_path(path, access if os.path.isdir(path) else access & ~AccessFS.READ_DIR)
            for port in grants.ports:
                ruleset.allow_port(port, AccessNet.CONNECT_TCP)
            try:
                if ruleset.abi_version < _ALL_THREADS_ABI:
                    restrict_other_threads(ruleset.fileno())
            finally:
                ruleset.restrict(RestrictFlag.TSYNC)
