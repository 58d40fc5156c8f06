"""The explanation that goes with every refusal, repair and compromise."""

from typing import NamedTuple


class Reason(NamedTuple):
    """Why something was refused, repaired or ignored. Fields that do not apply are empty."""

    clause: str
    """The clause of ISO 32000 that applies."""
    message: str
    where: str = ""
    """The object and key, as in `object 12 /P/MH/V`."""
    asked: str = ""
    have: str = ""
    cure: str = ""
    rendition: str = ""
    player: str = ""

    def __str__(self) -> str:
        return f"{self.message} {self.cure}".strip()
