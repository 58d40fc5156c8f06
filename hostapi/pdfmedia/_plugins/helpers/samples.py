"""Reading a PCM sound file, for players that take bare samples."""

from typing import TYPE_CHECKING

from pdfmedia_core.errors import PlayerError
from pdfmedia_core.sources.base import Source

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Samples:
    """The samples of an uncompressed WAV, AIFF or AU file. Raises PlayerError for any other file."""

    def __init__(self, source: Source) -> None:
        from pdfmedia_core.sound.files import plain_samples

        plain = plain_samples(source)
        if plain is None:
            raise PlayerError("The file holds no plain PCM samples.")
        self._body, self._form = plain
        self._form.check()
        self._frame_bytes = self._form.channels * self._form.bits // 8
        self.rate: float = self._form.rate
        """Frames a second."""
        self.channels: int = self._form.channels
        """Samples in a frame."""
        self.frames: int = (self._body.size() or 0) // self._frame_bytes
        """How many there are in all."""

    def read(self, first: int, count: int) -> "NDArray[np.float32]":
        """Frames from -1 to 1, with a column for each channel."""
        from pdfmedia_core.sound.pcm import decode

        data = self._body.read_at(first * self._frame_bytes, count * self._frame_bytes)
        whole = decode(data[: len(data) - len(data) % self._frame_bytes], self._form)
        return (whole / 2**31).astype("float32").reshape(-1, self.channels)
