"""A player's subprocess that cannot outlive us, and that can be confined."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ..._base.log import log
from ..._workers.grants import Grants, Isolation, for_program
from ..._workers.launch import NO_CONSOLE, Guard, for_another_program, is_frozen, python_command
from ..._workers.worker import Protection


class ChildProcess:
    """Starts a program with no shell and no console. `options` go to `subprocess.Popen`, which is `process`.

    With `grants`, on Linux, it is confined to them as far as `isolation` asks. It then sees only the few
    variables that they need, and those of `env` that differ from ours.
    """

    def __init__(
        self,
        command: Sequence[str],
        *,
        grants: Grants | None = None,
        isolation: Isolation = "prefer",
        **options: Any,
    ) -> None:
        if (
            grants
            and isolation != "none"
            and sys.platform == "linux"
            and (files := _confinable(command[0], isolation))
        ):
            given = options.get("env") or {}
            own = {name: value for name, value in given.items() if os.environ.get(name) != value}
            grants, variables = for_program(grants)
            options["env"] = variables | own
            command = python_command(
                "program",
                files=files,
                command=list(command),
                grants=asdict(grants),
                required=isolation == "require",
            )
        elif is_frozen():
            options["env"] = for_another_program(os.environ if options.get("env") is None else options["env"])
        quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.process: subprocess.Popen[Any] = subprocess.Popen(list(command), **(NO_CONSOLE | quiet | options))
        """The running program."""
        self._guard = Guard(self.process.pid)

    def close(self) -> None:
        """Kill the program and wait for it. Its pipes stay open for whoever reads them."""
        self.process.kill()
        self._guard.close()
        self.process.wait()


def _confinable(program: str, isolation: Isolation) -> list[str]:
    """The files that are executed to run it, or none if it cannot be confined."""
    protection, files = Protection.expected(), _executables(program)
    if protection.separate and not files:
        protection = Protection(True, (), f"{program} is not a plain executable, so it cannot be confined.")
        log.warning("%s", protection.notice)
    if isolation == "require":
        protection.require()
    return files if protection.separate else []


def _executables(program: str) -> list[str]:
    """A script or a snap has to start other programs."""
    path = os.path.realpath(shutil.which(program) or program)
    try:
        with open(path, "rb") as file:
            head = file.read(4096)
    except OSError:
        return []
    if not head.startswith(b"\x7fELF") or os.path.basename(path) == "snap":
        return []
    return [path, *map(os.fsdecode, re.findall(rb"/[\w/.+-]*/ld[\w.+-]*\.so[\d.]*", head)[:1])]
