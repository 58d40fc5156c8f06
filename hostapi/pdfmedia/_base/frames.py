"""Pictures, and the surface on which a host shows them."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pdfmedia_core.limits import check_picture

if TYPE_CHECKING:
    from PIL.Image import Image


@dataclass(frozen=True, slots=True, eq=False)
class Frame:
    """A picture as rows of blue, green, red and straight alpha bytes. Its data never changes."""

    data: bytes | memoryview = field(repr=False)
    """The rows from top to bottom. It may be shared memory, which is reused once you let go of it."""
    width: int
    """In pixels of the data."""
    height: int
    """The number of rows."""
    stride: int
    """Bytes from one row to the next."""
    natural_size: tuple[float, float]
    """The size at which the media is unscaled, with square pixels. It need not be the data's."""
    opaque: bool = True
    """If true, the alpha bytes mean nothing."""

    def __post_init__(self) -> None:
        check_picture(self.width, self.height)
        check_picture(*self.natural_size)
        too_short = memoryview(self.data).nbytes < self.stride * self.height
        if min(self.width, self.height, *self.natural_size) <= 0 or self.stride < 4 * self.width or too_short:
            raise ValueError("The frame's data does not match its size.")

    def to_image(self) -> "Image":
        """The data as a Pillow image, RGB or RGBA."""
        from PIL import Image

        mode, layout = ("RGB", "BGRX") if self.opaque else ("RGBA", "BGRA")
        return Image.frombytes(mode, (self.width, self.height), bytes(self.data), "raw", layout, self.stride)


class Surface:
    """Where one session's picture goes. This base shows nothing; a host overrides what it needs.

    `size`, `handle` and `show` are used from any thread, and must not wait for the host's.
    """

    size: tuple[int, int] | None = None
    """In device pixels, so that players can draw no larger than needed. Call `Session.redraw` on a change."""
    handle: int | None = None
    """A native window, if the host was asked for one."""

    def canvas(self, size: int) -> memoryview:
        """Memory for a player to draw a frame's data in. It may hold anything. A host need not override this.

        In a worker it is shared with the host, so showing the frame copies nothing. It is yours until you let
        go of every view of it. The frame may be shown later, again or never, but must not change once shown.
        """
        return memoryview(bytearray(size))

    def show(self, frame: Frame) -> None:
        """Show this picture until the next."""

    def close(self) -> None:
        """The session is over. Called on the host's thread."""
