"""The one reason, out of many, that a person should read first."""

from collections.abc import Sequence

from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.players import OTHER_TYPES


def summarise(reasons: Sequence[Reason]) -> str:
    """The one reason that a person should read first, with its cure."""
    # Every player that does not know the type says so, which matters only if nothing else is wrong.
    telling = [reason for reason in reasons if reason.have != OTHER_TYPES]
    if telling:
        return str(telling[0])
    return f"No player here plays {reasons[0].asked}." if reasons else "No reason is known."
