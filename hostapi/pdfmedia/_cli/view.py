"""`pdfmedia view`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from .. import printable
from ..errors import UnavailableError
from . import common, screen
from .choices import Choices, with_choices
from .interrupt import interruption

if TYPE_CHECKING:
    from PySide6.QtGui import QScreen

_POLL_MILLISECONDS = 100


@click.command()
@click.argument("file", required=False)
@click.option("--password", default="", help="The user or owner password.")
@click.option("--page", type=click.IntRange(1), help="Open at this page, whatever the document says.")
@click.option("--present", is_flag=True, help="Start by presenting.")
@click.option(
    "--monitor", metavar="N", type=click.IntRange(1), help="Present on this monitor. 1 is the primary."
)
@click.option("--speaker", is_flag=True, help="Present, with the speaker's window on another monitor.")
@click.option(
    "--notes",
    type=click.Choice(["left", "right", "top", "bottom", "none"]),
    help="Which half of each page is your notes. By default, the right of a page as wide as two slides.",
)
@with_choices
def view(
    file: str | None,
    password: str,
    page: int | None,
    present: bool,
    monitor: int | None,
    speaker: bool,
    notes: str | None,
    choices: Choices,
) -> int:
    """Read or present the document, with its media playing in place. With no FILE, ask for one."""
    from .._viewer.origin import Origin

    origin = None if file is None else Origin(Path(file), password)
    if origin:
        with origin.open() as document:
            if page and page > document.page_count:
                raise click.BadParameter(f"The document has only {document.page_count}.", param_hint="--page")
    if not screen.has_screen():
        raise UnavailableError(
            "There is no screen to show the viewer on.", "`pdfmedia play --headless` needs none."
        )
    application = screen.application()
    from PySide6.QtCore import QTimer

    from .._viewer.identity import name_application
    from .._viewer.stage import choose_monitors
    from .._viewer.talk import ONE_MONITOR, TalkOptions
    from .._viewer.window import Viewer

    _check_monitor(monitor, application.screens())
    if speaker and not choose_monitors(monitor, speaker, "")[1]:
        common.say(ONE_MONITOR)
    name_application()
    policy = choices.policy(continue_across_overlays=True, keep_awake=True)
    viewer = Viewer(policy, TalkOptions(monitor, speaker, notes))
    with interruption() as interrupted:
        # Python sees a signal only while it runs, and `exit` ends the loop of a dialog too.
        watch = QTimer(interval=_POLL_MILLISECONDS)
        watch.timeout.connect(lambda: interrupted.is_set() and application.exit())
        watch.start()
        try:
            viewer.show()
            if origin:
                viewer.open(origin, page, present=present or speaker)
            else:
                viewer.offer_to_open(present=present or speaker)
            viewer.host.run_until(lambda: interrupted.is_set() or not viewer.isVisible())
        finally:
            viewer.close()
    return common.INTERRUPTED if interrupted.is_set() else 0


def _check_monitor(number: int | None, monitors: "list[QScreen]") -> None:
    if number and number > len(monitors):
        listed = ", ".join(f"{index} is {printable(each.name(), 40)}" for index, each in enumerate(monitors, 1))
        raise click.BadParameter(f"There is no monitor {number}: {listed}.", param_hint="--monitor")
