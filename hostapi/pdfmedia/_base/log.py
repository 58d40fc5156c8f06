"""The log, and an exception as a sentence."""

import logging

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.text import printable

log = logging.getLogger("pdfmedia")
log.addHandler(logging.NullHandler())


def explain(error: BaseException | str) -> str:
    """One sentence on what went wrong. The traceback of an unexpected exception goes to the log."""
    if isinstance(error, str | PdfMediaError):
        return printable(str(error), 600)
    log.debug("Unexpected exception", exc_info=error)
    return printable(f"It raised {type(error).__name__}: {error}".rstrip(": ."), 600) + "."
