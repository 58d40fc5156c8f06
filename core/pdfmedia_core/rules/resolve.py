"""Choosing a rendition and a player (13.2.2, 13.2.3), with a reason for all that is passed over."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .. import content_types, limits
from ..cures import extra_cure
from ..model.plans import Decision, Found, Plan, Verdict
from ..model.renditions import ANIMATION, Clip, MediaRendition, PlayerLists, Rendition, Selector
from ..model.system import Ability, Consent, Permissions, PlayerProfile, System
from ..reasons import Reason
from . import players, software
from .content import Content, judge_content
from .criteria import unmet_criteria
from .demands import WINDOWS, Demand, demands, value_faults
from .planning import Draft, make_plan
from .windows import CONSENTS, Placement, consent_cure, place

_NOTHING_FOUND = Found()
_ALL_PERMITTED = Permissions()
_DRAWN = {content_types.FORM, ANIMATION}


@dataclass(frozen=True, slots=True)
class Context:
    """What a decision needs of the document. `look` is its only way to a clip's data."""

    look: Callable[[Clip], Found]
    permissions: Permissions = _ALL_PERMITTED
    strict: bool = False
    url: str | None = None
    scripts: bool = False


def decide(root: Rendition, system: System, context: Context) -> Decision:
    verdicts = []
    for verdict in judge(root, system, context):
        verdicts.append(verdict)
        if verdict.plans:
            break
    return Decision(tuple(verdicts))


def judge(root: Rendition, system: System, context: Context) -> Iterator[Verdict]:
    """A verdict on each rendition, depth first and each once. A failure in play reads on past a plan."""
    stack, seen = [(root, 0)], set()
    expanded: set[int] = set()
    while stack:
        rendition, depth = stack.pop()
        if rendition in seen:
            continue
        seen.add(rendition)
        reasons, warnings = list(rendition.faults), list(rendition.warnings)
        plans: tuple[Plan, ...] = ()
        if rendition.criteria:
            reasons += unmet_criteria(rendition.criteria, system)
        if not reasons and isinstance(rendition, MediaRendition):
            plans = _plans(rendition, system, context, reasons, warnings)
        elif not reasons and isinstance(rendition, Selector):
            if depth >= limits.NESTING:
                message = f"Selectors are nested deeper than the limit of {limits.NESTING}."
                reasons.append(Reason("13.2.3.3", message, rendition.where))
            elif id(rendition.choices) in expanded or all(choice in seen for choice in rendition.choices):
                problem = "offers only renditions that were already tried" if rendition.choices else "is empty"
                reasons.append(Reason("13.2.3.3", f"The selector {problem}.", rendition.where))
            else:
                expanded.add(id(rendition.choices))
                stack.extend((choice, depth + 1) for choice in reversed(rendition.choices))
        label = rendition.name or ""
        named = tuple(r._replace(rendition=label, where=(r.where or rendition.where).strip()) for r in reasons)
        is_selector = isinstance(rendition, Selector)
        yield Verdict(
            rendition.name, rendition.where.strip(), depth, is_selector, named, tuple(warnings), plans
        )


