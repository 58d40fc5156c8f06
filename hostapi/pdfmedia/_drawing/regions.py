"""Pictures of regions of pages: what each depends on, and a cache that a document's views share."""

import threading
from collections.abc import Hashable, Mapping
from dataclasses import replace

from pdfmedia_core.geometry import Rect, overlap
from pdfmedia_core.layers.annotations import Look, nodes_of
from pdfmedia_core.layers.states import States
from pdfmedia_core.layers.survey import LayerSurvey, appearances
from pdfmedia_core.model.layers import Membership
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.read.lock import read_once

from .._base.frames import Frame
from .drawer import Drawer, PixelBox, pixels
from .job import DrawingJob
from .recent import Recent

PICTURE_BYTES = 16 << 20
_PICTURES = 2000
_PAGES = 16
_THIN_LINE = 1.0
"""Points by which smoothing and the thinnest line may reach past an object's bounds."""


class ChangingParts:
    """Where the parts of one page lie that can change. Each fact is worked out when it is first needed."""

    def __init__(self, reader: DocumentReader, drawer: Drawer, number: int) -> None:
        self._reader, self._drawer, self.number = reader, drawer, number
        self.size = reader.page_size(number)
        self.annotations = drawer.annotations(number)
        self._places: Mapping[Membership, list[Rect]] | None = None
        self._survey = LayerSurvey(reader)
        self._inside: dict[Look, set[Membership]] = {}

    @read_once
    def in_content(self) -> set[Membership]:
        """The optional content of the page without its annotations. This needs no worker."""
        with self._reader.reading():
            return self._survey.in_page_content(self.number)

    def places(self, states: States, job: DrawingJob) -> Mapping[Membership, list[Rect]]:
        """Where each of `in_content` lies, whatever the states."""
        if self._places is None:
            found = self._drawer.locate(self.number, states, job) if self.in_content else {}
            if found is None:
                found = {each: [Rect(0, 0, *self.size)] for each in self.in_content}
            self._places = {each: [_grown(rect, _THIN_LINE) for rect in rects] for each, rects in found.items()}
        return self._places

    def inside(self, look: Look) -> set[Membership]:
        """The optional content within an annotation's appearance."""
        if look not in self._inside:
            with self._reader.reading():
                node, icon = nodes_of(self._reader, self.number, look)
                self._inside[look] = self._survey.in_streams([icon] if icon else appearances(node))
        return self._inside[look]


class PageRegion:
    """Some pixels of a page, and the annotations and optional content that reach into them."""

    def __init__(
        self, layout: ChangingParts, scale: float, box: PixelBox, states: States, job: DrawingJob
    ) -> None:
        self.layout, self.scale, self.box = layout, scale, box
        across, down = (
            side / count for side, count in zip(layout.size, pixels(layout.size, scale), strict=True)
        )
        rect = Rect(box.x * across, box.y * down, box.width * across, box.height * down)
        # One that a script has moved may come into any region next.
        self._annotations = [
            each for each in layout.annotations if overlap(each.rect, rect) or each.moved_to(states)
        ]
        near = _grown(rect, 1 / scale)
        places = layout.places(states, job).items()
        self.memberships = {each for each, rects in places if any(overlap(place, near) for place in rects)}

    def looks(self, states: States) -> tuple[Look, ...]:
        return tuple(look for each in self._annotations if (look := each.look(states)))

    def key(self, states: States) -> Hashable:
        """It is equal for states under which the region looks the same."""
        looks = self.looks(states)
        shown = frozenset(filter(states.shows, self.memberships.union(*map(self.layout.inside, looks))))
        return self.layout.number, self.scale, self.box, looks, shown


class RegionPictures:
    """The pictures of regions that a document's views share. Any thread may call it."""

    def __init__(self, reader: DocumentReader, drawer: Drawer) -> None:
        self._reader, self._drawer = reader, drawer
        self._layouts = Recent[int, ChangingParts](0, _PAGES)
        self._pictures = Recent[Hashable, Frame](PICTURE_BYTES, _PICTURES)
        self._drawing = threading.Lock()
        self.problems: set[str] = set()
        """What has been logged already."""

    def layout(self, page: int) -> ChangingParts:
        return self._layouts.get(page) or self._layouts.put(
            page, ChangingParts(self._reader, self._drawer, page)
        )

    def picture(self, region: PageRegion, states: States, job: DrawingJob) -> Frame:
        """The region under these states. One that is in the cache never waits for a drawing."""
        key = region.key(states)
        if frame := self._pictures.get(key):
            return frame
        with self._drawing:  # Another thread may be drawing this very picture.
            if frame := self._pictures.get(key):
                return frame
            page, looks = region.layout.number, region.looks(states)
            frame = self._drawer.region(page, states, region.scale, region.box, looks, region.memberships, job)
            kept = replace(frame, data=bytes(frame.data))  # The worker's shared memory is free for the next.
            return self._pictures.put(key, kept, frame.stride * frame.height)

    def close(self) -> None:
        self._layouts.clear()
        self._pictures.clear()


def _grown(rect: Rect, margin: float) -> Rect:
    return Rect(rect.x - margin, rect.y - margin, rect.width + 2 * margin, rect.height + 2 * margin)
