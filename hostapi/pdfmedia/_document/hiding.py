"""Performing Hide actions."""

import contextlib
from collections.abc import Collection, Mapping
from functools import partial

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.layers.states import PendingHide
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import AnnotationChange, Hide
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.read.hiding import HideIndex, HideTargets

from .._base.scheduler import Scheduler
from .layer_state import LayerState

_FEW_PAGES = 10


class Hiding:
    """Hides and shows what a Hide action names. Use it on the host's thread.

    A name may stand for widgets on any page. Those out of view are searched for in the background, and until
    that is done, the states ask of each annotation whether a pending action names it.
    """

    def __init__(self, reader: DocumentReader, layers: LayerState, scheduler: Scheduler) -> None:
        self._reader, self._layers, self._index = reader, layers, HideIndex(reader)
        self._pending: list[HideTargets] = []
        self._search, self._finish = scheduler.in_background(self._find_rest), scheduler.on_host(self._settle)

    def perform(self, hide: Hide, in_view: Collection[int]) -> None:
        index, targets = self._index, self._index.targets(hide)
        index.add(filter(None, (hide.action.page, *in_view)))
        if not index.knows_all(targets) and self._reader.page_count() <= _FEW_PAGES:
            index.add_all()
        is_whole = index.knows_all(targets)  # Asked first, since the search may end at any moment.
        changes = index.changes(targets)
        if not is_whole:
            for reference, change in self._layers.viewed.annotations.items():
                if index.includes(targets, reference):
                    changes[reference] = change._replace(hidden=targets.hidden)
            self._set_pending([*(each for each in self._pending if each != targets), targets])
            self._search.soon()
        self._apply(changes)

    def reveals(self, hide: Hide, reference: Reference) -> bool:
        targets = self._index.targets(hide)
        return not targets.hidden and self._index.includes(targets, reference)

    def _find_rest(self) -> None:
        with contextlib.suppress(PdfMediaError):  # The actions then stay pending.
            self._index.add_all()
            self._finish.soon()

    def _settle(self) -> None:
        changes: dict[Reference, AnnotationChange] = {}
        with contextlib.suppress(PdfMediaError):
            for targets in self._pending:
                changes |= self._index.changes(targets)
            later = {key for key, each in self._layers.viewed.annotations.items() if each.hidden is not None}
            self._apply({key: change for key, change in changes.items() if key not in later})
            self._set_pending([])

    def _set_pending(self, pending: list[HideTargets]) -> None:
        self._pending = pending
        hides = tuple(PendingHide(partial(self._index.includes, each), each.hidden) for each in pending)
        self._layers.change(self._layers.viewed.with_pending(hides))

    def _apply(self, changes: Mapping[Reference, AnnotationChange]) -> None:
        before = self._layers.viewed.annotations
        self._layers.change_annotations(
            {key: before.get(key, new)._replace(hidden=new.hidden) for key, new in changes.items()}
        )
