"""The eight ways in which a stored picture is turned and mirrored for display."""

import struct
from typing import Any, NamedTuple

from av.sidedata.sidedata import SideDataContainer


class Orientation(NamedTuple):
    """Rows become columns first, if `transposed`. The flips come after."""

    transposed: bool = False
    flip_x: bool = False
    flip_y: bool = False

    @classmethod
    def of(cls, picture: Any) -> "Orientation":
        """The nearest to a PyAV frame's display matrix."""
        # `picture.side_data` makes a cycle, which would keep every frame in memory until the next collection.
        matrix = SideDataContainer(picture).get("DISPLAYMATRIX")  # type: ignore[call-arg]
        if matrix is None:
            return cls()
        a, b, _, c, d = struct.unpack_from("5i", bytes(matrix))
        return cls(True, c < 0, b < 0) if abs(b) > abs(a) else cls(False, a < 0, d < 0)

    def apply(self, data: memoryview, width: int, height: int, stride: int) -> bytes:
        """Rows of four-byte pixels as they are displayed, with no padding."""
        import numpy as np

        pixels = np.frombuffer(data, np.uint32, height * stride // 4).reshape(height, -1)[:, :width]
        pixels = pixels.T if self.transposed else pixels
        return np.ascontiguousarray(pixels[:: -1 if self.flip_y else 1, :: -1 if self.flip_x else 1]).tobytes()
