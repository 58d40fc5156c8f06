"""`pdfmedia extract`."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

import click

import pdfmedia

from .. import printable
from . import common

_LONG_WORK_SECONDS = 0.5


@click.command()
@common.document_options
@click.option(
    "-o", "--output", "folder", required=True, metavar="FOLDER", help="Where to write. It is made if need be."
)
@common.json_option
def extract(file: str, password: str, folder: str, as_json: bool) -> int:
    """Write embedded files and media as they are, and sound objects as WAV."""
    with pdfmedia.open(file, password=password) as document, _progress_bar() as progress:
        results = document.extract(folder, progress)
    if as_json:
        files = [
            {
                "name": each.name,
                "path": each.path and str(each.path),
                "size": each.size,
                "warnings": list(map(common.reason_json, each.warnings)),
                "error": each.error,
            }
            for each in results
        ]
        common.print_json({"files": files})
    elif not results:
        click.echo(f"{printable(document.name)} holds no embedded file or sound.")
    for each in results:
        if each.path and not as_json:
            click.echo(printable(str(each.path)))
        for problem in [each.error] if each.error else () if as_json else each.warnings:
            common.say(f"{printable(each.name, 100)}: {problem}")
    return common.FAILED if any(each.error for each in results) else 0


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress

    name_column = progress.TextColumn("{task.description}", markup=False)
    columns = name_column, progress.BarColumn(), progress.DownloadColumn(), progress.TransferSpeedColumn()
    bar = progress.Progress(*columns, console=common.console(stderr=True), transient=True)
    began = time.monotonic()
    tasks: dict[tuple[str, int | None], progress.TaskID] = {}

    def report(name: str, written: int, size: int | None) -> None:
        if time.monotonic() - began < _LONG_WORK_SECONDS:
            return
        if (name, size) not in tasks:
            while tasks:
                bar.remove_task(tasks.popitem()[1])
            tasks[name, size] = bar.add_task(printable(name, 40), total=size)
            bar.start()
        bar.update(tasks[name, size], completed=written)

    try:
        yield report
    finally:
        bar.stop()
