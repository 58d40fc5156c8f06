"""What commands do to the look of a page, and a guess at the frames that come next."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import AnnotationChange, SetLayers
from pdfmedia_core.model.scripts import Part

from .commands import LookCommand, SetIcon, SetLayer, Show
from .mirror import Mirror

T = TypeVar("T")

_FRAMES_AHEAD = 6
_MOST_SERIES = 32
"""Only those that moved last are followed, so that a run costs the same however many there are."""
_NUMBERED = re.compile(r"(.{0,200}?)([0-9]{1,9})")


def changes_of(
    commands: Iterable[LookCommand], states: States
) -> tuple[dict[Reference, AnnotationChange], SetLayers]:
    annotations: dict[Reference, AnnotationChange] = {}
    layers = []
    for command in commands:
        if isinstance(command, SetLayer):
            layers.append((command.layer, command.on))
            continue
        part, key = command.part, command.part.reference
        before = annotations.get(key) or states.annotations.get(key) or AnnotationChange(part.page, part.rect)
        if isinstance(command, Show):
            annotations[key] = before._replace(hidden=not command.shown)
        elif isinstance(command, SetIcon):
            annotations[key] = before._replace(icon=command.icon.reference)
        else:
            annotations[key] = before.with_button(**{command.key: command.value})
    return annotations, SetLayers(tuple(layers))


def after(commands: Iterable[LookCommand], states: States) -> States:
    annotations, layers = changes_of(commands, states)
    states = states.with_annotations(annotations) if annotations else states
    return states.perform(layers) if layers.changes else states


class _Series(NamedTuple):
    """Frames whose names differ only in a number at the end: fields, layers, or the icons of one button."""

    kind: type
    stem: str
    button: Part | None = None


class Forecast:
    """Expects each series to go on in the direction that it last took, and to start again after its end."""

    def __init__(self, mirror: Mirror) -> None:
        self._parts = _by_number((part.name, part) for part in mirror.parts)
        self._layers = _by_number((layer.name, layer) for layer in mirror.layers)
        self._icons = _by_number((icon.name, icon) for icon in mirror.icons)
        self._moving: dict[_Series, tuple[int, int]] = {}
        """The frame on show, and the step to the next."""
        self._seen_once: set[_Series] = set()
        self._latest: set[_Series] = set()
        """Those of the last run. Any other is expected to go on only if it has been shown twice."""

    def forget(self) -> None:
        self._moving.clear()
        self._seen_once.clear()

    def note(self, commands: Iterable[LookCommand]) -> None:
        self._latest.clear()
        for command in commands:
            match command:
                case SetIcon(button, icon):
                    self._shown(SetIcon, icon.name, button)
                case Show(part, True):
                    self._shown(Show, part.name)
                case SetLayer(layer, True):
                    self._shown(SetLayer, layer.name)

    def _shown(self, kind: type, name: str, button: Part | None = None) -> None:
        if found := _NUMBERED.fullmatch(name):
            series, number = _Series(kind, found[1], button), int(found[2])
            (self._seen_once.discard if series in self._moving else self._seen_once.add)(series)
            self._latest.add(series)
            before, step = self._moving.pop(series, (number, 1))
            self._moving[series] = number, number - before if abs(number - before) == 1 else step
            if len(self._moving) > _MOST_SERIES:
                del self._moving[oldest := next(iter(self._moving))]
                self._seen_once.discard(oldest)

    def upcoming(self, states: States) -> Iterator[States]:
        still = self._seen_once - self._latest
        moving = [each for each in self._moving.items() if each[0] not in still]
        for ahead in range(_FRAMES_AHEAD if moving else 0):
            steps = (self._step(series, number + ahead * step, step) for series, (number, step) in moving)
            yield (states := after((command for step in steps for command in step), states))

    def _step(self, series: _Series, number: int, step: int) -> list[LookCommand]:
        if button := series.button:
            return [SetIcon(button, icon) for icon in _frame(self._icons[series.stem], number + step)]
        changes = (number, False), (number + step, True)
        if series.kind is Show:
            return [Show(each, on) for at, on in changes for each in _frame(self._parts[series.stem], at)]
        return [SetLayer(each, on) for at, on in changes for each in _frame(self._layers[series.stem], at)]


def _by_number(named: Iterable[tuple[str, T]]) -> dict[str, dict[int, list[T]]]:
    series: dict[str, dict[int, list[T]]] = {}
    for name, item in named:
        if found := _NUMBERED.fullmatch(name):
            series.setdefault(found[1], {}).setdefault(int(found[2]), []).append(item)
    return series


def _frame(frames: Mapping[int, list[T]], number: int) -> list[T]:
    first = next(iter(frames))
    return frames.get(first + (number - first) % len(frames), [])
