"""Firing the triggers of pages and annotations as they come and go."""

from collections.abc import Callable, Collection

from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, HostAction, Trigger
from pdfmedia_core.model.renditions import WindowKind
from pdfmedia_core.read.document import DocumentReader

from .._playback.session import Session
from .._scripts.tasks import Cause
from .._workers.supervisor import IdleRule
from .actions import ActionRunner
from .sessions import OpenSessions, asks_for


class PageTriggers:
    """Runs the actions of triggers as pages and input come and go. Use it on the host's thread."""

    def __init__(
        self, reader: DocumentReader, actions: ActionRunner, sessions: OpenSessions, idle_rule: IdleRule
    ) -> None:
        self._reader, self._actions, self._sessions = reader, actions, sessions
        self._idle_rule, self._opened = idle_rule, False

    def view(self, current: int | None, visible: frozenset[int]) -> list[HostAction]:
        """Fire the triggers of a change of view. The clips that they start begin together."""
        with self._sessions.together():
            return self._change_view(current, visible)

    def _change_view(self, current: int | None, visible: frozenset[int]) -> list[HostAction]:
        actions = self._actions
        before, were_visible = actions.page, actions.visible
        actions.page, actions.visible = current, visible
        self._idle_rule.view(bool(current or visible))
        if actions.scripts:
            actions.scripts.view(current, visible)
        found: list[HostAction] = []
        if not self._opened:
            self._opened = True
            found += actions.run(self._reader.open_actions, Cause(automatic=True))
        actions.spared.clear()
        if before and current and before not in visible:
            actions.carry_on(before, current)
        try:
            found += self._close(before if before != current else None, were_visible - visible)
            return found + self._open(current if before != current else None, visible - were_visible)
        finally:
            actions.carried.clear()

    def fire(self, annotation: Annotation | None, trigger: Trigger) -> list[HostAction]:
        """A trigger of the pointer or the keyboard."""
        if annotation is None or self._sessions.closed or not self._sessions.is_shown(annotation):
            return []
        chain = self._reader.page(annotation.page).annotations[annotation].get(trigger, ())
        return self._actions.run(chain, Cause(trigger, annotation.page, annotation))

    def _close(self, page: int | None, out_of_view: frozenset[int]) -> list[HostAction]:
        found = self._fire_all(page, Trigger.CLOSE) + self._fire_own(page, Trigger.CLOSE) if page else []
        for number in sorted(out_of_view):
            found += self._fire_all(number, Trigger.INVISIBLE)
        scripts = self._actions.scripts
        self._leave(out_of_view, but=scripts.players.owns if scripts else None)
        if scripts and out_of_view:  # The page's scripts may have yet to deal with the players of their own.
            scripts.after_those_waiting(lambda: self._leave(out_of_view - self._actions.visible))
        return found

    def _open(self, page: int | None, in_view: frozenset[int]) -> list[HostAction]:
        found = self._fire_own(page, Trigger.OPEN) + self._fire_all(page, Trigger.OPEN) if page else []
        for number in sorted(in_view):
            found += self._fire_all(number, Trigger.VISIBLE)
        return found

    def _fire_own(self, page: int, trigger: Trigger) -> list[HostAction]:
        chain = () if self._sessions.closed else self._reader.page(page).triggers.get(trigger, ())
        return self._actions.run(chain, Cause(trigger, page, automatic=True))

    def _fire_all(self, page: int, trigger: Trigger) -> list[HostAction]:
        found = []
        annotations = {} if self._sessions.closed else self._reader.page(page).annotations
        for annotation, triggers in annotations.items():
            found += self._actions.run(
                triggers.get(trigger, ()), Cause(trigger, page, annotation, automatic=True)
            )
        return found

    def _leave(self, pages: Collection[int], but: Callable[[Session], bool] | None = None) -> None:
        """Stop what can be seen, unless the page's own triggers have just dealt with it."""
        for session in self._sessions.running:
            media = session.media
            seen = (
                session.plan.window.kind is not WindowKind.HIDDEN
                if session.plan
                else not asks_for(media, WindowKind.HIDDEN)
            )
            spared = internals(media).outlives_page or session in self._actions.spared or (but and but(session))
            if media.page in pages and seen and not spared:
                session.stop()
        self._actions.controls.forget(pages)
