"""The system calls that a confined process may make. Any other fails as if the kernel lacked it."""

import contextlib
import errno
import itertools
import os
import socket
import sys

from seccompy import Action, ArgCmp, CmpOp, Filter, FilterFlag

from .grants import Grants

assert sys.platform == "linux"

_ALWAYS = """
    futex read write readv writev pread64 preadv lseek close close_range dup dup2 dup3 pipe pipe2 eventfd2 flock
    poll ppoll select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait timerfd_create timerfd_settime
    recvfrom recvmsg sendto sendmsg getsockopt getsockname getpeername shutdown
    brk mmap munmap mremap mprotect madvise msync membarrier
    stat lstat fstat newfstatat statx fstatfs access faccessat faccessat2 readlink readlinkat getdents64 getcwd
    clock_gettime clock_getres clock_nanosleep nanosleep gettimeofday time times getrusage setitimer alarm pause
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigtimedwait rt_sigsuspend sigaltstack restart_syscall
    exit exit_group set_robust_list set_tid_address rseq arch_prctl getrandom uname sysinfo umask getcpu
    sched_yield sched_getaffinity sched_getparam sched_getscheduler
    sched_get_priority_min sched_get_priority_max
    getpid getppid gettid getuid geteuid getgid getegid getresuid getresgid getrlimit
"""
_FOR_DEVICES = "setsockopt memfd_create ftruncate fallocate mlock munlock"
_FOR_PROGRAMS = "execve statfs"
_FOR_SCREEN = "shmget shmat shmdt shmctl mincore"
"""X11 shares pictures through System V memory, and EGL tests with `mincore` whether a pointer is Wayland's."""
_REFUSED = """
    socket socketpair connect execve execveat fork vfork clone kill tgkill ptrace open openat fcntl prctl
    mkdir mkdirat unlink unlinkat rename renameat renameat2 chmod fchmod fchmodat truncate setrlimit
    setpriority prlimit64
"""
"""Where no rule allows these, they fail with an error that libraries expect."""
_PRETENDED = ("sched_setscheduler", "sched_setaffinity")
"""They could reach other processes, and a thread that asks for them does not start if they fail."""

_CLONE_THREAD = 0x10000
_GET_NOTIF_SIZES = 3
_SETTING_OWNER = (8, 15)
"""F_SETOWN and F_SETOWN_EX, by which a file signals another process."""
_THREAD_NAMES = (15, 16)
_PLAIN_IOCTLS = (0x541B, 0x5421, 0x5450, 0x5451)
"""FIONREAD, FIONBIO, FIONCLEX and FIOCLEX."""
_SOUND_IOCTLS, _GRAPHICS_IOCTLS = b"AUT", b"db"


def _is(index: int, value: int, mask: int = 0xFFFFFFFF) -> ArgCmp:
    """The kernel ignores the upper half of an `int` argument, so a rule must too."""
    return ArgCmp(index, CmpOp.MASKED_EQ, value, mask)


def install(grants: Grants, *, is_program: bool, brokered: bool) -> int | None:
    """Filter every thread. If `brokered`, each `connect` waits for whoever has the descriptor returned."""
    flags = FilterFlag.TSYNC | (FilterFlag.NEW_LISTENER | FilterFlag.TSYNC_ESRCH if brokered else 0)
    rules = Filter(Action.ERRNO | errno.ENOSYS, flags=flags)
    for name, index in (("sendto", 3), ("sendmsg", 2)):  # Fast Open connects without Landlock's knowledge.
        rules.errno(name, errno.EPERM, args=[_is(index, socket.MSG_FASTOPEN, socket.MSG_FASTOPEN)])
    names = [_ALWAYS, _FOR_DEVICES * (grants.sound or is_program), _FOR_PROGRAMS * is_program]
    for name in " ".join([*names, _FOR_SCREEN * grants.screen]).split():
        with contextlib.suppress(ValueError):  # Not every architecture has every call.
            rules.allow(name)
    _allow_within_limits(rules, grants)
    if brokered:
        rules.notify("connect")
        rules.allow("seccomp", args=[_is(0, _GET_NOTIF_SIZES)])
    elif grants.sound or grants.screen or grants.ports:
        rules.allow("connect")
    for name in _REFUSED.split():
        with contextlib.suppress(ValueError):
            rules.errno(name, errno.EPERM)
    for name in _PRETENDED:
        rules.errno(name, 0)
    rules.errno("ioctl", errno.ENOTTY)
    if listener := rules.load():
        with listener:
            return os.dup(listener.fileno())
    return None


def _allow_within_limits(rules: Filter, grants: Grants) -> None:
    """The first rule that matches a call decides."""
    for name, flags in (("open", 1), ("openat", 2)):
        with contextlib.suppress(ValueError):
            # Before Linux 6.2, Landlock lets a file that may be read be emptied.
            rules.errno(name, errno.EACCES, args=[_is(flags, os.O_TRUNC, os.O_TRUNC | os.O_ACCMODE)])
            rules.allow(name)
    rules.allow("clone", args=[_is(0, _CLONE_THREAD, _CLONE_THREAD)])
    rules.allow("prlimit64", args={0: 0, 2: 0})
    for name in ("kill", "tgkill"):
        rules.allow(name, args=[_is(0, os.getpid())])
    for command in _SETTING_OWNER:
        rules.errno("fcntl", errno.EPERM, args=[_is(1, command)])
    rules.allow("fcntl")
    for option in _THREAD_NAMES:
        rules.allow("prctl", args=[_is(0, option)])
    for request in _PLAIN_IOCTLS:
        rules.allow("ioctl", args=[_is(1, request)])
    for family in _SOUND_IOCTLS * grants.sound + _GRAPHICS_IOCTLS * grants.screen:
        rules.allow("ioctl", args=[_is(1, family << 8, 0xFF00)])
    stream = _is(1, socket.SOCK_STREAM, 0xF)  # A datagram socket can send anywhere without connecting.
    rules.allow("socketpair", args=[_is(0, socket.AF_UNIX), stream])
    if grants.sound or grants.screen:
        rules.allow("socket", args=[_is(0, socket.AF_UNIX), stream])
    if grants.ports and grants.sound:  # libpulse passes even an address in numbers to a resolver's thread.
        rules.allow("socketpair", args=[_is(0, socket.AF_UNIX)])
    if grants.ports:
        for domain, protocol in itertools.product((socket.AF_INET, socket.AF_INET6), (0, socket.IPPROTO_TCP)):
            rules.allow("socket", args=[_is(0, domain), stream, _is(2, protocol)])
