"""The plans that one session tries, in order, and what became of those before."""

from collections.abc import Iterator

from pdfmedia_core.model.plans import Plan
from pdfmedia_core.model.renditions import Rendition
from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.resolve import judge

from .._plugins.registry import PlayerStatus
from .context import SessionContext
from .snapshot import Snapshot


class PlanQueue:
    """The plans for one rendition, best first. Each is given once."""

    def __init__(self, rendition: Rendition, snapshot: Snapshot, context: SessionContext) -> None:
        self._rendition, self._snapshot, self._context = rendition, snapshot, context
        self._plans: Iterator[tuple[Plan, tuple[str, str]]] | None = None
        self._tried: set[tuple[str, str]] = set()
        self._current = ("", "")
        self.refusals: list[Reason] = []
        self.failures: list[Reason] = []

    def next(self) -> Plan | None:
        """A player is loaded when its turn comes, and the decision is then made again with what that told."""
        while True:
            self._plans = self._plans or self._judge()
            plan, self._current = next(self._plans, (None, self._current))
            if not self._snapshot.load(
                [plan.player_id] if plan else self._snapshot.refused_players(self.refusals)
            ):
                return plan
            self.reconsider()

    def failed(self, reason: Reason) -> None:
        self._tried.add(self._current)
        self.failures.append(reason)

    def reconsider(self) -> None:
        """Decide again, as after the user has refused a consent."""
        self._plans = None
        self.refusals.clear()

    def status(self, plan: Plan) -> PlayerStatus:
        return self._snapshot.statuses[plan.player_id]

    def _judge(self) -> Iterator[tuple[Plan, tuple[str, str]]]:
        self._snapshot.load(self._snapshot.named_players(self._rendition))
        for verdict in judge(self._rendition, self._snapshot.system(), self._context.rules):
            self.refusals += verdict.reasons if not verdict.plans else ()
            for plan in verdict.plans:
                if (key := (verdict.where, plan.player_id)) not in self._tried:
                    yield plan, key
