"""Writes the table of abilities into plugins.md. Run: python docs/abilities.py"""

import re
from pathlib import Path

from pdfmedia import Ability, Host, Plugins
from pdfmedia.plugin import Output, Player

PAGE = Path(__file__).with_name("plugins.md")
BUNDLED = ("builtin", "vlc", "ffplay", "system-audio", "form-xobject")


def cell(player: Player, ability: Ability) -> str:
    from_surface = player.output is Output.FRAMES and ability in Host.abilities | {Ability.HIDDEN}
    return "Yes" if ability in player.abilities else "Surface" if from_surface else "No"


def page() -> str:
    players = [status.player for status in Plugins(allow=BUNDLED).players()]
    rows = [["Ability", *(f"`{player.id}`" for player in players)], ["---"] * (len(players) + 1)]
    rows += ([f"`{ability}`", *(cell(player, ability) for player in players)] for ability in Ability)
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    return re.sub(r"(?s)(?<=<!-- abilities -->\n).*(?=<!-- /abilities -->)", table, PAGE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
