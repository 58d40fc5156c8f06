"""`pdfmedia inspect`."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

import pdfmedia

from .. import Decision, Media, Plan, Reason, printable
from ..files import stream_of
from . import common
from .choices import Choices, with_choices
from .common import reason_json

if TYPE_CHECKING:
    from rich.tree import Tree


@click.command()
@common.document_options
@common.json_option
@with_choices
@click.option(
    "--system", "system_file", metavar="FILE.json", help="Decide for the machine that this file describes."
)
def inspect(file: str, password: str, as_json: bool, choices: Choices, system_file: str | None) -> None:
    """List the media, and say what would play and why."""
    system = pdfmedia.load_system(system_file) if system_file else None
    language = {"language": system.language} if system else {}
    host = pdfmedia.Host()
    host.detached = True
    policy = choices.policy(**language)
    with pdfmedia.open(file, password=password, host=host, policy=policy) as document:
        media = document.media()
        if system:
            system = choices.laid_over(system)
        elif media:
            system = document.system()
        decided = [(each, document.decide(each, system)) for each in media]
    if as_json:
        common.print_json({"media": [_as_json(number, *pair) for number, pair in enumerate(decided, 1)]})
    elif not decided:
        click.echo(f"{printable(document.name)} holds no video or sound.")
    else:
        console = common.console()
        for number, pair in enumerate(decided, 1):
            console.print(_as_tree(number, *pair))
        click.echo(f"{sum(decision.viable for _, decision in decided)} of {len(decided)} can play.")


def _as_json(number: int, media: Media, decision: Decision) -> dict[str, object]:
    entry: dict[str, object] = {
        "item": number,
        "page": media.page,
        "kind": media.kind,
        "name": media.name,
        "rect": media.rect and [round(part, 3) for part in media.rect],
        "alternate_text": media.alternate_text,
        "stream": (reference := stream_of(decision.plan or media)) and reference[0],
        "viable": decision.viable,
        "reasons": list(map(reason_json, decision.reasons)),
        "warnings": list(map(reason_json, decision.warnings)),
    }
    if plan := decision.plan:
        entry |= {
            name: getattr(plan, name)
            for name in ("rendition", "player", "content_type", "volume", "autoplay", "rate")
        }
        entry |= {name: _seconds(getattr(plan, name)) for name in ("begin", "end", "duration", "repeat")}
        window = plan.window
        entry |= {"window": window.kind, "monitor": window.monitor, "window_rect": window.rect}
        entry |= {"fit": window.fit.name.lower(), "controller": window.controller}
    return entry


def _seconds(value: float | None) -> float | str | None:
    return None if value is None else "forever" if value == math.inf else round(value, 9)


def _as_tree(number: int, media: Media, decision: Decision) -> "Tree":
    from rich.text import Text
    from rich.tree import Tree

    def add(tree: Tree, reasons: Iterable[Reason], label: str, style: str) -> None:
        for reason in reasons:
            source = ", ".join(filter(None, (reason.clause, reason.where.strip())))
            tree.add(Text.assemble((label, style), printable(str(reason)), (printable(f" ({source})"), "dim")))

    heading = f"{number}. {f'Page {media.page}' if media.page else 'Document'}, {media.kind}" + _named(
        media.name
    )
    root = Tree(
        Text.assemble(
            (heading, "bold"), ": ", ("plays", "green") if decision.viable else ("cannot play", "red")
        )
    )
    parents = [root]
    for verdict in decision.verdicts:
        node = root
        if len(decision.verdicts) > 1:
            node = parents[verdict.depth].add(
                ("Selector" if verdict.is_selector else "Rendition") + _named(verdict.rendition)
            )
            parents[verdict.depth + 1 :] = [node]
        add(node, verdict.reasons, "Passed over: ", "red")
        add(node, verdict.warnings, "Warning: ", "yellow")
        if verdict.plans:
            add(node, verdict.plans[0].warnings, "Warning: ", "yellow")
            node.add(Text(_describe(verdict.plans[0]), "green"))
    if media.alternate_text and not decision.viable:
        root.add("Alternate text: " + printable(media.alternate_text, 500))
    return root


def _named(name: str | None) -> str:
    return f" '{printable(name, 100)}'" if name else ""


def _describe(plan: Plan) -> str:
    window = plan.window
    parts = [f"{plan.player} plays {plan.content_type or 'it'}"]
    parts.append(
        {"annotation": "in the annotation", "fullscreen": "full screen"}.get(
            window.kind, f"in a {window.kind} window"
        )
    )
    parts += [f"on monitor {window.monitor}"] if window.monitor is not None else []
    parts += (
        [f"from {plan.begin:g} s"] if plan.begin else ["from a frame or marker"] if plan.begin is None else []
    )
    parts += [f"to {plan.end:g} s"] if plan.end is not None else []
    parts += [f"at {plan.volume:g}% volume"] if plan.volume != 100 else []
    parts += [f"at a rate of {plan.rate:g}"] if plan.rate != 1 else []
    parts += (
        ["repeating forever" if plan.repeat == math.inf else f"{plan.repeat:g} times"]
        if plan.repeat != 1
        else []
    )
    parts += [] if plan.autoplay else ["starting paused"]
    return printable(", ".join([" ".join(parts[:2]), *parts[2:]])) + "."
