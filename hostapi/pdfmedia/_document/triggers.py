"""Firing the triggers of pages and annotations as they come and go."""

from collections.abc import Collection

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, HostAction, Trigger
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.read.document import DocumentReader

from .actions import ActionRunner
from .sessions import OpenSessions, asks_for


class PageTriggers:
    """Lives on the host's thread."""

    def __init__(self, reader: DocumentReader, actions: ActionRunner, sessions: OpenSessions) -> None:
        self._reader, self._actions, self._sessions = reader, actions, sessions
        self._opened = False
        self._visible: frozenset[int] = frozenset()

    def view(self, current: int | None, now_visible: frozenset[int]) -> list[HostAction]:
        before, were_visible = self._actions.page, self._visible
        self._actions.page, self._visible = current, now_visible
        found: list[HostAction] = []
        if not self._opened:
            self._opened = True
            found += self._actions.run(self._reader.open_actions, automatic=True)
        self._actions.spared.clear()
        if before and current and before not in now_visible:
            self._actions.carry_on(before, current)
        try:
            return found + self._turn(before, were_visible)
        finally:
            self._actions.carried.clear()

    def _turn(self, before: int | None, were_visible: frozenset[int]) -> list[HostAction]:
        current, now_visible = self._actions.page, self._visible
        found: list[HostAction] = []
        if before and before != current:
            found += self._fire_all(before, Trigger.CLOSE)
            found += self._actions.run(
                self._reader.page(before).triggers.get(Trigger.CLOSE, ()), automatic=True
            )
        for number in sorted(were_visible - now_visible):
            found += self._fire_all(number, Trigger.INVISIBLE)
        self._leave(were_visible - now_visible)
        if current and before != current:
            found += self._actions.run(
                self._reader.page(current).triggers.get(Trigger.OPEN, ()), automatic=True
            )
            found += self._fire_all(current, Trigger.OPEN)
        for number in sorted(now_visible - were_visible):
            found += self._fire_all(number, Trigger.VISIBLE)
        return found

    def fire(self, annotation: Annotation | None, trigger: Trigger) -> list[HostAction]:
        """A trigger of the pointer or the keyboard."""
        if annotation is None or not self._sessions.is_shown(annotation):
            return []
        return self._actions.run(self._reader.page(annotation.page).annotations[annotation].get(trigger, ()))

    def _fire_all(self, page: int, trigger: Trigger) -> list[HostAction]:
        found = []
        for annotation, triggers in self._reader.page(page).annotations.items():
            found += self._actions.run(triggers.get(trigger, ()), automatic=True, source=annotation)
        return found

    def _leave(self, pages: Collection[int]) -> None:
        """Stop what can be seen, unless the page's own triggers have just dealt with it."""
        for session in self._sessions.running:
            media = session.media
            seen = (
                session.plan.window.kind is not WindowKind.HIDDEN
                if session.plan
                else not asks_for(media, WindowKind.HIDDEN)
            )
            if (
                media.page in pages
                and seen
                and not internals(media).outlives_page
                and session not in self._actions.spared
            ):
                session.stop()
        self._actions.controls.forget(pages)
