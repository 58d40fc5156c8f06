"""Still images, on Pillow."""

import contextlib
import io
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pdfmedia.plugin import Frame, MediaInfo, Playback, PlayerError, Request, Source, check_picture

if TYPE_CHECKING:
    from PIL.Image import Image

_FORMATS = ("BMP", "GIF", "JPEG", "PNG", "TIFF", "WEBP")


@contextlib.contextmanager
def opened(source: Source) -> "Iterator[Image]":
    from PIL import Image, UnidentifiedImageError

    try:
        with Image.open(io.BufferedReader(source.open()), formats=_FORMATS) as image:
            check_picture(*image.size)
            yield image
    except UnidentifiedImageError:
        raise PlayerError("The data is not an image in a known format.") from None
    except (OSError, EOFError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise PlayerError(f"The image cannot be decoded: {error}") from None


def animated_format(source: Source) -> str | None:
    """Pillow's name for the format, if the image moves. The pages of a TIFF and a JPEG's previews do not."""
    with opened(source) as image:
        moves = image.format in ("GIF", "PNG", "WEBP") and getattr(image, "is_animated", False)
        return image.format if moves else None


def to_rgba(image: "Image") -> "Image":
    """Pillow would clip deep grey to 8 bits instead of scaling it."""
    if not image.mode.startswith(("I", "F")):
        return image.convert("RGBA")
    import numpy as np
    from PIL import Image

    values = np.asarray(image)
    white = 1 if image.mode == "F" else 65535 if values.max() <= 65535 else 2**31 - 1
    grey = (np.nan_to_num(values * np.float32(255 / white)).clip(0, 255) + 0.5).astype(np.uint8)
    alpha = np.where(values == image.info.get("transparency", math.nan), 0, 255).astype(np.uint8)
    return Image.fromarray(np.dstack([grey, alpha])).convert("RGBA")


class StillPlayback(Playback):
    """A picture that stays."""

    info = MediaInfo(math.inf, has_picture=True, has_sound=False)

    def __init__(self, request: Request) -> None:
        from PIL import ImageOps

        with opened(request.source) as stored:
            self._image = to_rgba(ImageOps.exif_transpose(stored))
            self._opaque = not stored.has_transparency_data
        self._request = request
        self._frame: Frame | None = None

    def seek(self, position: float, until: float | None) -> None:
        self.redraw()

    def redraw(self) -> None:
        """A photograph is reduced here, once, to the size shown. A surface enlarges a small image itself."""
        natural = self._image.size
        drawn = self._request.drawn_size(natural)
        size = drawn if math.prod(drawn) < math.prod(natural) else natural
        if self._frame is None or (self._frame.width, self._frame.height) != size:
            data = self._image.resize(size, reducing_gap=2).tobytes("raw", "BGRA")
            self._frame = Frame(data, *size, 4 * size[0], natural, self._opaque)
        self._request.surface.show(self._frame)

    def play(self) -> None:
        """A still does not move; the session times its duration."""

    def pause(self) -> None:
        """There is nothing to halt."""

    def stop(self) -> None:
        """The file was read whole when it opened."""
