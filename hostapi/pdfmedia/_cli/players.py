"""`pdfmedia players`."""

import click

from .. import PlayerStatus, Plugins, printable
from . import common


@click.command()
@common.json_option
def players(as_json: bool) -> None:
    """List each player with its version and isolation, or why it cannot be used."""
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
                "separate_process": each.protection.separate,
                "confinement": list(each.protection.measures),
                "isolation_shortfall": each.protection.shortfall or None,
            }
            for each in statuses
        ]
        common.print_json({"players": entries, "set_aside": plugins.set_aside})
        return
    from rich.table import Table
    from rich.text import Text

    table = Table("Player", "Software name", "Isolation", "Version, or what is wrong", box=None, pad_edge=False)
    for each in statuses:
        state = (
            Text(each.version, "green") if each.version else Text(f"{each.problem} {each.cure}".strip(), "red")
        )
        table.add_row(each.player.id, each.player.name, _isolation(each), state)
    for name, reason in plugins.set_aside.items():
        table.add_row(printable(name), "", "", Text(f"This plugin was set aside. {reason}", "red"))
    common.console().print(table)
    for shortfall in dict.fromkeys(each.protection.shortfall for each in statuses if each.protection.shortfall):
        common.console().print(Text(f"Isolation is incomplete. {shortfall}", "yellow"))


def _isolation(status: PlayerStatus) -> str:
    protection = status.protection
    if status.version is None:
        return ""
    return " + ".join(protection.measures) or ("own process" if protection.separate else "none")
