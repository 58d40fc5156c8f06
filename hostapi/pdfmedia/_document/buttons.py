"""What the pointer does to buttons: it checks boxes, and brings out rollover and pressed faces."""

import contextlib
from collections.abc import Mapping, Sequence

from pdfmedia_core.errors import PdfMediaError
from pdfmedia_core.model.buttons import Face, Reset
from pdfmedia_core.model.pages import Annotation, AnnotationChange, Trigger, WorkButton
from pdfmedia_core.model.scripts import Part
from pdfmedia_core.read.document import DocumentReader

from .._base.scheduler import Scheduler
from .layer_state import LayerState

_FEW_PAGES = 10


class Buttons:
    """Changes the buttons that have a `WorkButton` action. Use it on the host's thread.

    A field may have widgets on any page. In a long document, those on other pages follow the first click only
    once they have been found in the background.
    """

    def __init__(self, reader: DocumentReader, layers: LayerState, scheduler: Scheduler) -> None:
        self._reader, self._layers, self._scheduler = reader, layers, scheduler
        self._highlighted: Part | None = None
        self._fields: Mapping[str, Sequence[Part]] | None = None
        self._last_clicked: dict[str, Part] = {}
        """Of each field whose other widgets have yet to follow."""
        self._resets: set[Reset] = set()
        """Those that have yet to reach the other pages."""
        self._search, self._finish = scheduler.in_background(self._find_fields), scheduler.on_host(self._settle)

    def click(self, annotation: Annotation) -> None:
        """Check or clear a box, and keep the rest of its field in step (12.7.4.2.3, 12.7.4.2.4), or reset."""
        part = self._reader.scripts.part(annotation)
        if part is None or part.button is None or self._now(part).button.locked:
            return
        if part.button.on_state:
            field = self._known_fields(part.page).get(part.name, ())
            self._check(part, part.button.stays_on or not self._is_checked(part), field)
            self._last_clicked[part.name] = part
        elif reset := self._reader.scripts.reset_by(annotation):
            self._reset(reset, self._known_fields(part.page))
            self._last_clicked = {
                name: each for name, each in self._last_clicked.items() if not reset.covers(name)
            }
            self._resets.add(reset)
        else:
            return
        (self._search.soon if self._fields is None else self._settle)()

    def follow_pointer(self, hovered: Annotation | None, is_pressed: bool) -> None:
        """Give this one the face that it has for that, and the one before it its normal face."""
        if self._scheduler.closed:
            return
        part = self._reader.scripts.part(hovered) if hovered and self._is_worked(hovered) else None
        faces = part.button.faces if part and part.button else frozenset()
        face = next((each for each in (Face.DOWN,) * is_pressed + (Face.ROLLOVER,) if each in faces), None)
        before, self._highlighted = self._highlighted, part if face else None
        changes = {before.reference: self._now(before).with_button(face=Face.NORMAL)} if before else {}
        if part and face:
            changes[part.reference] = self._now(part).with_button(face=face)
        if changes:
            self._layers.change_annotations(changes)

    def _check(self, part: Part, checked: bool, field: Sequence[Part]) -> None:
        changes = {}
        for each in (part, *field):
            if part.button and each.button and each.button.on_state:
                goes_along = part.button.in_unison and each.button.on_state == part.button.on_state
                wanted = checked and (each.reference == part.reference or goes_along)
                if wanted != self._is_checked(each):
                    changes[each.reference] = self._now(each).with_button(checked=wanted)
        self._layers.change_annotations(changes)

    def _reset(self, reset: Reset, fields: Mapping[str, Sequence[Part]]) -> None:
        changes = {
            each.reference: self._now(each).with_button(checked=each.button.checked_by_default)
            for name, field in fields.items()
            if reset.covers(name)
            for each in field
            if each.button and each.button.checked_by_default != self._is_checked(each)
        }
        self._layers.change_annotations(changes)

    def _known_fields(self, page: int) -> Mapping[str, Sequence[Part]]:
        """Those of the whole document if it is short or has been searched, and otherwise the page's."""
        if self._fields is None and self._reader.page_count() <= _FEW_PAGES:
            self._fields = self._reader.scripts.fields
        return self._reader.scripts.fields_on(page) if self._fields is None else self._fields

    def _find_fields(self) -> None:
        with contextlib.suppress(PdfMediaError):  # Each page then keeps to itself.
            self._fields = self._reader.scripts.fields
            self._finish.soon()

    def _settle(self) -> None:
        """Have the other pages follow what has been done since the last time."""
        fields, clicked, resets = self._fields or {}, self._last_clicked, self._resets
        self._last_clicked, self._resets = {}, set()
        for reset in resets:
            self._reset(reset, {name: field for name, field in fields.items() if name not in clicked})
        for name, part in clicked.items():
            others = [each for each in fields.get(name, ()) if each.page != part.page]
            self._check(part, self._is_checked(part), others)

    def _is_worked(self, annotation: Annotation) -> bool:
        chain = self._reader.page(annotation.page).annotations[annotation].get(Trigger.ACTIVATE, ())
        return bool(chain) and isinstance(chain[0], WorkButton)

    def _now(self, part: Part) -> AnnotationChange:
        return self._layers.viewed.annotations.get(part.reference) or AnnotationChange(part.page, part.rect)

    def _is_checked(self, part: Part) -> bool:
        checked = self._now(part).button.checked
        return bool(part.button and part.button.checked) if checked is None else checked
