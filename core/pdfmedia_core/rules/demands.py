"""What a rendition asks of a player, entry by entry."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .. import content_types, limits
from ..geometry import Fit
from ..model.renditions import MediaRendition, Offset, Resize, ScreenParameters, Unit, WindowKind, Wish
from ..model.system import Ability
from ..reasons import Reason

_OFFSETS = {
    Unit.SECONDS: Ability.TIME_OFFSETS,
    Unit.TICKS: Ability.TIME_OFFSETS,
    Unit.FRAMES: Ability.FRAME_OFFSETS,
    Unit.MARKER: Ability.MARKER_OFFSETS,
}
WINDOWS = {
    WindowKind.ANNOTATION: Ability.ANNOTATION,
    WindowKind.FLOATING: Ability.FLOATING,
    WindowKind.FULLSCREEN: Ability.FULLSCREEN,
    WindowKind.HIDDEN: Ability.HIDDEN,
}


class Demand(NamedTuple):
    """An entry that takes an ability. One that restates a default, or does not apply, takes none."""

    ability: Ability
    wish: Wish[object]
    clause: str
    asked: str


def offset_ability(offset: Offset) -> Ability:
    return _OFFSETS[offset.unit]


def value_faults(rendition: MediaRendition, window: WindowKind, *, still: bool) -> list[Reason]:
    """The unrecognised values in MH, among the entries that apply."""
    play, screen, clip = rendition.play, rendition.screen, rendition.clip
    wishes: list[Wish[object]] = [
        play.volume,
        play.controller,
        play.fit,
        play.duration,
        play.autoplay,
        play.repeat,
    ]
    if window is not WindowKind.HIDDEN:
        wishes += (
            [screen.background] if window is WindowKind.FULLSCREEN else [screen.background, screen.opacity]
        )
    if clip:
        wishes.append(clip.base_url)
        if not still:
            wishes += (wish for section in clip.sections for wish in (section.begin, section.end))
    faults = [wish.fault for wish in wishes if wish.fault]
    if play.volume.must_honour and play.volume.value > limits.VOLUME:
        faults.append(Reason("13.2.5", f"The volume is past the limit of {limits.VOLUME}%.", play.volume.where))
    return faults


def demands(
    rendition: MediaRendition, content_type: str | None, window: WindowKind, *, still: bool
) -> Iterator[Demand]:
    play, clip = rendition.play, rendition.clip
    if clip and clip.base_url.value is not None:
        yield Demand(Ability.BASE_URL, clip.base_url, "13.2.4.2", "a base URL")
    if not still:
        yield from _timed(rendition)
    if play.duration.value is not None:
        asked = (
            "an endless duration"
            if play.duration.value == math.inf
            else f"a duration of {play.duration.value:g} s"
        )
        yield Demand(Ability.DURATION, play.duration, "13.2.5", asked)
    if play.repeat.value != 1:
        asked = "endless repetition" if play.repeat.value == math.inf else f"{play.repeat.value:g} iterations"
        yield Demand(Ability.REPEAT, play.repeat, "13.2.5", asked)
    if window is WindowKind.HIDDEN:
        yield Demand(Ability.HIDDEN, rendition.screen.window, "13.2.6.1", "a hidden window")
        return
    if play.controller.value:
        yield Demand(Ability.CONTROLLER, play.controller, "13.2.5", "a controller")
    if not content_types.is_sound(content_type):
        if play.fit.value is not Fit.DEFAULT:
            ability = Ability.SCROLL if play.fit.value is Fit.SCROLL else Ability.FIT
            yield Demand(ability, play.fit, "13.2.5", f"the fit mode {play.fit.value.name.lower()}")
        if rendition.screen.rotation:
            yield Demand(Ability.ROTATION, Wish(True, where=rendition.where), "13.4", "a rotated picture")
    if window is not WindowKind.ANNOTATION or not content_types.is_sound(content_type):
        asked = "the annotation as its window" if window is WindowKind.ANNOTATION else f"a {window} window"
        yield Demand(WINDOWS[window], rendition.screen.window, "13.2.6.1", asked)
    yield from _dressing(rendition.screen, window)


def _timed(rendition: MediaRendition) -> Iterator[Demand]:
    play = rendition.play
    if play.volume.value != 100:
        yield Demand(Ability.VOLUME, play.volume, "13.2.5", f"a volume of {play.volume.value:g}%")
    if not play.autoplay.value:
        yield Demand(Ability.START_PAUSED, play.autoplay, "13.2.5", "a paused start")
    if abs(play.rate.value) != 1:
        yield Demand(Ability.RATE, play.rate, "13.4", f"a rate of {play.rate.value:g}")
    if play.rate.value < 0 or play.palindrome.value:
        yield Demand(
            Ability.REVERSE, play.palindrome if play.palindrome.value else play.rate, "13.4", "reverse play"
        )
    for section in rendition.clip.sections if rendition.clip else ():
        for wish in (section.begin, section.end):
            if wish.value:
                yield Demand(offset_ability(wish.value), wish, "13.2.4.3", f"a {wish.value.unit.value} offset")


def _dressing(screen: ScreenParameters, window: WindowKind) -> Iterator[Demand]:
    translucent = window is not WindowKind.FULLSCREEN and screen.opacity.value < 1
    if translucent:
        yield Demand(Ability.OPACITY, screen.opacity, "13.2.6.1", "a translucent background")
    if any(screen.background.value or ()) and not (translucent and screen.opacity.value == 0):
        yield Demand(Ability.BACKGROUND, screen.background, "13.2.6.1", "a background colour")
    if window is WindowKind.FLOATING:
        floating = screen.floating
        if floating.title_bar.value and not floating.closable.value:
            yield Demand(
                Ability.WINDOW_CONTROLS, floating.closable, "13.2.6.1", "a window with no close button"
            )
        if floating.resize.where and floating.resize.value is not Resize.FREE:
            yield Demand(Ability.WINDOW_CONTROLS, floating.resize, "13.2.6.1", "a limit on resizing the window")
