"""Telling that the confinement caused an exception, and what it denied."""

import errno
import os
import re
import sys
import traceback

from .._base.log import explain

_BY_MODULE = {
    "subprocess": "starting a program",
    "multiprocessing": "starting a process",
    "socket": "using the network or a local socket",
    "tempfile": "making a temporary file",
}
"""What an error that arose in one of these modules of Python's was about."""
_LIBRARY = re.compile(r"(\S+): cannot open shared object file: Permission denied")
_DEEPEST = 8

in_force = False
"""Whether this process is confined."""


def explain_with_denial(error: BaseException | str) -> str:
    """As `explain`, with a sentence more if the confinement caused it."""
    return f"{explain(error)} {denial(error)}".rstrip()


def denial(error: BaseException | str | None) -> str:
    """A sentence on what the confinement denied, if that led to the error."""
    for _ in range(_DEEPEST):
        if not (in_force and isinstance(error, BaseException)):
            break
        if denied := _denied(error):
            return f"The worker's confinement denied {denied}."
        error = error.__cause__ or error.__context__
    return ""


def _denied(error: BaseException) -> str:
    """A confined process may still ask whether a path exists, and whether its user could read it."""
    if isinstance(error, ModuleNotFoundError):
        stems = [os.path.join(folder, *(error.name or "").split(".")) for folder in sys.path]
        found = [
            path for stem in stems for path in (f"{stem}.py", f"{stem}/__init__.py") if os.path.isfile(path)
        ]
        return f"access to {found[0]}" if found else ""
    if isinstance(error, ImportError | OSError) and (library := _LIBRARY.search(str(error))):
        return f"access to {library[1]}"
    if not isinstance(error, OSError):
        return ""
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
    known = next(filter(None, (_BY_MODULE.get(name.partition(".")[0]) for name in modules)), "")
    if known or error.errno not in (errno.EACCES, errno.EPERM, errno.ENOSYS):
        return known
    if not isinstance(path := error.filename, str | bytes):
        return "a system call"
    return "" if os.path.exists(path) and not os.access(path, os.R_OK) else f"access to {os.fsdecode(path)}"
