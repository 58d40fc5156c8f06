"""`pdfmedia players`."""

import click

from .. import Plugins, printable
from . import common


@click.command()
@common.json_option
def players(as_json: bool) -> None:
    """List each player with its version, or why it cannot be used."""
    plugins = Plugins()
    statuses = plugins.players()
    if as_json:
        entries = [
            {
                "id": each.player.id,
                "name": each.player.name,
                "usable": each.version is not None,
                "version": each.version,
                "problem": each.problem or None,
                "cure": each.cure or None,
                "content_types": sorted(each.player.content_types),
                "abilities": sorted(each.player.abilities),
                "output": each.player.output.value,
                "needs_file": bool(each.player.needs_file),
            }
            for each in statuses
        ]
        common.print_json({"players": entries, "set_aside": plugins.set_aside})
        return
    from rich.table import Table
    from rich.text import Text

    table = Table("Player", "Software name", "Version, or what is wrong", box=None, pad_edge=False)
    for each in statuses:
        state = (
            Text(each.version, "green") if each.version else Text(f"{each.problem} {each.cure}".strip(), "red")
        )
        table.add_row(each.player.id, each.player.name, state)
    for name, reason in plugins.set_aside.items():
        table.add_row(printable(name), "", Text(f"This plugin was set aside. {reason}", "red"))
    common.console().print(table)
