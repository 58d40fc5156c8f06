"""The scroll bars of a picture that is larger than its box: fit mode 3."""

from collections.abc import Iterator

from pdfmedia_core.geometry import Rect

from . import shapes
from .items import Item
from .transform import Box, Point, inset

_THICKNESS = 14


class Scrolling:
    """Points and sizes are in the units of the picture's box. Axis 0 runs across, and axis 1 down."""

    def __init__(self) -> None:
        self.offset = [0.0, 0.0]
        self.room: Point = (0, 0)
        """What the bars leave of the box."""
        self._extent: Point = (0, 0)
        self._bars: dict[int, Rect] = {}
        self._dragged: int | None = None

    def lay_out(self, box: Box, extent: Point) -> None:
        wide, tall = extent[0] > box.width, extent[1] > box.height
        self.room = width, height = (
            max(box.width - _THICKNESS * tall, 1),
            max(box.height - _THICKNESS * wide, 1),
        )
        self._extent, self._bars = extent, {}
        if wide:
            self._bars[0] = Rect(0, height, width, box.height - height)
        if tall:
            self._bars[1] = Rect(width, 0, box.width - width, height)
        self.scroll(0, 0)

    def scroll(self, *steps: float) -> bool:
        """Returns whether there is a bar for that direction."""
        for axis, step in enumerate(steps):
            most = self._extent[axis] - self.room[axis] if axis in self._bars else 0
            self.offset[axis] = round(min(max(self.offset[axis] + step, 0), most))
        return any(steps[axis] for axis in self._bars)

    def press(self, at: Point) -> bool:
        self._dragged = next((axis for axis, bar in self._bars.items() if bar.contains(*at)), None)
        return self.move(at)

    def move(self, at: Point) -> bool:
        if (axis := self._dragged) is not None:
            self.offset[axis] = at[axis] / self.room[axis] * self._extent[axis] - self.room[axis] / 2
            self.scroll(0, 0)
        return axis is not None

    def release(self) -> None:
        self._dragged = None

    def paint(self, box: Box) -> Iterator[Item]:
        for axis, bar in self._bars.items():
            shrink = self.room[axis] / self._extent[axis]
            start, length = self.offset[axis] * shrink, max(self.room[axis] * shrink, 8)
            thumb = bar._replace(y=start, height=length) if axis else bar._replace(x=start, width=length)
            yield shapes.block(box, bar, (*shapes.SHADE[:3], 1))
            yield shapes.block(box, inset(thumb, 3, 3), (1, 1, 1, 0.6))
