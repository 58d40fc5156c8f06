"""`pdfmedia view`."""

import click

import pdfmedia

from ..errors import DocumentError, UnavailableError
from . import common, screen
from .choices import Choices, with_choices
from .interrupt import interruption


@click.command()
@common.document_options
@click.option("--page", type=click.IntRange(1), help="Open at this page, whatever the document says.")
@with_choices
def view(file: str, password: str, page: int | None, choices: Choices) -> int:
    """Read the document, with its media playing in place."""
    with pdfmedia.open(file, password=password) as document:
        if not document.page_count:
            raise DocumentError("The document has no pages.")
        if page and page > document.page_count:
            raise click.BadParameter(f"The document has only {document.page_count}.", param_hint="--page")
    if not screen.has_screen():
        raise UnavailableError(
            "There is no screen to show the viewer on.", "`pdfmedia play --headless` needs none."
        )
    screen.application()
    from .._viewer.window import Viewer

    viewer = Viewer(
        lambda host, policy: pdfmedia.open(file, password=password, host=host, policy=policy),
        choices.policy(continue_across_overlays=True),
    )
    with interruption() as interrupted:
        viewer.show()
        viewer.open_at(page)
        viewer.document.host.run_until(lambda: interrupted.is_set() or not viewer.isVisible())
        viewer.close()
    return common.INTERRUPTED if interrupted.is_set() else 0
