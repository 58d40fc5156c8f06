"""The present states of layers and annotations, behind `Layers`."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from pdfmedia_core.internals import internals
from pdfmedia_core.layers.states import States
from pdfmedia_core.layers.usage import Factors
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.layers import Layer
from pdfmedia_core.model.pages import Annotation, AnnotationChange, SetLayers
from pdfmedia_core.read.document import DocumentReader

from .._base.signal import Signal


class LayerState:
    """Which layers and annotations are shown. Any thread may read it, and only the host's changes it."""

    def __init__(
        self,
        reader: DocumentReader,
        factors: Factors,
        changed: Callable[[tuple[Layer, ...]], None],
        annotations_changed: Callable[[frozenset[int]], None],
    ) -> None:
        self._reader, self._factors, self._changed = reader, factors, changed
        self._annotations_changed = annotations_changed
        self._current: States | None = None
        self._passing: States | None = None
        self.upcoming: Sequence[States] = ()
        self.hidden_or_shown: Signal[[Sequence[Reference]]] = Signal()
        """Emitted with the annotations that may have been, just before the event for their pages."""
        self.expecting: Signal[[]] = Signal()
        """Emitted when `upcoming` has changed."""

    @property
    def viewed(self) -> States:
        """The states on screen."""
        if self._current is None:
            with self._reader.reading():
                self._current = self._current or States.initial(self._reader.layers.content, self._factors)
        return self._current

    @property
    def in_force(self) -> States:
        """Those of printing or exporting while that lasts, and otherwise the ones on screen."""
        return self._passing or self.viewed

    def shows(self, annotation: Annotation) -> bool:
        inner = internals(annotation)
        return self.viewed.shows_annotation(inner.flags, inner.membership, inner.reference)

    @contextlib.contextmanager
    def during(self, event: str) -> Iterator[None]:
        before, self._passing = self._passing, replace(self.viewed, event=event)
        try:
            yield
        finally:
            self._passing = before

    def set_factors(self, factors: Factors) -> None:
        self.change(replace(self.viewed, factors=factors))

    def perform(self, action: SetLayers) -> States:
        """Returns the states that it has made, whatever subscribers have done to them since."""
        self.change(states := self.viewed.perform(action))
        return states

    def change_annotations(self, changes: Mapping[Reference, AnnotationChange]) -> States:
        """Each change replaces the one before it for that annotation. It returns what `perform` does."""
        states = self.viewed
        if pages := frozenset(new.page for key, new in changes.items() if states.annotations.get(key) != new):
            self.change(states := states.with_annotations(changes))
            self.hidden_or_shown.emit([key for key, new in changes.items() if new.hidden is not None])
            self._annotations_changed(pages)
        return states

    def expect(self, upcoming: Sequence[States]) -> None:
        """The states that will probably come next, in order, so that views can draw them ahead."""
        self.upcoming = tuple(upcoming)
        self.expecting.emit()

    def change(self, states: States) -> None:
        before, self._current = self.viewed, states
        self._passing = self._passing and replace(states, event=self._passing.event)
        changed = states.differences(before)
        if changed or states.configuration is not before.configuration:
            self._changed(changed)