def _plans(
    rendition: MediaRendition, system: System, context: Context, reasons: list[Reason], warnings: list[Reason]
) -> tuple[Plan, ...]:
    """Adds to `reasons` and `warnings`."""
    clip, placement = rendition.clip, place(rendition.screen, system)
    found = context.look(clip) if clip else _NOTHING_FOUND
    content = judge_content(clip, found, system, context.strict) if clip else Content(None)
    still = content_types.is_still(content.content_type, animated=found.animated)
    warnings += content.warnings + placement.warnings
    reasons += (
        *content.faults,
        *placement.faults,
        *value_faults(rendition, placement.kind, still=still),
    )
    if content.content_type == ANIMATION and not context.scripts:
        cure = "Leave out --no-scripts, or set `scripts` in the host's Policy."
        message = "The animation is driven by JavaScript, and scripts are turned off."
        reasons.append(Reason("12.6.4.16", message, rendition.where, "scripts", "scripts off", cure))
    if reasons:
        return ()
    consents = {Consent.NETWORK} if content.uses_network else set()
    lists = [each for each in (rendition.play.players, *([clip.players] if clip else [])) if each.where]
    if Consent.SUBSTITUTE in system.allowed and content.content_type not in (None, content_types.FORM):
        lists = [_with_stand_in(each, system, consents, warnings) for each in lists]
    draft = Draft(rendition, content.content_type, found, frozenset(consents), system.language, context.url)
    asked = list(demands(rendition, content.content_type, placement.kind, still=still))
    ranked: list[tuple[int, bool, int, Plan]] = []
    refusals: list[tuple[int, Reason]] = []
    for order, player in enumerate(system.players):
        if not _is_candidate(player, content.content_type):
            continue
        refusal = players.objection(player, content.content_type, lists, system, context.strict)
        if refusal is None and player.needs_file and clip and not found.local_file:
            refusal = players.file_objection(player, clip, context.permissions)
        unmet = [] if refusal else [demand for demand in asked if demand.ability not in player.abilities]
        strays = player.own_window and any(demand.ability is Ability.ANNOTATION for demand in unmet)
        if strays and Consent.FLOATING not in system.allowed:
            message = f"{player.name} would open a window of its own, which the host has not allowed."
            refusal = Reason("13.2.6.1", message, cure=consent_cure(Consent.FLOATING))
        against = (
            [refusal] if refusal else [_lacks(player, demand) for demand in unmet if demand.wish.must_honour]
        )
        refusals += ((order, reason._replace(player=player.name)) for reason in against)
        if not against:
            falls_back = placement.kind in CONSENTS and WINDOWS[placement.kind] not in player.abilities
            notes = tuple(_lacks(player, demand) for demand in unmet if demand.wish.where)
            plan = make_plan(draft, player, Placement() if falls_back else placement, notes)
            plan = replace(plan, consents=plan.consents | {Consent.FLOATING}) if strays else plan
            ranked.append((len(unmet), not players.is_suggested(lists, player, system), order, plan))
    ranked.sort(key=lambda entry: entry[:3])
    best = ranked[0][2] if ranked else len(system.players)
    refusals += ((order, _outranked(plan, ranked[0][3])) for _, _, order, plan in ranked if order < best)
    reasons += (reason for order, reason in sorted(refusals, key=lambda entry: entry[0]) if order < best)
    if not ranked and not reasons:
        cure = f"`pdfmedia players` tells what each player lacks. {extra_cure('default')}"
        reasons.append(Reason("13.2.7.2", "No player for this clip is installed or allowed.", cure=cure))
    return tuple(entry[3] for entry in ranked)


def _is_candidate(player: PlayerProfile, content_type: str | None) -> bool:
    """Forms and animations go to their own players alone, so neither side is worth a reason on the other."""
    if content_type in _DRAWN:
        return content_type in player.content_types
    return not player.content_types or not player.content_types <= _DRAWN


def _with_stand_in(
    lists: PlayerLists, system: System, consents: set[Consent], warnings: list[Reason]
) -> PlayerLists:
    if not players.names_only_absent_players(lists, system):
        return lists
    consents.add(Consent.SUBSTITUTE)
    message = f"Another player stands in for {software.describe(lists.must_use)}, which is absent."
    warnings.append(Reason("13.2.7.2", message, lists.where + "/MU"))
    return replace(lists, must_use=(), allowed=())


def _lacks(player: PlayerProfile, demand: Demand) -> Reason:
    how = "which must be honoured" if demand.wish.must_honour else "so it is left out"
    message = f"{player.name} cannot give {demand.asked} on this host, {how}."
    have = f"no {demand.ability} ability"
    cure = "Use a player that can: see `pdfmedia players`." if demand.wish.must_honour else ""
    return Reason(demand.clause, message, demand.wish.where, demand.asked, have, cure, player=player.name)


def _outranked(plan: Plan, best: Plan) -> Reason:
    cause = (
        "honours more of what is asked"
        if len(best.warnings) < len(plan.warnings)
        else "suits the document better"
    )
    return Reason("13.2.7.2", f"{plan.player} could play it, but {best.player} {cause}.", player=plan.player)
