"""The settings that a script gives to `app.media.openPlayer`, laid over a rendition."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

from ..geometry import Fit
from ..model.renditions import (
    Anchor,
    Clip,
    Colour,
    Floating,
    MediaRendition,
    Offscreen,
    Offset,
    PlayParameters,
    Rendition,
    Resize,
    ScreenParameters,
    Section,
    Selector,
    Unit,
    WindowKind,
    Wish,
)
from .parameters import POSITIONS

T = TypeVar("T")
Parameters = TypeVar("Parameters", PlayParameters, ScreenParameters, Floating)
Settings = Mapping[str, object]
"""By Acrobat's names, and untrusted. A value that makes no sense counts as absent."""

_DEEPEST_SELECTOR = 16


def with_settings(rendition: Rendition, settings: Settings, where: str) -> Rendition:
    """The rendition as a script would play it. What stands in MH is left alone."""
    done: dict[Rendition, Rendition] = {}

    def visit(each: Rendition, depth: int) -> Rendition:
        if each not in done:
            done[each] = each
            if isinstance(each, MediaRendition):
                done[each] = _media_rendition(each, settings, where)
            elif isinstance(each, Selector) and depth < _DEEPEST_SELECTOR:
                done[each] = replace(each, choices=tuple(visit(choice, depth + 1) for choice in each.choices))
        return done[each]

    return visit(rendition, 0)


def plays_alike(first: MediaRendition, second: MediaRendition) -> bool:
    """Whether the two differ at most in starting paused, and in where their entries come from."""
    ours, theirs = (
        _bare((each.criteria, each.faults, each.clip, replace(each.play, autoplay=Wish(True)), each.screen))
        for each in (first, second)
    )
    return ours == theirs


def _bare(part: object) -> object:
    if isinstance(part, Wish):
        return replace(part, where="")
    if isinstance(part, Clip | Section | PlayParameters | ScreenParameters | Floating):
        part = tuple(getattr(part, each.name) for each in fields(part))
    return tuple(map(_bare, part)) if isinstance(part, tuple) else part


def read_offset(value: object) -> Offset | None:
    """Seconds, or an object with a time, a frame or a marker."""
    parts = value if isinstance(value, Mapping) else {"time": value}
    if isinstance(marker := parts.get("marker"), str):
        return Offset(Unit.MARKER, marker=marker)
    for key, unit in (("frame", Unit.FRAMES), ("time", Unit.SECONDS)):
        if (amount := _number(parts.get(key), 0, 1e12)) is not None:
            return Offset(unit, amount)
    return None


def _media_rendition(rendition: MediaRendition, settings: Settings, where: str) -> MediaRendition:
    play, clip, get = rendition.play, rendition.clip, settings.get
    # The endless duration keeps Acrobat's player open, on its last picture. Taken at its word, the clip would
    # never repeat and its listeners would never hear that it is done.
    if play.duration.value == math.inf and not play.duration.must_honour:
        play = replace(play, duration=Wish(None), keeps_last_picture=not _number(get("duration"), 0, 1e12))
    play = _over(
        play,
        where,
        autoplay=_flag(get("autoPlay")),
        controller=_flag(get("showUI")),
        duration=_number(get("duration"), 0, math.inf) or None,
        fit=_one_of(list(Fit), get("layout")),
        palindrome=_flag(get("palindrome")) or None,
        rate=_number(get("rate"), -1e12, 1e12) or None,
        repeat=_number(get("repeat"), 0, math.inf) or None,
        volume=_number(get("volume"), 0, 1e12),
    )
    offsets = (read_offset(get(key)) for key in ("startAt", "endAt"))
    begin, end = (each if each and (each.amount or each.marker) else None for each in offsets)
    if clip and (begin or end):
        clip = replace(
            clip, sections=(*clip.sections, Section(Wish(begin, where=where), Wish(end, where=where)))
        )
    return replace(rendition, clip=clip, play=play, screen=_screen(rendition.screen, settings, where))


def _screen(screen: ScreenParameters, settings: Settings, where: str) -> ScreenParameters:
    screen = _over(
        screen,
        where,
        window=_one_of(list(WindowKind), settings.get("windowType")),
        monitor=_one_of(range(7), settings.get("monitorType")),
        background=_colour(settings.get("bgColor")),
        opacity=_number(settings.get("bgOpacity"), 0, 1),
    )
    if not isinstance(window := settings.get("floating"), Mapping):
        return screen
    width, height = (_number(window.get(key), 1, 1e12) for key in ("width", "height"))
    floating = _over(
        screen.floating,
        where,
        size=(round(width), round(height)) if width and height else None,
        anchor=_one_of(list(Anchor), window.get("over")),
        position=_one_of(POSITIONS, window.get("align")),
        offscreen=_one_of(list(Offscreen), window.get("ifOffScreen")),
        resize=_one_of(list(Resize), window.get("canResize")),
        title_bar=_flag(window.get("hasTitle")),
        closable=_flag(window.get("hasClose")),
        title=(("", title),) if isinstance(title := window.get("title"), str) else None,
    )
    return replace(screen, floating=floating if floating.size.value else replace(floating, scale=1.0))


def _over(parameters: Parameters, where: str, **values: object) -> Parameters:
    wishes: dict[str, Any] = {
        name: Wish(value, where=where)
        for name, value in values.items()
        if value is not None and not getattr(parameters, name).must_honour
    }
    return replace(parameters, **wishes)


def _number(value: object, least: float, most: float) -> float | None:
    """JavaScript takes a string for the number that it spells."""
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        with contextlib.suppress(ValueError, OverflowError):
            return number if least <= (number := float(value)) <= most else None
    return None


def _flag(value: object) -> bool | None:
    return bool(value) if isinstance(value, int) else None


def _one_of(choices: Sequence[T], value: object) -> T | None:
    index = _number(value, 0, len(choices) - 1)
    return None if index is None else choices[int(index)]


def _colour(value: object) -> Colour | None:
    match value:
        case ["G", grey]:
            return _colour(["RGB", grey, grey, grey])
        case ["RGB", *parts] if len(parts) == 3:
            red, green, blue = (_number(part, 0, 1) or 0.0 for part in parts)
            return red, green, blue
    return None
