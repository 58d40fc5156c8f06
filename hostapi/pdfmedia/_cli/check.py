"""`pdfmedia check`."""

import contextlib
import math
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import click

import pdfmedia

from .. import Consent, printable
from . import common
from .choices import Choices, with_choices
from .findings import Checker, Finding, Item
from .rehearsal import Outcome, RehearsalHost

_Entry = tuple[int | None, Item | None, Finding]
"""A finding with its page and its clip."""


@click.command()
@common.document_options
@common.json_option
@with_choices
def check(file: str, password: str, as_json: bool, choices: Choices) -> int:
    """Rehearse a talk: decode every clip, and say what would go wrong."""
    # A window harms no one here, so only the network is refused.
    asked = {consent.value: "ask" for consent in Consent if consent not in choices.allow}
    policy = choices.policy(prepare_ahead=False, ask=lambda each: each.consent is not Consent.NETWORK, **asked)
    with (
        pdfmedia.open(file, password=password, host=RehearsalHost(), policy=policy) as document,
        _progress_bar() as show,
    ):
        checker = Checker(document, Path(os.path.abspath(file)).parent)
        tried = checker.in_order()
        for done, item in enumerate(tried):

            def progress(share: float, done: int = done, item: Item = item) -> None:
                show(f"{_page(item.media.page)}, {_label(item)}", (done + share) / len(tried))

            progress(0)
            checker.rehearse(item, progress)
        show("Scripts", 1)
        entries: list[_Entry] = [
            (item.media.page, item, each) for item in checker.items for each in item.findings
        ]
        entries += ((page, None, each) for page, each in (*checker.of_scripts(), *checker.of_other_consents()))
    entries.sort(key=lambda entry: entry[0] or 0)
    if as_json:
        common.print_json(
            {"media": list(map(_item_json, checker.items)), "findings": list(map(_entry_json, entries))}
        )
    else:
        _print(entries)
        click.echo(_summary(checker.items) or f"{printable(document.name)} holds no video or sound.")
    return common.FAILED if any(finding.is_error for _, _, finding in entries) else 0


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives a function that takes what is being done, and the share of all that is done."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress

    columns = progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn()
    words = progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(*columns, words, console=common.console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda doing, share: bar.update(task, description=doing, completed=min(share, 0.99))


def _page(page: int | None) -> str:
    return f"Page {page}" if page else "Document"


def _label(item: Item) -> str:
    return f"item {item.number}" + (f" '{printable(item.media.name, 60)}'" if item.media.name else "")


def _print(entries: list[_Entry]) -> None:
    from rich.text import Text
    from rich.tree import Tree

    pages: defaultdict[int | None, list[_Entry]] = defaultdict(list)
    for entry in entries:
        pages[entry[0]].append(entry)
    console = common.console()
    for page, own in pages.items():
        tree = Tree(Text(_page(page), "bold"))
        for _, item, finding in own:
            level = ("Error", "red") if finding.is_error else ("Warning", "yellow")
            which = f", {_label(item)}: " if item else ": "
            cure = printable(f" {finding.cure}".rstrip()), "cyan"
            tree.add(Text.assemble(level, which, printable(finding.message), cure))
        console.print(tree)


def _summary(items: list[Item]) -> str:
    verdicts = [each.plays for each in items]
    parts = [f"{verdicts.count(True)} of {len(items)} played to the end."] if items else []
    parts += [f"{verdicts.count(False)} would not."] * (False in verdicts)
    parts += [f"{verdicts.count(None)} could not be tried."] * (None in verdicts)
    return " ".join(parts)


def _item_json(item: Item) -> dict[str, object]:
    media, outcome = item.media, item.outcome or Outcome()
    return {
        "item": item.number,
        "page": media.page,
        "kind": media.kind,
        "name": media.name,
        "plays": item.plays,
        "seconds": _figure(outcome.span.end - outcome.span.begin if item.outcome else None),
        "start": _figure(outcome.start),
        "speed": _figure(outcome.speed),
    }


def _figure(value: float | None) -> float | None:
    return None if value is None or value == math.inf else round(value, 3)


def _entry_json(entry: _Entry) -> dict[str, object]:
    page, item, finding = entry
    return {
        "page": page,
        "item": item and item.number,
        "level": "error" if finding.is_error else "warning",
        "topic": finding.topic,
        "message": finding.message,
        "cure": finding.cure,
    }
