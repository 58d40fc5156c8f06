"""The `pdfmedia` command."""

import importlib
import io
import os
import signal
import sys
from typing import NoReturn

import click

from pdfmedia_core.errors import PasswordError, PdfMediaError, SystemFileError
from pdfmedia_core.text import printable

from .common import FAILED, INTERRUPTED, USAGE, say
from .output import prepare_output

_COMMANDS = ("play", "view", "check", "inspect", "extract", "layers", "players")


class _Commands(click.Group):
    """Imports only the command that runs."""

    def list_commands(self, context: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return getattr(importlib.import_module(f"{__name__}.{name}"), name) if name in _COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pdfmedia")
def pdfmedia() -> None:
    """Play the video and sound in a PDF, or learn why they cannot play.

    Exit status: 0 done, 1 the file or playback failed, 2 wrong usage, 3 nothing can play.
    """


def main() -> NoReturn:
    prepare_output()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.exit(_run())


def _run() -> int:
    try:
        # On Windows, click would expand variables and patterns in every argument, passwords included.
        status = pdfmedia.main(prog_name="pdfmedia", standalone_mode=False, windows_expand_args=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show(text := io.StringIO())
        click.echo("\n".join(map(printable, text.getvalue().rstrip().split("\n"))), err=True)
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except PdfMediaError as error:
        say(f"{error} Give it with --password." if isinstance(error, PasswordError) else str(error))
        return USAGE if isinstance(error, SystemFileError) else FAILED
    except Exception as error:
        if os.environ.get("PDFMEDIA_DEBUG"):
            raise
        say(f"Unexpected {type(error).__name__}: {error}. Set PDFMEDIA_DEBUG=1 for the details to report.")
        return FAILED
    return status or 0
