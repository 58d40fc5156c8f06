"""Overlays: pages that are steps of one slide, and the clips that they share."""

import bisect
import contextlib
from collections.abc import Hashable
from functools import cached_property

from ..errors import PdfMediaError
from ..internals import internals
from ..model.files import FileSpec, Reference
from ..model.pages import Media
from ..model.renditions import Data, MediaRendition, Sound, walk
from ..sources.streams import Streams
from .objects import Node, as_array, as_integer, as_node, first_visit

_SAME_PLACE = 1.0
"""Points."""
_COMPARED_BYTES = 1 << 16


class OverlayReader:
    def __init__(self, catalog: Node, streams: Streams) -> None:
        self._catalog, self._streams = catalog, streams

    def same_slide(self, first: int, second: int) -> bool:
        """Whether these pages and all between them have one label, as beamer gives to overlays."""
        low, high = sorted((first, second))
        label = self._label(low)
        return label is not None and all(self._label(page) == label for page in range(low + 1, high + 1))

    def same_clip(self, first: Media, second: Media) -> bool:
        """Whether the two play the same data in the same way and in the same place."""
        here, there = first.rect or (), second.rect or ()
        if first.kind is not second.kind or len(here) != len(there):
            return False
        if any(abs(a - b) > _SAME_PLACE for a, b in zip(here, there, strict=True)):
            return False
        ours, theirs = (walk(internals(each).rendition, most=16) for each in (first, second))
        return bool(ours) and list(map(self._traits, ours)) == list(map(self._traits, theirs))

    def _traits(self, rendition: MediaRendition) -> Hashable:
        play, clip = rendition.play, rendition.clip
        wishes = play.volume, play.repeat, play.rate, play.palindrome, play.duration, rendition.screen.window
        sections = tuple((each.begin.value, each.end.value) for each in clip.sections) if clip else ()
        return clip and self._identity(clip.data), sections, tuple(wish.value for wish in wishes)

    def _identity(self, data: Data) -> Hashable:
        """A producer may embed a file anew for each overlay, so streams are told apart by their content."""
        if isinstance(data, FileSpec):
            return tuple(data.names.values()), data.file and self._sample(data.file.reference)
        return self._sample(data.reference) if isinstance(data, Sound) else data

    def _sample(self, reference: Reference) -> Hashable:
        try:
            if external := self._streams.external(reference):
                return tuple(external.spec.names.values())
            with contextlib.closing(self._streams.open(reference)) as source:
                return source.read_at(0, _COMPARED_BYTES)
        except PdfMediaError:
            return reference

    def _label(self, page: int) -> Hashable:
        """Table 159. None for a page with no label."""
        at = bisect.bisect_left(self._ranges, page, key=lambda each: each[0]) - 1
        if at < 0:
            return None
        start, node = self._ranges[at]
        style, prefix = node.name("S"), node.text("P") or ""
        return (prefix, style, (node.integer("St") or 1) + page - start) if style else prefix or None

    @cached_property
    def _ranges(self) -> list[tuple[int, Node]]:
        found, stack = [], self._catalog.children("PageLabels")
        seen: set[Reference] = set()
        while stack:
            node = stack.pop()
            if first_visit(node, seen) and first_visit(node.get("Kids"), seen):
                items = as_array(node.get("Nums")) or []
                pairs = zip(map(as_integer, items[::2]), map(as_node, items[1::2]), strict=False)
                found += [(index, label) for index, label in pairs if index is not None and label]
                stack += node.children("Kids")
        return sorted(found, key=lambda each: each[0])
