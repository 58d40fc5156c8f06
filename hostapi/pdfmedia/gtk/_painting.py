"""A scene's items, painted with Cairo."""

import ctypes
from collections.abc import Iterable

from .. import Frame, Rect
from ..scene import Fill, Item, ItemGroup, Picture, Region, Text
from ._binding import Pango, PangoCairo, cairo
from ._rects import whole_pixels

_PADDING = (6, 3)


def to_surface(frame: Frame) -> cairo.ImageSurface:
    """A frame, such as a rendered page, to use as Cairo's source. Never draw on it: it may share the data."""
    if frame.opaque and frame.stride % 4 == 0:
        return cairo.ImageSurface.create_for_data(
            _as_writable(frame), cairo.FORMAT_RGB24, frame.width, frame.height, frame.stride
        )
    image = frame.to_image()
    data = bytearray(
        image.tobytes("raw", "BGRX" if frame.opaque else "BGRa")
    )  # Cairo's alpha is premultiplied.
    layout = cairo.FORMAT_RGB24 if frame.opaque else cairo.FORMAT_ARGB32
    return cairo.ImageSurface.create_for_data(data, layout, frame.width, frame.height, 4 * frame.width)


def _as_writable(frame: Frame) -> object:
    """Pycairo takes only a writable buffer, even for a surface that is only read."""
    import numpy as np

    data = np.frombuffer(frame.data, np.uint8)
    buffer = (ctypes.c_char * data.size).from_address(data.ctypes.data)
    vars(buffer)["keeps_alive"] = frame, data
    return buffer


class Painter:
    """Paints one group of items, as often as need be, and keeps the surfaces that it makes of their frames."""

    def __init__(self) -> None:
        self._surfaces: dict[Frame, cairo.ImageSurface] = {}

    def paint(self, context: cairo.Context, items: Iterable[Item], font: Pango.FontDescription) -> None:
        context.save()
        for item in items:
            if isinstance(item, Region):
                context.restore()
                context.save()
                for rect in item.rects:
                    context.rectangle(*whole_pixels(rect))
                context.clip()
                continue
            context.save()
            if isinstance(item, Fill):
                _fill(context, item)
            else:
                context.transform(cairo.Matrix(*item.transform))
                self._picture(context, item) if isinstance(item, Picture) else _text(context, item, font)
            context.restore()
        context.restore()

    def _picture(self, context: cairo.Context, item: Picture) -> None:
        surface = self._surfaces[item.frame] = self._surfaces.get(item.frame) or to_surface(item.frame)
        context.set_source_surface(surface)
        source = context.get_source()
        source.set_extend(cairo.EXTEND_PAD)  # Otherwise the edges of a scaled picture fade.
        source.set_filter(cairo.FILTER_BILINEAR)
        context.rectangle(*item.source)
        context.fill()


class Piece:
    """One group of a scene's items, as it lies in a layer. It lasts until either changes."""

    def __init__(self, group: ItemGroup, offset: Rect, area: Rect, font: Pango.FontDescription) -> None:
        self._group, self._offset, self._font, self._painter = group, offset, font, Painter()
        self.area = area
        """The part of the layer that it may touch."""

    def paint(self, context: cairo.Context, exposed: Rect) -> None:
        x, y = self._offset.x, self._offset.y
        if items := self._group.within(exposed._replace(x=exposed.x - x, y=exposed.y - y)):
            context.save()
            context.translate(x, y)
            self._painter.paint(context, items, self._font)
            context.restore()


def _fill(context: cairo.Context, item: Fill) -> None:
    for polygon in item.polygons:
        context.new_sub_path()
        for point in polygon:
            context.line_to(*point)
        context.close_path()
    context.set_fill_rule(cairo.FILL_RULE_WINDING)
    context.set_source_rgba(*item.colour)
    context.fill()


def _text(context: cairo.Context, item: Text, font: Pango.FontDescription) -> None:
    room, (across, down) = item.rect, _PADDING if item.backing else (0, 0)
    context.rectangle(*room)
    context.clip()
    font, layout = font.copy(), PangoCairo.create_layout(context)
    font.set_absolute_size(max(item.size, 1) * Pango.SCALE)
    layout.set_font_description(font)
    layout.set_width(round(max(room.width - 2 * across, 1) * Pango.SCALE))
    layout.set_wrap(Pango.WrapMode.WORD_CHAR)
    layout.set_alignment(Pango.Alignment.LEFT if item.align == "left" else Pango.Alignment.CENTER)
    layout.set_text(item.text, -1)
    lines = layout.get_pixel_extents()[1]
    spare = room.height - lines.height
    x, y = room.x + across, room.y + (spare - down if item.align == "bottom" else spare / 2)
    if item.backing:
        context.set_source_rgba(*item.backing)
        context.rectangle(x + lines.x - across, y - down, lines.width + 2 * across, lines.height + 2 * down)
        context.fill()
    context.set_source_rgba(*item.colour)
    context.move_to(x, y)
    PangoCairo.show_layout(context, layout)
    context.new_path()
