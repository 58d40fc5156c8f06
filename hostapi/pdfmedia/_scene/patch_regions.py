"""Which regions of a page need a patch, and which pixels to draw of them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable

from pdfmedia_core.geometry import Rect, bounds, overlap
from pdfmedia_core.layers.states import States
from pdfmedia_core.layers.survey import layers_of
from pdfmedia_core.model.layers import Configuration, Layer, Membership

from .._drawing.drawer import PixelBox, pixels
from .._drawing.job import DrawingJob
from .._drawing.regions import ChangingParts

_HAIRLINE = 2
"""Pixels by which a line, with its smoothing and rounding, may reach past its bounds."""
_MOST_REGIONS = 24
_CELLS_A_SIDE = 4
_WHOLE_UP_TO = 1 << 20
"""Pixels. Of a larger region only the part in view is drawn."""
_STEP = 128
"""That part grows to multiples of this many pixels, so that a small scroll needs no drawing."""


def readers_states(states: States, default: Configuration) -> list[States]:
    """What another renderer may draw: the default configuration, with or without intent and ViewState."""
    written = {**dict.fromkeys(states.on, default.base_state is not False), **default.states}
    viewed = {layer: on if layer.usage.view is None else layer.usage.view for layer, on in written.items()}
    configurations = Configuration(), Configuration(intents=frozenset({"All"}))
    return [States(each, states.factors, on) for each in configurations for on in (written, viewed)]


def may_differ(states: States, others: Iterable[States]) -> bool:
    """A quick test that reads no page."""
    return any(
        other.on != states.on or any(other.counts(layer) != states.counts(layer) for layer in states.on)
        for other in others
    )


class StaleRegions:
    """The regions of a page that a reader's own drawing may have wrong.

    A region stays patched once it has changed, since the reader may have redrawn it.
    """

    def __init__(self, layout: ChangingParts, readers: list[States], always: Iterable[Rect]) -> None:
        self._layout, self._readers = layout, readers
        self._stale: set[Membership] = set()
        self._rects = set(always)
        self._merged = _merged(self._rects, layout.size)
        self.travelled: dict[int, Rect] = {}
        """For each annotation that scripts have moved, by its position, the bounds of all its new places."""

    def find(self, states: States, changed: Collection[Layer], job: DrawingJob) -> list[Rect]:
        """`changed` are the layers whose state has changed since the view was made."""
        touched = [each for each in self._layout.annotations if each.reference in states.annotations]
        rects = {each.rect for each in touched}
        for each in touched:
            if rect := each.moved_to(states):
                self.travelled[each.position] = bounds([rect, self.travelled.get(each.position, rect)])
        if self._readers:
            rects.update(self._of_layers(states, changed, job))
        if not rects <= self._rects:
            self._rects |= rects
            self._merged = _merged(self._rects, self._layout.size)
        if self.travelled:
            return _merged([*self._merged, *self.travelled.values()], self._layout.size)
        return self._merged

    def with_margin(self, rect: Rect, scale: float) -> Rect:
        """A renderer gives a layer's thinnest line a whole pixel, which at a small zoom is many points."""
        margin = _HAIRLINE / scale if self._stale else 0
        return Rect(rect.x - margin, rect.y - margin, rect.width + 2 * margin, rect.height + 2 * margin)

    def _of_layers(self, states: States, changed: Collection[Layer], job: DrawingJob) -> Iterable[Rect]:
        def is_stale(membership: Membership) -> bool:
            if membership not in self._stale and (
                any(reader.shows(membership) != states.shows(membership) for reader in self._readers)
                or not layers_of([membership]).isdisjoint(changed)
            ):
                self._stale.add(membership)
            return membership in self._stale

        for membership in filter(is_stale, self._layout.in_content):
            yield from self._layout.places(states, job).get(membership, ())
        for each in self._layout.annotations:
            if each.rect not in self._rects and not each.blank:
                own = [each.membership] if each.membership else []
                look = each.look(states)
                if any(map(is_stale, [*own, *(self._layout.inside(look) if look else ())])):
                    yield each.rect


def box_in_view(rect: Rect, page: tuple[float, float], scale: float, visible: Rect) -> PixelBox | None:
    """The pixels to draw of a region, or None if it is out of view."""
    if not overlap(rect, visible):
        return None
    size = pixels(page, scale)
    (left, right), (top, bottom) = (_span(rect, axis, page, scale, 1) for axis in (0, 1))
    left, top, right, bottom = max(left, 0), max(top, 0), min(right, size[0]), min(bottom, size[1])
    if (right - left) * (bottom - top) > _WHOLE_UP_TO or max(
        right - left, bottom - top
    ) ** 2 > 16 * _WHOLE_UP_TO:
        across, down = (_span(visible, axis, page, scale, _STEP) for axis in (0, 1))
        left, top, right, bottom = (
            max(left, across[0]),
            max(top, down[0]),
            min(right, across[1]),
            min(bottom, down[1]),
        )
    return PixelBox(left, top, right - left, bottom - top) if left < right and top < bottom else None


def _span(rect: Rect, axis: int, page: tuple[float, float], scale: float, step: int) -> tuple[int, int]:
    """Pixels along one axis. They cover the rectangle whether or not a renderer rounds the page's size."""
    start, end = rect[axis], rect[axis] + rect[axis + 2]
    least, most = sorted((scale, pixels(page, scale)[axis] / page[axis]))
    return math.floor(start * least / step) * step, math.ceil(end * most / step) * step


def _merged(rects: Collection[Rect], page: tuple[float, float]) -> list[Rect]:
    """Few rectangles that cover these. Two become one where that is no larger than both."""
    if len(rects) > _MOST_REGIONS:
        cells = defaultdict(list)
        for rect in rects:
            centre = rect.x + rect.width / 2, rect.y + rect.height / 2
            cell = (
                min(max(at / side, 0), 0.99) * _CELLS_A_SIDE // 1 for at, side in zip(centre, page, strict=True)
            )
            cells[tuple(cell)].append(rect)
        rects = [bounds(each) for each in cells.values()]
    merged: list[Rect] = []
    for rect in sorted(rects):
        while other := next((o for o in merged if _area(bounds([o, rect])) <= _area(o) + _area(rect)), None):
            merged.remove(other)
            rect = bounds([other, rect])
        merged.append(rect)
    return merged


def _area(rect: Rect) -> float:
    return rect.width * rect.height
