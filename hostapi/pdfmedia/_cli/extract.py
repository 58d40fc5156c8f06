"""`pdfmedia extract`."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from datetime import datetime

import click

import pdfmedia

from .. import printable
from ..files import CollectionValue, EmbeddedFile, FileEntry, FileSpec
from . import common

_LONG_WORK_SECONDS = 0.5


@click.command()
@common.document_options
@click.option("-o", "--output", "folder", metavar="FOLDER", help="Where to write. It is made if need be.")
@click.option("--list", "listing", is_flag=True, help="List the files, and write nothing.")
@common.json_option
def extract(file: str, password: str, folder: str | None, listing: bool, as_json: bool) -> int:
    """Write embedded files and media as they are, and sound objects as WAV."""
    if listing == (folder is not None):
        raise click.UsageError("Give either -o FOLDER or --list.")
    with pdfmedia.open(file, password=password) as document, _progress_bar() as progress:
        if folder is None:
            _list(document, as_json)
            return 0
        results = document.extract(folder, progress)
    if as_json:
        files = [
            {
                "name": each.name,
                "path": each.path and str(each.path),
                "size": each.size,
                "warnings": list(map(common.reason_json, each.warnings)),
                "error": each.error,
                "stream": each.stream and each.stream[0],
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


def _list(document: pdfmedia.Document, as_json: bool) -> None:
    entries = document.files()
    if as_json:
        common.print_json({"files": list(map(_entry_json, entries))})
        return
    if not entries:
        click.echo(f"{printable(document.name)} holds no files.")
    for entry in entries:
        spec = entry.spec
        size = f" ({spec.file.size:,} bytes)" if spec.file and spec.file.size is not None else ""
        path = "/".join((*entry.folder, spec.name or "Unnamed"))
        click.echo(printable(path, 1000) + (size if spec.file else " (not embedded)"))
        details = [("Description", spec.description), *((label, str(value)) for label, value in entry.fields)]
        details.append(("Related", ", ".join(name for name, _ in _related(spec))))
        for label, text in dict.fromkeys(details):
            if text not in ("", spec.name):
                click.echo(f"    {printable(label, 100)}: {printable(' '.join(text.split()), 1000)}")


def _entry_json(entry: FileEntry) -> dict[str, object]:
    spec, file = entry.spec, entry.spec.file
    return {
        "name": spec.name,
        "description": spec.description,
        "folder": entry.folder,
        "fields": {label: _field_json(value) for label, value in entry.fields},
        "stream": file and file.reference[0],
        "size": file and file.size,
        "related": [{"name": name, "stream": each.reference[0]} for name, each in _related(spec)],
        "uses": [{"kind": use.kind, "page": use.page} for use in entry.uses],
    }


def _field_json(field: CollectionValue) -> str | float | None:
    value = field.value.isoformat() if isinstance(field.value, datetime) else field.value
    return f"{field.prefix}{'' if value is None else value}" if field.prefix else value


def _related(spec: FileSpec) -> list[tuple[str, EmbeddedFile]]:
    return list(dict.fromkeys(pair for files in spec.related.values() for pair in files))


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
