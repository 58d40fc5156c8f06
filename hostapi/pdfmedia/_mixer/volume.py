"""The volume of a whole document."""

from pdfmedia_core import limits

from .._base.signal import Signal


class DocumentVolume:
    """A factor for the volume of each of a document's clips."""

    def __init__(self) -> None:
        self.per_cent = 100.0
        self.changed: Signal[[]] = Signal()

    @property
    def gain(self) -> float:
        return self.per_cent / 100

    def set(self, per_cent: float) -> None:
        if not 0 <= per_cent <= limits.VOLUME:
            raise ValueError(f"A volume must be from 0 to {limits.VOLUME}, not {per_cent}.")
        if per_cent != self.per_cent:
            self.per_cent = per_cent
            self.changed.emit()
