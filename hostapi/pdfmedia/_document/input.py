"""Which annotation is hovered, pressed and focused, and the triggers that a change fires."""

from collections.abc import Callable, Collection

from pdfmedia_core.model.pages import INPUT_TRIGGERS, Annotation, HostAction, Trigger

TRIGGERS = frozenset(INPUT_TRIGGERS)
"""An annotation that has one of these reacts to input."""


class InputState:
    """The pointer and the focus, which all of a document's views share. Use it on the host's thread.

    None stands for a place with no annotation. `highlight` is told the one that is hovered, and whether it is
    pressed too.
    """

    def __init__(
        self,
        fire: Callable[[Annotation | None, Trigger], list[HostAction]],
        highlight: Callable[[Annotation | None, bool], None],
    ) -> None:
        self._fire, self._highlight = fire, highlight
        self.hovered: Annotation | None = None
        self._pressed: Annotation | None = None
        self._focused: Annotation | None = None

    def hover(self, annotation: Annotation | None) -> list[HostAction]:
        before, self.hovered = self.hovered, annotation
        if annotation is before:
            return []
        self._show_face()
        return self._fire(before, Trigger.EXIT) + self._fire(annotation, Trigger.ENTER)

    def focus(self, annotation: Annotation | None) -> list[HostAction]:
        before, self._focused = self._focused, annotation
        if annotation is before:
            return []
        return self._fire(before, Trigger.BLUR) + self._fire(annotation, Trigger.FOCUS)

    def press(self, annotation: Annotation | None) -> list[HostAction]:
        self._pressed = annotation
        found = self.hover(annotation)
        self._show_face()
        return found + self._fire(annotation, Trigger.DOWN) + self.focus(annotation)

    def release(self, annotation: Annotation | None) -> list[HostAction]:
        found, pressed, self._pressed = self.hover(annotation), self._pressed, None
        self._show_face()
        return found + (self._fire(pressed, Trigger.ACTIVATE) if pressed is annotation else [])

    def activate(self, annotation: Annotation) -> list[HostAction]:
        found = self._fire(annotation, Trigger.DOWN) + self.focus(annotation)
        return found + self._fire(annotation, Trigger.ACTIVATE)

    def keep_to(self, pages: Collection[int]) -> list[HostAction]:
        """Neither the focus nor a button's face stays on a page that goes out of view."""
        if self.hovered and self.hovered.page not in pages:
            self._highlight(None, False)
        return self.focus(None) if self._focused and self._focused.page not in pages else []

    def _show_face(self) -> None:
        self._highlight(self.hovered, self._pressed is self.hovered)
