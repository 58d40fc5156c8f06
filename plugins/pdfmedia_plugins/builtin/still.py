"""Still images, on Pillow."""

import contextlib
import io
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pdfmedia.plugin import Frame, MediaInfo, Playback, PlayerError, Request, check_picture

if TYPE_CHECKING:
    from PIL.Image import Image

_FORMATS = ("BMP", "GIF", "JPEG", "PNG", "TIFF", "WEBP")


@contextlib.contextmanager
def _opened(request: Request) -> "Iterator[Image]":
    from PIL import Image, UnidentifiedImageError

    try:
        with Image.open(io.BufferedReader(request.source.open()), formats=_FORMATS) as image:
            check_picture(*image.size)
            yield image
    except UnidentifiedImageError:
        raise PlayerError("The data is not an image in a known format.") from None
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise PlayerError(f"The image cannot be decoded: {error}") from None


def is_single_gif(request: Request) -> bool:
    with _opened(request) as image:
        return not getattr(image, "is_animated", False)


class StillPlayback(Playback):
    info = MediaInfo(math.inf, has_picture=True)

    def __init__(self, request: Request) -> None:
        from PIL import ImageOps

        with _opened(request) as stored:
            image = ImageOps.exif_transpose(stored).convert("RGBA")
            opaque = not stored.has_transparency_data
        self._frame = Frame(image.tobytes("raw", "BGRA"), *image.size, 4 * image.width, image.size, opaque)
        self._surface = request.surface

    def seek(self, position: float, until: float | None) -> None:
        self._surface.show(self._frame)

    def play(self) -> None:
        """A still does not move; the session times its duration."""

    def pause(self) -> None:
        """There is nothing to halt."""

    def stop(self) -> None:
        """The file was read whole when it opened."""
