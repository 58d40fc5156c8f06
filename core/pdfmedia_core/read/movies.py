"""Movie annotations and their activation dictionaries (13.4), as renditions."""

import math
from typing import Any

from ..model.renditions import (
    Anchor,
    Clip,
    Floating,
    MediaRendition,
    Offset,
    PlayParameters,
    Rendition,
    ScreenParameters,
    Section,
    Unit,
    WindowKind,
    Wish,
)
from .files import FileReader
from .objects import Node, as_array, as_bytes, as_name, as_number, as_numbers
from .renditions import refused

ACTIVATION_KEYS = frozenset(
    {"Start", "Duration", "Rate", "Volume", "ShowControls", "Mode", "Synchronous", "FWScale", "FWPosition"}
)


def activation_entries(annotation: Node, action: Node | None = None) -> dict[str, Any]:
    """The annotation's activation dictionary, under the overrides of a movie action."""
    nodes = [node for node in (annotation.child("A"), action) if node]
    return {key: node.get(key) for node in nodes for key in node.keys & ACTIVATION_KEYS}


def read_movie(annotation: Node, entries: dict[str, Any], files: FileReader) -> Rendition:
    movie, where = annotation.child("Movie"), annotation.at("A")
    spec = files.read(movie.get("F"), movie.at("F")) if movie else None
    if movie is None or spec is None:
        return refused("13.4", "The movie annotation names no movie file.", annotation.at("Movie"))
    rate, mode = as_number(entries.get("Rate")) or 1.0, as_name(entries.get("Mode"))
    start, duration = _time(entries.get("Start")), _time(entries.get("Duration"))
    sections = (Section(begin=Wish(start, where=where)), Section(end=Wish(duration, where=where)))
    play = PlayParameters(
        volume=volume(entries.get("Volume"), where),
        controller=Wish(entries.get("ShowControls") is True, where=where),
        duration=Wish(math.inf if mode == "Open" else None, where=where),
        repeat=Wish(math.inf if mode in ("Repeat", "Palindrome") else 1.0, where=where),
        rate=Wish(rate, where=where),
        palindrome=Wish(mode == "Palindrome", where=where),
    )
    clip = Clip(spec, sections=sections if start or duration else (), self_describing=True, where=movie.where)
    screen = _screen(movie, entries, where)
    return MediaRendition(annotation.text("T"), annotation.where, clip=clip, play=play, screen=screen)


def volume(value: object, where: str) -> Wish[float]:
    """A volume from -1 to 1, of which the negative half is mute."""
    level = as_number(value)
    return Wish(100 if level is None else round(min(max(level, 0), 1) * 100, 4), where=where)


def _screen(movie: Node, entries: dict[str, Any], where: str) -> ScreenParameters:
    rotation = (movie.integer("Rotate") or 0) // 90 % 4 * 90
    fraction = as_numbers(entries.get("FWScale"), 2)
    if not fraction or min(fraction) <= 0:
        return ScreenParameters(rotation=rotation)
    scale, aspect = fraction[0] / fraction[1], as_numbers(movie.get("Aspect"), 2)
    size = None
    if aspect and min(aspect) > 0 and scale < 1e6:
        width, height = aspect[::-1] if rotation % 180 else aspect
        size = round(width * scale), round(height * scale)
    x, y = (min(max(part, 0), 1) for part in as_numbers(entries.get("FWPosition"), 2) or (0.5, 0.5))
    floating = Floating(
        size=Wish(size, where=where), anchor=Wish(Anchor.MONITOR), position=Wish((x, y)), scale=min(scale, 1e6)
    )
    return ScreenParameters(Wish(WindowKind.FLOATING, where=where), floating=floating, rotation=rotation)


def _time(value: object) -> Offset | None:
    pair = as_array(value)
    scale = as_number(pair[1]) if pair and len(pair) > 1 else None
    value = pair[0] if pair else value
    raw = as_bytes(value)
    ticks = int.from_bytes(raw, signed=True) if raw and len(raw) == 8 else as_number(value)
    if ticks is None or ticks <= 0:
        return None
    return Offset(Unit.SECONDS, ticks / scale) if scale and scale >= 1 else Offset(Unit.TICKS, ticks)
