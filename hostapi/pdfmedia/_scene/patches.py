"""Our own drawing of the regions where a reader's drawing of a page is out of date."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from pdfmedia_core.geometry import Rect
from pdfmedia_core.layers.states import States
from pdfmedia_core.model.layers import Layer

from .._base.frames import Frame
from .._base.log import explain, log
from .._document.parts import DocumentParts
from .._drawing.drawer import PixelBox
from .._drawing.job import Cancelled, DrawingJob
from .._drawing.regions import PICTURE_BYTES, PageRegion
from .._playback import events
from .patch_regions import StaleRegions, box_in_view, may_differ, readers_states


class Patch(NamedTuple):
    """An opaque frame, to be stretched over `rect`, which is in points on the page as shown."""

    rect: Rect
    frame: Frame


class Patches:
    """The patches of one view of a page. Use it on the host's thread. It draws in the background.

    The regions in `always` are patched, as are annotations that actions and scripts have changed, and with
    `layers` optional content. `changed` is told each region whose picture has changed.
    """

    def __init__(
        self,
        parts: DocumentParts,
        page: int,
        *,
        layers: bool,
        changed: Callable[[Rect], None],
        always: Sequence[Rect] = (),
    ) -> None:
        self._parts, self._page, self._changed, self._always = parts, page, changed, always
        self._pictures, self._job = parts.renderer.regions, DrawingJob()
        self._now = parts.context.scheduler.in_background(self._draw)
        self._ahead = parts.context.scheduler.in_background(self._draw_ahead)
        self._wanted: tuple[States, frozenset[Layer], float, Rect] | None = None
        """What to draw next: the states, the layers that have changed, the scale, and the part in view."""
        self._view = 1.0, Rect(0, 0, 0, 0)
        self._shown: Sequence[Patch] = ()
        self._changed_layers = frozenset[Layer]()
        self._readers: list[States] = []
        if layers and (states := parts.layers.viewed).on:
            self._readers = readers_states(states, parts.reader.layers.content.configurations[0])
        self._stale: StaleRegions | None = None
        self._regions: dict[tuple[float, PixelBox], PageRegion] = {}
        self._closed = False
        self._connections = (
            parts.subscribers.connect(self._heard),
            parts.layers.expecting.connect(self._expect),
            parts.closing.connect(self.close),
        )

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
            for disconnect in self._connections:
                disconnect()
            self._job.cancel()
            self._now.close()
            self._ahead.close()

    def _heard(self, event: events.Event) -> None:
        if isinstance(event, events.LayersChanged):
            self._changed_layers |= set(event.layers if self._readers else ())
            self._update()
        elif isinstance(event, events.AnnotationsChanged) and self._page in event.pages:
            self._update()

    def _update(self) -> None:
        states, (scale, visible) = self._parts.layers.viewed, self._view
        if self._closed or not (self._wanted or min(visible.width, visible.height) > 0):
            return
        if (
            self._wanted
            or self._always
            or self._changed_layers
            or any(change.page == self._page for change in states.annotations.values())
            or may_differ(states, self._readers)
        ):
            self._wanted = states, self._changed_layers, scale, visible
            self._now.soon()

    def _expect(self) -> None:
        if self._shown:
            self._ahead.soon()

    def _show(self, patches: Sequence[Patch]) -> None:
        if not self._closed:
            before, self._shown = self._shown, patches
            for rect in {each.rect for each in {*before} ^ {*patches}}:
                self._changed(rect)
            if not before and self._parts.layers.upcoming:
                self._expect()

    # In the background

    def _draw(self) -> None:
        assert self._wanted
        states, changed_layers, scale, visible = self._wanted
        patches: list[Patch] = []
        with self._logging():
            layout = self._pictures.layout(self._page)
            self._stale = self._stale or StaleRegions(layout, self._readers, self._always)
            travellers = len(self._stale.travelled)
            rects = self._stale.find(states, changed_layers, self._job)
            if len(self._stale.travelled) > travellers:  # The regions do not expect the new one.
                self._regions = {}
            self._regions = {
                (scale, box): self._regions.get((scale, box))
                or PageRegion(layout, scale, box, states, self._job)
                for rect in rects
                if (box := box_in_view(self._stale.with_margin(rect, scale), layout.size, scale, visible))
            }
            for region in self._regions.values():
                frame = self._pictures.picture(region, states, self._job)
                patches.append(Patch(Rect(*(side / scale for side in region.box)), frame))
        self._parts.host.dispatch(partial(self._show, patches))

    def _draw_ahead(self) -> None:
        """Fill at most half of the cache, and stop when a newer hint has come."""
        upcoming, regions, frames = self._parts.layers.upcoming, list(self._regions.values()), set[Frame]()
        with self._logging():
            for states in upcoming:
                frames.update(self._pictures.picture(region, states, self._job) for region in regions)
                used = sum(frame.stride * frame.height for frame in frames)
                if used > PICTURE_BYTES // 2 or upcoming is not self._parts.layers.upcoming:
                    break

    @contextlib.contextmanager
    def _logging(self) -> Iterator[None]:
        try:
            yield
        except Cancelled:
            pass
        except Exception as error:
            if not self._closed and (problem := explain(error)) not in self._pictures.problems:
                self._pictures.problems.add(problem)
                log.warning("Changes to the page cannot be shown. %s", problem)
