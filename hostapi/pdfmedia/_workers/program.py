"""Confining this process and then becoming another program, on Linux."""

import os
import signal
import sys
from typing import Any, NoReturn

from . import confine
from .grants import Grants
from .launch import for_another_program

assert sys.platform == "linux"


def main(files: list[str], command: list[str], grants: dict[str, Any], required: bool) -> NoReturn:
    """`files` are the program and its dynamic loader."""
    variables = for_another_program(os.environ)
    confinement = confine.Confinement(Grants(**grants), files)
    confinement.files([os.path.join(os.path.dirname(os.path.dirname(files[0])), "lib")])
    confinement.system_calls()
    if required and len(confinement.applied) < 2:
        sys.exit("The policy requires isolation, and the program cannot be confined.")
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execve(files[0], command, variables)
