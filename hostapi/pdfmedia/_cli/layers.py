"""`pdfmedia layers`."""

import contextlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

import pdfmedia

from .. import LayerNode, Layers, printable
from . import common

if TYPE_CHECKING:
    from rich.tree import Tree

_PIXELS_A_POINT = 2


@click.command()
@common.document_options
@common.json_option
@click.option("--config", metavar="NAME", help="Apply this alternate configuration.")
@click.option(
    "--zoom", type=common.Positive(), default=1.0, help="The magnification that usage sees. 1 is 100%."
)
@click.option("--language", metavar="TAG", help="The language that usage sees, in place of the system's.")
@click.option("--user", metavar="NAME", help="The individual's name that usage sees.")
@click.option("--user-title", "--title", metavar="TITLE", help="The user's title or position that usage sees.")
@click.option("--organisation", metavar="NAME", help="The user's organisation that usage sees.")
@click.option("--on", "turn_on", metavar="NAME", multiple=True, help="Turn on the layers of this name.")
@click.option("--off", "turn_off", metavar="NAME", multiple=True, help="Turn off the layers of this name.")
@click.option(
    "--event",
    type=click.Choice(["view", "print", "export", "none"]),
    default="view",
    help="Which usage applies.",
)
@click.option(
    "--render", "page", metavar="PAGE", type=click.IntRange(1), help="Draw this page, at 144 pixels an inch."
)
@click.option(
    "-o", "--output", metavar="PNG", type=click.Path(dir_okay=False, path_type=Path), help="Where to draw it."
)
def layers(
    file: str,
    password: str,
    as_json: bool,
    config: str | None,
    zoom: float,
    language: str | None,
    user: str | None,
    user_title: str | None,
    organisation: str | None,
    turn_on: tuple[str, ...],
    turn_off: tuple[str, ...],
    event: str,
    page: int | None,
    output: Path | None,
) -> None:
    """Show the optional content and its states, or draw a page under them."""
    if (page is None) != (output is None):
        raise click.UsageError("--render and -o go together.")
    if both := set(turn_on) & set(turn_off):
        raise click.UsageError(f"'{printable(min(both))}' is given to both --on and --off.")
    policy = pdfmedia.Policy(user=user, user_title=user_title, organisation=organisation)
    policy = replace(policy, language=language) if language else policy
    with pdfmedia.open(file, password=password, policy=policy) as document:
        if page and page > document.page_count:
            raise click.BadParameter(
                f"The document has only {document.page_count} pages.", param_hint="--render"
            )
        states = document.layers
        document.set_zoom(zoom)
        states.set_automatic(event != "none")
        if config is not None:
            states.apply(config)
        for names, on in ((turn_on, True), (turn_off, False)):
            for name in names:
                for layer in [each for each in states if each.name == name] or [states.find(name)]:
                    states.set(layer, on)
        with {"print": states.printing, "export": states.exporting}.get(event, contextlib.nullcontext)():
            if page and output:
                scale = min(_PIXELS_A_POINT, 8000 / max(document.page_size(page)))
                common.save_png(document.render_page(page, scale).to_image(), output)
            if as_json:
                common.print_json(_as_json(states))
            elif not len(states):
                click.echo(f"{printable(document.name)} has no layers.")
            else:
                common.console().print(_as_tree(states))


def _as_json(states: Layers) -> dict[str, object]:
    index = {layer: number for number, layer in enumerate(states)}

    def order(nodes: Iterable[LayerNode]) -> list[object]:
        return [
            {"label": n.label, "group": index[n.layer] if n.layer else None, "children": order(n.children)}
            for n in nodes
        ]

    groups = [
        {
            "name": each.name,
            "on": states.is_on(each),
            "locked": states.is_locked(each),
            "intents": sorted(each.intents),
        }
        for each in states
    ]
    return {
        "groups": groups,
        "order": order(states.tree()),
        "radio_groups": [[index[layer] for layer in group] for group in states.configuration.radio_groups],
        "configuration": states.configuration.name,
        "configurations": [each.name for each in states.configurations],
    }


def _as_tree(states: Layers) -> "Tree":
    from rich.text import Text
    from rich.tree import Tree

    unlisted = dict.fromkeys(states)
    radio = {layer for group in states.configuration.radio_groups for layer in group}

    def add(parent: Tree, nodes: Iterable[LayerNode]) -> None:
        for node in nodes:
            label = Text(printable(node.label, 200) or "(unnamed)", "" if node.layer else "italic")
            if layer := node.layer:
                unlisted.pop(layer, None)
                notes = " (locked)" * states.is_locked(layer) + " (radio)" * (layer in radio)
                label = Text.assemble(
                    ("[on]  ", "green") if states.is_on(layer) else ("[off] ", "red"), label, (notes, "dim")
                )
            add(parent.add(label), node.children)

    root = Tree(Text(printable(states.configuration.name, 200) or "Default configuration", "bold"))
    add(root, states.tree())
    if unlisted:
        add(
            root,
            [LayerNode("Not listed for readers", None, tuple(LayerNode(each.name, each) for each in unlisted))],
        )
    if others := [
        printable(each.name, 60)
        for each in states.configurations
        if each is not states.configuration and each.name
    ]:
        root.add(Text("Other configurations: " + ", ".join(others), "dim"))
    return root
