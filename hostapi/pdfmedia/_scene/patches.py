"""Our own drawing of the regions where a reader's drawing of a page is out of date."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.geometry import Rect
from pdfmedia_core.layers.states import States

from .._base.clock import Lane
from .._base.frames import Frame
from .._base.log import log
from .._document.parts import DocumentParts
from .._playback import events


class Patch(NamedTuple):
    """An opaque frame, to be stretched over `rect`, which is in points on the page as shown."""

    rect: Rect
    frame: Frame


class Patches:
    """The patches of one view of a page. It lives on the host's thread, and draws on a lane."""

    def __init__(
        self,
        parts: DocumentParts,
        page: int,
        *,
        layers: bool,
        changed: Callable[[Rect], None],
        always: Sequence[Rect] = (),
    ) -> None:
        self._parts, self._page, self._layers, self._changed = parts, page, layers, changed
        self._always = always
        self._view = 1.0, Rect(0, 0, 0, 0)
        self._shown: Sequence[Patch] = ()
        self._lane: Lane | None = None
        self._differed = self._closed = False
        parts.subscribers.append(self._heard)

    def set_view(self, scale: float, visible: Rect) -> None:
        """Device pixels a point, and the part of the page in view, which may be empty."""
        if self._view != (scale, visible):
            self._view = scale, visible
            self._update()

    def current(self) -> Sequence[Patch]:
        """Bottom first. It never waits."""
        return self._shown

    def close(self) -> None:
        if not self._closed:
            self._closed, self._shown = True, ()
            self._parts.subscribers.remove(self._heard)
            if self._lane:
                self._lane.close()

    def _heard(self, event: events.Event) -> None:
        if isinstance(event, events.LayersChanged | events.AnnotationsChanged):
            self._update()

    def _update(self) -> None:
        states, (scale, visible) = self._parts.layers.viewed, self._view
        self._differed |= self._layers and states.on != states.configured
        changed = [each.rect for each in states.annotations.values() if each.page == self._page]
        if (regions := [visible] if self._differed else [*changed, *self._always]) and not self._closed:
            self._lane = self._lane or self._parts.host.clock.lane()
            self._lane.post(partial(self._draw, states, scale, visible, list(dict.fromkeys(regions))))

    def _draw(self, states: States, scale: float, visible: Rect, regions: list[Rect]) -> None:
        from .._document.render import render_region

        patches = []
        for region in regions:
            left, top = (math.floor(max(region[i], visible[i]) * scale) for i in (0, 1))
            right = math.ceil(min(region.right, visible.right) * scale)
            bottom = math.ceil(min(region.bottom, visible.bottom) * scale)
            if left < right and top < bottom:
                box = left, top, right - left, bottom - top
                try:
                    frame = render_region(self._parts.reader, self._page, states, scale, box)
                except PdfMediaError as error:
                    log.warning("Page %d cannot be patched. %s", self._page, error)
                    return
                patches.append(Patch(Rect(*box).scaled(1 / scale), frame))
        self._parts.host.dispatch(partial(self._show, patches))

    def _show(self, patches: list[Patch]) -> None:
        if not self._closed:
            before, self._shown = self._shown, patches
            for rect in {each.rect for each in (*before, *patches)}:
                self._changed(rect)
