"""What the commands share: statuses, options and output."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.reasons import Reason
from pdfmedia_core.text import printable, quoted, without_logins

if TYPE_CHECKING:
    from PIL.Image import Image
    from rich.console import Console


Command = TypeVar("Command", bound=Callable[..., Any])

FAILED, USAGE, NOTHING_VIABLE, INTERRUPTED = 1, 2, 3, 130


class Positive(click.FloatRange):
    """A finite number above zero. click's own range lets nan through."""

    def __init__(self, *, zero: bool = False) -> None:
        super().__init__(0, min_open=not zero)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number: float = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


def document_options(command: Command) -> Command:
    command = click.option("--password", default="", help="The user or owner password.")(command)
    return click.argument("file")(command)


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def say(message: str) -> None:
    """A sentence on standard error."""
    click.echo(f"pdfmedia: {printable(message)}", err=True)


def print_json(value: object, indent: int | None = 2) -> None:
    """ASCII only, which also keeps a document's control characters from the terminal."""
    click.echo(json.dumps(_without_logins(value), indent=indent, allow_nan=False).replace("\x7f", "\\u007f"))


def _without_logins(value: object) -> object:
    if isinstance(value, dict):
        return {key: _without_logins(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_without_logins, value))
    return without_logins(value) if isinstance(value, str) else value


def reason_json(reason: Reason) -> dict[str, str]:
    return {key: value.strip() for key, value in reason._asdict().items() if value}


def save_png(image: "Image", path: Path) -> None:
    try:
        image.save(path, "PNG")
    except OSError as error:
        raise PdfMediaError(f"{quoted(str(path))} cannot be written: {error.strerror or error}.") from None


def console(*, stderr: bool = False) -> "Console":
    """A document's text is never taken for markup."""
    from rich.console import Console

    made = Console(markup=False, highlight=False, emoji=False, stderr=stderr)
    if not made.is_terminal:
        made.width = 400  # Whatever reads a pipe wants each sentence on one line.
    return made
