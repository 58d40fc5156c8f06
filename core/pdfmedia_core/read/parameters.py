"""Play parameters (13.2.5), screen parameters and offsets (13.2.6)."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from ..geometry import Fit
from ..model.renditions import (
    Anchor,
    Colour,
    Floating,
    Offscreen,
    Offset,
    PlayParameters,
    Resize,
    ScreenParameters,
    Unit,
    WindowKind,
)
from .honour import Entry, Findings, Options, Unrecognised, need
from .objects import Node, as_boolean, as_integer, as_node, as_number, as_numbers, as_texts
from .players import read_player_lists

T = TypeVar("T")

_PLAY, _SCREEN, _FLOATING = PlayParameters(), ScreenParameters(), Floating()
POSITIONS = [(x / 2, y / 2) for y in range(3) for x in range(3)]


def read_play(node: Node | None, findings: Findings) -> PlayParameters:
    if node is None:
        return _PLAY
    options = Options.of(node, "13.2.5", findings)
    play = PlayParameters(
        volume=options.wish("V", amount, _PLAY.volume),
        controller=options.wish("C", flag, _PLAY.controller),
        fit=options.wish("F", _one_of(list(Fit)), _PLAY.fit),
        duration=options.wish("D", _duration, _PLAY.duration),
        autoplay=options.wish("A", flag, _PLAY.autoplay),
        repeat=options.wish("RC", lambda entry: amount(entry) or math.inf, _PLAY.repeat),
        players=read_player_lists(node, findings),
    )
    options.finish()
    return play


def read_screen(node: Node | None, findings: Findings) -> ScreenParameters:
    if node is None:
        return _SCREEN
    options = Options.of(node, "13.2.6.1", findings)
    screen = ScreenParameters(
        window=options.wish("W", _one_of(list(WindowKind)), _SCREEN.window),
        background=options.wish("B", _colour, _SCREEN.background),
        opacity=options.wish("O", lambda entry: _fraction(amount(entry)), _SCREEN.opacity),
        monitor=options.wish("M", _one_of(range(7)), _SCREEN.monitor),
        floating=_floating(options, findings),
    )
    options.finish()
    return screen


def _floating(screen: Options, findings: Findings) -> Floating:
    own = Findings(findings.strict, warnings=findings.warnings)  # Its faults count only for a floating window.
    options = screen.nested("F", own)
    size = options.wish("D", lambda entry: pixel_pair(entry.value), _FLOATING.size)
    anchor = options.wish("RT", _one_of(list(Anchor)), _FLOATING.anchor)
    position = options.wish("P", _one_of(POSITIONS), _FLOATING.position)
    offscreen = options.wish("O", _one_of(list(Offscreen)), _FLOATING.offscreen)
    title_bar = options.wish("T", flag, _FLOATING.title_bar)
    closable = options.wish("UC", flag, _FLOATING.closable)
    resize = options.wish("R", _one_of(list(Resize)), _FLOATING.resize)
    title = options.wish("TT", lambda entry: need(as_texts(entry.value)), _FLOATING.title)
    options.finish()
    return Floating(
        size, anchor, position, offscreen, title_bar, closable, resize, title, None, tuple(own.faults)
    )


def offset(entry: Entry) -> Offset:
    node = entry.dictionary(as_node(entry.value), "S", "T", "F", "M")
    match node.name("S"):
        case "T":
            return Offset(Unit.SECONDS, _timespan(entry, node))
        case "F":
            return Offset(Unit.FRAMES, _not_negative(node.integer("F")))
        case "M":
            return Offset(Unit.MARKER, marker=need(node.text("M")))
    raise Unrecognised


def flag(entry: Entry) -> bool:
    return need(as_boolean(entry.value))


def amount(entry: Entry) -> float:
    return _not_negative(as_number(entry.value))


def pixel_pair(value: object) -> tuple[int, int]:
    width, height = need(as_numbers(value, 2))
    return round(_not_negative(width)), round(_not_negative(height))


def _one_of(values: Sequence[T]) -> Callable[[Entry], T]:
    def parse(entry: Entry) -> T:
        index = need(as_integer(entry.value))
        if not 0 <= index < len(values):
            raise Unrecognised
        return values[index]

    return parse


def _duration(entry: Entry) -> float | None:
    node = entry.dictionary(as_node(entry.value), "S", "T")
    match node.name("S"):
        case "I":
            return None
        case "F":
            return math.inf
        case "T":
            return _timespan(entry, node)
    raise Unrecognised


def _timespan(entry: Entry, owner: Node) -> float:
    node = entry.dictionary(owner.child("T"), "S", "V")
    if node.name("S") != "S":
        raise Unrecognised
    return _not_negative(node.number("V"))


def _colour(entry: Entry) -> Colour:
    red, green, blue = map(_fraction, need(as_numbers(entry.value, 3)))
    return red, green, blue


def _fraction(number: float) -> float:
    if not 0 <= number <= 1:
        raise Unrecognised
    return float(number)


def _not_negative(number: float | None) -> float:
    if number is None or number < 0:
        raise Unrecognised
    return number
