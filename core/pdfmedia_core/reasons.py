"""The explanation that goes with every refusal, repair and compromise."""

from typing import NamedTuple


class Reason(NamedTuple):
    """Why something was refused, repaired or ignored. Fields that do not apply are empty."""

    clause: str
    """The clause of ISO 32000 that applies."""
    message: str
    """A printable sentence."""
    where: str = ""
    """The object and key, as in `object 12 /P/MH/V`."""
    asked: str = ""
    """What the document asks for."""
    have: str = ""
    """What there is instead."""
    cure: str = ""
    """What the user or the author can do about it."""
    rendition: str = ""
    """The rendition that it concerns."""
    player: str = ""
    """The player that it concerns."""

    def __str__(self) -> str:
        return f"{self.message} {self.cure}".strip()
