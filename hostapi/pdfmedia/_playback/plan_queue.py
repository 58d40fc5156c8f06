"""The plans that one session tries, in order, and what became of those before."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pdfmedia_core.model.plans import Plan
from pdfmedia_core.model.renditions import Rendition
from pdfmedia_core.model.system import Ability, System
from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.resolve import judge

from .context import SessionContext


class PlanQueue:
    def __init__(self, rendition: Rendition, snapshot: Callable[[], System], context: SessionContext) -> None:
        self._rendition, self._snapshot, self._context = rendition, snapshot, context
        self._system: System | None = None
        self._plans: Iterator[tuple[Plan, tuple[str, str]]] | None = None
        self._tried: set[tuple[str, str]] = set()
        self._current = ("", "")
        self.refusals: list[Reason] = []
        self.failures: list[Reason] = []

    def next(self) -> Plan | None:
        self._plans = self._plans or self._judge()
        plan, self._current = next(self._plans, (None, self._current))
        return plan

    def failed(self, reason: Reason) -> None:
        self._tried.add(self._current)
        self.failures.append(reason)

    def reconsider(self) -> None:
        """Decide again, after the user has refused a consent."""
        self._plans = None
        self.refusals.clear()

    def abilities(self, plan: Plan) -> frozenset[Ability]:
        assert self._system
        return next(player.abilities for player in self._system.players if player.id == plan.player_id)

    def _judge(self) -> Iterator[tuple[Plan, tuple[str, str]]]:
        self._system = replace(self._system or self._snapshot(), allowed=self._context.consents.possible)
        for verdict in judge(self._rendition, self._system, self._context.rules):
            self.refusals += verdict.reasons if not verdict.plans else ()
            for plan in verdict.plans:
                if (key := (verdict.where, plan.player_id)) not in self._tried:
                    yield plan, key
