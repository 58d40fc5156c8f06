"""Which annotation is hovered, pressed and focused, and the triggers that a change fires."""

from collections.abc import Callable, Collection

from pdfmedia_core.model.pages import Annotation, HostAction, Trigger

TRIGGERS = frozenset({Trigger.ACTIVATE, Trigger.DOWN, Trigger.ENTER, Trigger.EXIT, Trigger.FOCUS, Trigger.BLUR})
"""An annotation that has one of these reacts to input."""


class InputState:
    """Lives on the host's thread. None stands for a place with no annotation."""

    def __init__(self, fire: Callable[[Annotation | None, Trigger], list[HostAction]]) -> None:
        self._fire = fire
        self.hovered: Annotation | None = None
        self._pressed: Annotation | None = None
        self._focused: Annotation | None = None

    def hover(self, annotation: Annotation | None) -> list[HostAction]:
        before, self.hovered = self.hovered, annotation
        if annotation is before:
            return []
        return self._fire(before, Trigger.EXIT) + self._fire(annotation, Trigger.ENTER)

    def focus(self, annotation: Annotation | None) -> list[HostAction]:
        before, self._focused = self._focused, annotation
        if annotation is before:
            return []
        return self._fire(before, Trigger.BLUR) + self._fire(annotation, Trigger.FOCUS)

    def press(self, annotation: Annotation | None) -> list[HostAction]:
        self._pressed = annotation
        return self.hover(annotation) + self._fire(annotation, Trigger.DOWN) + self.focus(annotation)

    def release(self, annotation: Annotation | None) -> list[HostAction]:
        found, pressed, self._pressed = self.hover(annotation), self._pressed, None
        return found + (self._fire(pressed, Trigger.ACTIVATE) if pressed is annotation else [])

    def activate(self, annotation: Annotation) -> list[HostAction]:
        found = self._fire(annotation, Trigger.DOWN) + self.focus(annotation)
        return found + self._fire(annotation, Trigger.ACTIVATE)

    def keep_to(self, pages: Collection[int]) -> list[HostAction]:
        """The focus does not stay on a page that goes out of view."""
        return self.focus(None) if self._focused and self._focused.page not in pages else []
