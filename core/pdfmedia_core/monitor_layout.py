"""Converting between a toolkit's logical pixels and the physical ones of the desktop."""

import math
from collections.abc import Sequence
from itertools import combinations

from .geometry import Rect, overlap
from .model.system import Monitor


class MonitorLayout:
    """Monitors of different scales, laid out in physical pixels so that they keep their order and stay apart.

    `screens` gives each monitor's logical rectangle and its scale. On Wayland a toolkit rounds a scale such as
    1.5 up, so pass `Plugins.monitors()` as `measured`: its sizes are used if they fit the screens.
    """

    def __init__(self, screens: Sequence[tuple[Rect, float]], measured: Sequence[Monitor] = ()) -> None:
        self._logical = [rect for rect, _ in screens]
        sizes = [(round(rect.width * scale), round(rect.height * scale)) for rect, scale in screens]
        self.scales = [scale for _, scale in screens]
        """For each monitor, the physical pixels to a logical one."""
        if len(measured) == len(screens) and all(map(_fits, measured, screens)):
            sizes = [(each.width, each.height) for each in measured]
            self.scales = [size[0] / rect.width for size, rect in zip(sizes, self._logical, strict=True)]
        self.rects = [Rect(rect.x, rect.y, *size) for rect, size in zip(self._logical, sizes, strict=True)]
        """Each monitor, in physical pixels."""
        pairs = combinations(zip(self.rects, self._logical, strict=True), 2)
        # On X11 and Windows, Qt gives physical corners already, and nothing collides.
        if any(overlap(one[0], other[0]) and not overlap(one[1], other[1]) for one, other in pairs):
            lefts, tops = self._starts(0), self._starts(1)
            self.rects = [Rect(x, y, *size) for x, y, size in zip(lefts, tops, sizes, strict=True)]

    def index_of(self, rect: Rect | None) -> int | None:
        """The monitor that holds the middle of a physical rectangle."""
        middle = rect and (rect.x + rect.width / 2, rect.y + rect.height / 2)
        return next((index for index, each in enumerate(self.rects) if middle and each.contains(*middle)), None)

    def physical(self, rect: Rect, index: int) -> Rect:
        """A logical rectangle on this monitor, in whole physical pixels."""
        return _carry(rect, self._logical[index], self.rects[index], self.scales[index])

    def logical(self, rect: Rect, index: int) -> Rect:
        """A physical rectangle on this monitor, in whole logical pixels."""
        return _carry(rect, self.rects[index], self._logical[index], 1 / self.scales[index])

    def _starts(self, axis: int) -> list[int]:
        """Where each monitor begins along x or y, once it has made way for those that lie wholly before it."""
        starts = [round(rect[axis] * min(self.scales)) for rect in self._logical]
        order = sorted(range(len(starts)), key=lambda index: self._logical[index][axis])
        for before, after in combinations(order, 2):
            if self._logical[before][axis] + self._logical[before][axis + 2] <= self._logical[after][axis]:
                starts[after] = max(starts[after], starts[before] + round(self.rects[before][axis + 2]))
        return starts


def _fits(monitor: Monitor, screen: tuple[Rect, float]) -> bool:
    rect, scale = screen
    if not (rect.width and rect.height):
        return False
    across, down = monitor.width / rect.width, monitor.height / rect.height
    return math.isclose(across, down, rel_tol=0.01) and scale - 1 < across < scale + 0.01


def _carry(rect: Rect, source: Rect, target: Rect, scale: float) -> Rect:
    x, y = target.x + (rect.x - source.x) * scale, target.y + (rect.y - source.y) * scale
    return Rect(round(x), round(y), max(round(rect.width * scale), 1), max(round(rect.height * scale), 1))
