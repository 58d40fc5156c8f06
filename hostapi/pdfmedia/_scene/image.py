"""Painting a view's items with Pillow, for a toolkit that can only show pictures, and for tests."""

import bisect
import functools
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from pdfmedia_core.geometry import Rect

from .items import Fill, Item, Picture, Region, Rgba, Text
from .transform import Transform, common

if TYPE_CHECKING:
    from PIL.Image import Image

_FINER = 3
"""Pillow does not smooth a polygon's edge, so small ones are drawn this much larger and then shrunk."""
_SMALL = 200 * 200


def paint_image(items: Iterable[Item], page: "Image", ratio: float = 1.0) -> "Image":
    """A copy of `page` with the items painted over it. It has `ratio` pixels to one of the view's."""
    image, scale = page.convert("RGB"), Transform(ratio, 0, 0, ratio)
    whole = Rect(0, 0, *image.size)
    clips = [whole]
    for item in items:
        if isinstance(item, Region):
            clips = list(filter(None, (common(rect.scaled(ratio), whole) for rect in item.rects)))
            continue
        for area in filter(None, (common(item.bounds.scaled(ratio), clip) for clip in clips)):
            left, top, right, bottom = map(round, (area.x, area.y, area.right, area.bottom))
            if left < right and top < bottom:
                layer = _draw(item, scale._replace(e=-left, f=-top), (right - left, bottom - top))
                image.paste(layer, (left, top), layer if layer.mode == "RGBA" else None)
    return image


def _draw(item: Picture | Fill | Text, into: Transform, size: tuple[int, int]) -> "Image":
    from PIL import Image, ImageDraw

    if isinstance(item, Picture):
        return _moved(item.frame.to_image(), item.source, item.transform.then(into), size)
    if isinstance(item, Text):
        zoom = into.a
        back = Transform(1 / zoom, 0, 0, 1 / zoom, item.rect.x, item.rect.y).then(item.transform).then(into)
        part = common(back.inverted().bounds(Rect(0, 0, *size)), Rect(0, 0, *item.rect.scaled(zoom)[2:]))
        if part is None:
            return Image.new("RGBA", size)
        left, top = math.floor(part.x), math.floor(part.y)
        drawn = _text(item, zoom, Rect(left, top, math.ceil(part.right) - left, math.ceil(part.bottom) - top))
        return _moved(drawn, Rect(0, 0, *drawn.size), Transform(e=left, f=top).then(back), size)
    finer = _FINER if size[0] * size[1] < _SMALL else 1
    mask = Image.new("L", (size[0] * finer, size[1] * finer))
    pen, into = ImageDraw.Draw(mask), into.then(Transform(finer, 0, 0, finer))
    for polygon in item.polygons:
        pen.polygon([into.apply(*point) for point in polygon], _levels(item.colour)[3])
    layer = Image.new("RGBA", size, _levels(item.colour))
    layer.putalpha(mask.reduce(finer))
    return layer


def _moved(image: "Image", source: Rect, transform: Transform, size: tuple[int, int]) -> "Image":
    from PIL import Image

    a, b, c, d, e, f = transform.inverted()
    if b or c:  # The corners of a tilted picture leave gaps.
        left, top = round(source.x), round(source.y)
        image = image.convert("RGBA").crop((left, top, round(source.right), round(source.bottom)))
        e, f = e - left, f - top
    return image.transform(size, Image.Transform.AFFINE, (a, c, e, b, d, f), Image.Resampling.BILINEAR)


def _text(item: Text, zoom: float, part: Rect) -> "Image":
    """Only `part` of its room is drawn, in pixels, since the room grows with the reader's zoom."""
    from PIL import Image, ImageDraw

    width, height = item.rect.width * zoom, item.rect.height * zoom
    image = Image.new("RGBA", (int(part.width), int(part.height)), (*_levels(item.colour)[:3], 0))
    pen, font = ImageDraw.Draw(image), _font(max(round(item.size * zoom), 1))
    lines = (line for paragraph in item.text.split("\n") for line in _wrapped(paragraph, font, width))
    text, align = "\n".join(lines), "left" if item.align == "left" else "center"
    left, top, right, bottom = pen.multiline_textbbox((0, 0), text, font, align=align)
    x = (0 if item.align == "left" else (width - right) / 2) - part.x
    y = (height - bottom - 2 if item.align == "bottom" else (height - bottom - top) / 2) - part.y
    if item.backing:
        pen.rectangle((x + left - 4, y + top - 3, x + right + 4, y + bottom + 3), _levels(item.backing))
    pen.multiline_text((x, y), text, _levels(item.colour), font, align=align)
    return image


def _wrapped(text: str, font: Any, width: float) -> Iterator[str]:
    """It breaks at a space, or anywhere in a line that has none, such as Chinese or an address."""
    while len(text) > 1 and font.getlength(text) > width:
        fitting = bisect.bisect(range(1, len(text)), width, key=lambda end: font.getlength(text[:end])) or 1
        space = text.rfind(" ", 1, fitting + 1)
        yield text[: space if space > 0 else fitting]
        text = text[space + 1 if space > 0 else fitting :]
    yield text


@functools.lru_cache(16)
def _font(size: int) -> Any:
    from PIL import ImageFont

    for name in ("DejaVuSans.ttf", "segoeui.ttf", "Helvetica.ttc"):
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)


def _levels(colour: Rgba) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in colour)
