"""The plan for one player: each wish that it can honour, and the default for each that it cannot."""

import math
from dataclasses import dataclass, replace
from typing import TypeVar

from .. import content_types, limits
from ..geometry import Fit
from ..model.plans import Found, Plan, PlanInternals, Window
from ..model.renditions import MediaRendition, Offscreen, Offset, Section, WindowKind, Wish
from ..model.system import Ability, Consent, PlayerProfile
from ..reasons import Reason
from ..text import choose_text, printable
from .demands import offset_ability
from .sections import foresee
from .windows import CONSENTS, Placement

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Draft:
    """What the plans for one rendition have in common."""

    rendition: MediaRendition
    content_type: str | None
    found: Found
    consents: frozenset[Consent]
    language: str
    document_url: str | None


def make_plan(draft: Draft, player: PlayerProfile, placement: Placement, warnings: tuple[Reason, ...]) -> Plan:
    play, clip, abilities = draft.rendition.play, draft.rendition.clip, player.abilities

    def honoured(ability: Ability, wish: "Wish[T]", default: T) -> T:
        return wish.value if ability in abilities else default

    def kept(wish: "Wish[Offset | None]") -> "Wish[Offset | None]":
        return wish if wish.value is None or offset_ability(wish.value) in abilities else Wish(None)

    still = content_types.is_still(draft.content_type, animated=draft.found.animated)
    sections = (
        tuple(Section(kept(each.begin), kept(each.end)) for each in clip.sections) if clip and not still else ()
    )
    begin, end = foresee(sections, draft.found.time_scale)
    speed = min(max(abs(honoured(Ability.RATE, play.rate, 1.0)), limits.SLOWEST_RATE), limits.FASTEST_RATE)
    implicit_base = draft.document_url if not (draft.found.local_file or draft.found.remote) else None
    consent = CONSENTS.get(placement.kind) if draft.rendition.screen.needs_consent else None
    return Plan(
        rendition=draft.rendition.name,
        player=player.name,
        player_id=player.id,
        content_type=draft.content_type,
        begin=begin,
        end=end,
        volume=min(honoured(Ability.VOLUME, play.volume, 100), limits.VOLUME),
        autoplay=still or honoured(Ability.START_PAUSED, play.autoplay, True),
        duration=honoured(Ability.DURATION, play.duration, None),
        repeat=honoured(Ability.REPEAT, play.repeat, 1.0),
        rate=math.copysign(speed, honoured(Ability.REVERSE, play.rate, 1.0)),
        palindrome=honoured(Ability.REVERSE, play.palindrome, False),
        window=_window(draft, abilities, placement),
        base_url=(clip.base_url.value or implicit_base) if clip and Ability.BASE_URL in abilities else None,
        consents=draft.consents | {consent} if consent else draft.consents,
        warnings=warnings,
        _internals=PlanInternals(clip, sections, draft.found),
    )


def _window(draft: Draft, abilities: frozenset[Ability], placement: Placement) -> Window:
    play, screen, kind = draft.rendition.play, draft.rendition.screen, placement.kind
    if kind is WindowKind.HIDDEN:
        return Window(kind)
    fit = play.fit.value
    if fit is Fit.SCROLL and Ability.SCROLL not in abilities:
        fit = Fit.HIDDEN
    window = Window(
        kind,
        placement.monitor,
        placement.rect,
        fit=fit if fit is Fit.SCROLL or Ability.FIT in abilities else Fit.DEFAULT,
        controller=play.controller.value and Ability.CONTROLLER in abilities,
        background=(Ability.BACKGROUND in abilities and screen.background.value) or (0.0, 0.0, 0.0),
        opacity=screen.opacity.value
        if Ability.OPACITY in abilities and kind is not WindowKind.FULLSCREEN
        else 1.0,
        rotation=screen.rotation if Ability.ROTATION in abilities else 0,
    )
    if screen.background.value is None:
        window = _without_colour(window, draft, abilities)
    if kind is not WindowKind.FLOATING:
        return window
    floating = screen.floating
    return replace(
        window,
        alignment=floating.position.value,
        scale=None if floating.size.value else floating.scale,
        keep_on_screen=floating.offscreen.value is not Offscreen.LEAVE,
        title=printable(choose_text(floating.title.value, draft.language), 120),
        title_bar=floating.title_bar.value,
        closable=floating.closable.value,
        resize=floating.resize.value,
    )


def _without_colour(window: Window, draft: Draft, abilities: frozenset[Ability]) -> Window:
    """With no `B`, a form and a sound leave the page as it is, and a form elsewhere lies on white."""
    is_form = draft.content_type == content_types.FORM
    if is_form and Ability.BACKGROUND in abilities:
        window = replace(window, background=(1.0, 1.0, 1.0))
    on_page = window.kind is WindowKind.ANNOTATION and not draft.rendition.screen.opacity.where
    if on_page and Ability.OPACITY in abilities and (is_form or content_types.is_sound(draft.content_type)):
        return replace(window, opacity=0.0)
    return window
