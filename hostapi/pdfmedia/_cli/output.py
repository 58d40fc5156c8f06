"""Making standard output and standard error behave alike on every system."""

import errno
import io
import os
import sys
from typing import Any


class _WindowsPipe(io.FileIO):
    """Windows calls a write to a closed pipe an invalid argument."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, "The pipe is closed") from None
            raise


def prepare_output() -> None:
    """A character that cannot be written becomes `?`. Redirected output on Windows is UTF-8, so it has none."""
    for name in "stdout", "stderr":
        stream = getattr(sys, name)
        if not isinstance(stream, io.TextIOWrapper):
            continue
        stream.reconfigure(errors="replace")
        if sys.platform == "win32" and stream is getattr(sys, f"__{name}__") and not stream.isatty():
            encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
            pipe = io.BufferedWriter(_WindowsPipe(stream.fileno(), "w", closefd=False))
            setattr(sys, name, io.TextIOWrapper(pipe, encoding, "replace", line_buffering=name == "stderr"))
