"""Taking the snapshot of this machine on which a decision rests."""

import re
import sys
from collections.abc import Collection

from pdfmedia_core import content_types
from pdfmedia_core.internals import internals
from pdfmedia_core.model.plans import Decision
from pdfmedia_core.model.renditions import Rendition, walk
from pdfmedia_core.model.system import Ability, PlayerProfile, System
from pdfmedia_core.reasons import Reason
from pdfmedia_core.rules.players import OTHER_TYPES
from pdfmedia_core.rules.resolve import Context, decide

from .._plugins.isolated.pool import PlayerWorkers
from .._plugins.protocol import Output, Player
from .._plugins.registry import PlayerStatus, version_array
from .consents import Consents
from .desktop import Desktop
from .host_protocol import SURFACE_ABILITIES, SessionHost
from .policy import Policy

_WINDOWS = {Ability.ANNOTATION, Ability.FLOATING, Ability.WINDOW_CONTROLS, Ability.FULLSCREEN}
_MOST_RENDITIONS = 64


class Snapshot:
    """This machine as a decision sees it: the host's desktop, and the plugins, which any thread may ask later.

    A player is loaded only when a decision depends on it. Until then it is taken to be usable.
    """

    def __init__(
        self,
        host: SessionHost,
        policy: Policy,
        consents: Consents,
        desktop: Desktop,
        workers: PlayerWorkers | None = None,
    ) -> None:
        self._host, self._policy, self._consents = host, policy, consents
        self._workers = workers or PlayerWorkers(policy.isolation)
        self._keep = workers is not None
        self._desktop, self._monitors = desktop, desktop.monitors
        self.statuses: dict[str, PlayerStatus] = {}
        """Of the players that have been loaded for it."""
        self.hopeful = False
        """Whether a player that is only slow to load counts as usable, as it may be by the time of its clip."""

    def __call__(self) -> System:
        """With every player loaded."""
        self.load([player.id for player in self.players()])
        return self.system()

    def players(self) -> list[Player]:
        """In the policy's order."""
        order = list(self._policy.player_order)
        only = [*order, "form-xobject", "animation"] if self._policy.only_listed_players else None
        found = internals(self._host.plugins).offered(only).values()
        return sorted(found, key=lambda each: order.index(each.id) if each.id in order else len(order))

    def load(self, ids: Collection[str]) -> bool:
        """Probe these players. Returns whether that told anything new."""
        new = [player.id for player in self.players() if player.id in ids and player.id not in self.statuses]
        if new:
            found = internals(self._host.plugins).players(new, self._workers, new[0] if self._keep else None)
            self.statuses |= {status.player.id: status for status in found}
        return bool(new)

    def named_players(self, rendition: Rendition) -> list[str]:
        """Those whose versions matter, since the document's lists of players name them."""
        leaves = walk(rendition, _MOST_RENDITIONS)
        lists = [leaf.play.players for leaf in leaves] + [leaf.clip.players for leaf in leaves if leaf.clip]
        names = {each.name for one in lists for each in (*one.must_use, *one.allowed, *one.not_used)}
        is_whole = len(leaves) == len(walk(rendition, 2 * _MOST_RENDITIONS)) > 0
        return [player.id for player in self.players() if player.name in names or not is_whole]

    def refused_players(self, reasons: Collection[Reason]) -> list[str]:
        """Those that know the content type and were refused. The true reason may be that they do not load."""
        names = {each.player for each in reasons if each.have != OTHER_TYPES}
        return [player.id for player in self.players() if player.name in names]

    def decide(self, rendition: Rendition, rules: Context, *, every_plan: bool = True) -> Decision:
        """As on the whole system. Without `every_plan`, the later plans may name players that do not load."""
        self.load(self.named_players(rendition))
        while True:
            decision = decide(rendition, self.system(), rules)
            plans = decision.verdicts[-1].plans[: None if every_plan else 1]
            refused = self.refused_players(decision.reasons) if every_plan or not plans else []
            if not self.load([*(plan.player_id for plan in plans), *refused]):
                return decision

    def system(self) -> System:
        """As far as it is known."""
        host, policy = self._host, self._policy
        if self._monitors is None:
            self._monitors = internals(host.plugins).monitors()
        known = {key: each for key, each in self.statuses.items() if not (self.hopeful and each.timed_out)}
        statuses = (known.get(each.id) or PlayerStatus(each, None) for each in self.players())
        return System(
            players=tuple(_profile(status, host) for status in statuses),
            monitors=self._monitors,
            document_window=self._desktop.document_window,
            application_window=self._desktop.application_window,
            allowed=self._consents.possible,
            reader_name=policy.reader_name,
            reader_version=policy.reader_version,
            os={"darwin": "macos", "win32": "winnt"}.get(sys.platform) or re.sub(r"\d+$", "", sys.platform),
            language=policy.language,
            bandwidth=policy.bandwidth,
            audio_descriptions=policy.audio_descriptions,
            captions=policy.captions,
            overdubs=policy.overdubs,
            subtitles=policy.subtitles,
        )


def _profile(status: PlayerStatus, host: SessionHost) -> PlayerProfile:
    player, problem = status.player, status.problem
    abilities = set(player.abilities)
    if player.output is Output.WINDOW:
        abilities |= {Ability.ANNOTATION} if host.detached or host.headless else set()
    else:
        abilities |= {
            Ability.HIDDEN,
            *host.abilities & (SURFACE_ABILITIES if player.output is Output.FRAMES else _WINDOWS),
        }
    if player.output is Output.HANDLE and not (host.native_handles or host.headless):
        problem = problem or "It draws into a native window, and this host offers none."
    return PlayerProfile(
        player.id,
        player.name,
        version_array(status.version),
        frozenset(map(content_types.bare, player.content_types)),
        frozenset(abilities),
        player.needs_file,
        problem,
        status.cure,
        own_window=player.output is Output.WINDOW,
    )
