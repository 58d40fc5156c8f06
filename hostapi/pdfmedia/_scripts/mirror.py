"""The engine's copy of the document: making it, keeping it true, and reading commands that refer to it."""

import sys
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, partial
from typing import Any, TypeVar

from pdfmedia_core.geometry import Rect
from pdfmedia_core.internals import internals
from pdfmedia_core.layers.states import PendingHide, States
from pdfmedia_core.layers.survey import layers_on_page
from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.pages import Annotation
from pdfmedia_core.model.renditions import Rendition
from pdfmedia_core.model.scripts import Part
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.text import printable

from . import commands, limits
from .commands import Command, Icon
from .descriptions import HIDDEN, ICON_KEYS, VISIBLE, describe_event, describe_part, display_of, is_shown
from .tasks import Moment, Script, Task, Tick

T = TypeVar("T")

_LONGEST_CAPTION = 500
_FARTHEST = 1 << 15


class Mirror:
    """What the engine has been told of the document.

    It knows parts, icons, layers and renditions by their places in these lists, and pages from 0.
    """

    def __init__(self, reader: DocumentReader, states: States) -> None:
        self._reader, self._inventory = reader, reader.scripts.inventory
        self.parts, self.layers = self._inventory.parts, reader.layers.content.layers
        self.icons = [Icon(*each) for each in self._inventory.icons.items()]
        self._sounds = list(self._inventory.sounds)
        self._page_height = cache(lambda page: reader.page_size(page)[1])
        self._renditions = list(self._inventory.renditions.values())
        self._rendition_places = {each: index for index, each in enumerate(self._renditions)}
        self._places = {part.reference: index for index, part in enumerate(self.parts)}
        self._displays = [display_of(part.flags) for part in self.parts]
        self._checked = {
            i: each.button.checked for i, each in enumerate(self.parts) if each.button and each.button.on_state
        }
        self._initial = States.initial(reader.layers.content, states.factors)
        self._on = [self._initial.on[layer] for layer in self.layers]
        self._pending: tuple[PendingHide, ...] = ()
        self._asks_for_layers = False
        self._surveyed: set[int] = set()

    def describe(self, reader_name: str) -> dict[str, Any]:
        """The whole document, once. It numbers the buttons' icons."""
        named, locked = len(self._inventory.icons), self._initial.configuration.locked
        parts = [
            describe_part(part, self._page_height(part.page), partial(self._add_icon, part))
            for part in self.parts
        ]
        return {
            "reader": reader_name,
            "platform": {"win32": "WIN", "darwin": "MAC"}.get(sys.platform, "UNIX"),
            "pages": self._inventory.pages,
            "parts": parts,
            "icons": [{"name": icon.name, "named": index < named} for index, icon in enumerate(self.icons)],
            "layers": [
                {"name": layer.name, "on": on, "initial": on, "locked": layer in locked}
                | {"intents": sorted(layer.intents)}
                for layer, on in zip(self.layers, self._on, strict=True)
            ],
            "renditions": [{"name": name, "listed": True} for name in self._inventory.renditions],
            "sounds": [{"name": name} for name in self._sounds],
        }

    def _add_icon(self, part: Part, reference: Reference) -> int:
        self.icons.append(Icon(part.name, reference))
        return len(self.icons) - 1

    def news(self, moment: Moment, tasks: Sequence[Task]) -> dict[str, Any]:
        """Where the engine's copy is out of date."""
        states, scripts = moment.states, [task for task in tasks if isinstance(task, Script)]
        self._asks_for_layers |= any("getOCGs" in each.source for each in scripts)
        near = (scripts[0].cause.page if scripts else None) or moment.page
        return {
            "page": moment.page - 1,
            "displays": list(self._new_displays(states)) if moment.has_news else [],
            "checked": list(self._newly_checked(states)) if moment.has_news else [],
            "mouse": (at := moment.pointer) and (at.x, self._page_height(at.page) - at.y),
            "layers": list(self._new_layers(states)) if moment.has_news else [],
            "layersOnPage": list(self._layers_near(near)) if self._asks_for_layers and self.layers else [],
            "players": list(moment.players.items()),
            "richMedia": [
                (self._places[key], dict(facts))
                for key, facts in moment.rich_media.items()
                if key in self._places
            ],
        }

    def _new_layers(self, states: States) -> Iterator[tuple[int, bool]]:
        for index, layer in enumerate(self.layers):
            if (on := states.on[layer]) != self._on[index]:
                self._on[index] = on
                yield index, on

    def _newly_checked(self, states: States) -> Iterator[tuple[int, bool]]:
        for index, told in self._checked.items():
            part = self.parts[index]
            change = states.annotations.get(part.reference)
            checked = change.button.checked if change else None
            checked = bool(part.button and part.button.checked) if checked is None else checked
            if checked != told:
                self._checked[index] = checked
                yield index, checked

    def _new_displays(self, states: States) -> Iterator[tuple[int, int]]:
        """A Hide action that is still searching for its fields may name any part."""
        before, self._pending = self._pending, states.pending
        for reference in states.annotations if states.pending in ((), before) else self._places:
            index = self._places.get(reference)
            if index is not None and (hidden := states.is_hidden(reference)) is is_shown(self._displays[index]):
                self._displays[index] = HIDDEN if hidden else VISIBLE
                yield index, self._displays[index]

    def _layers_near(self, page: int) -> Iterator[tuple[int, list[int]]]:
        first = max(
            min(page - limits.PAGES_WITH_LAYERS // 2, self._inventory.pages - limits.PAGES_WITH_LAYERS + 1), 1
        )
        for number in range(first, min(first + limits.PAGES_WITH_LAYERS, self._inventory.pages + 1)):
            if number not in self._surveyed:
                self._surveyed.add(number)
                used = layers_on_page(self._reader, number)
                yield number - 1, [index for index, layer in enumerate(self.layers) if layer in used]

    def task(self, task: Task) -> dict[str, Any]:
        if isinstance(task, Tick):
            return {"kind": "timer", "number": task.number}
        if not isinstance(task, Script):
            return {"kind": "player", "number": task.number, "event": task.event, "reason": task.reason}
        cause, subject = task.cause, task.subject
        return {
            "kind": "library" if task.is_library else "action",
            "source": task.source,
            "page": cause.page and cause.page - 1,
            **describe_event(cause),
            "shift": task.shift,
            "target": self._place(cause.annotation),
            "action": subject
            and {"annot": self._place(subject.annotation), "rendition": self._rendition(subject.rendition)},
        }

    def _place(self, annotation: Annotation | None) -> int | None:
        reference = internals(annotation).reference if annotation else None
        return self._places.get(reference) if reference else None

    def _rendition(self, rendition: Rendition | None) -> dict[str, object] | None:
        if rendition is None:
            return None
        if rendition not in self._rendition_places:
            self._rendition_places[rendition] = len(self._renditions)
            self._renditions.append(rendition)
        return {"index": self._rendition_places[rendition], "name": rendition.name or ""}

    def command(self, raw: object) -> Command:
        """Raises ValueError for anything else than a command."""
        match raw:
            case ["display", int(index), int(display)]:
                part, self._displays[index] = _at(self.parts, index), display
                return commands.Show(part, is_shown(display))
            case ["icon", int(index), int(icon)]:
                return commands.SetIcon(_at(self.parts, index), _at(self.icons, icon))
            case ["checked", int(index), bool(checked)] if index in self._checked:
                self._checked[index] = checked
                return commands.SetButton(self.parts[index], "checked", checked)
            case ["locked", int(index), bool(locked)]:
                return commands.SetButton(_at(self.parts, index), "locked", locked)
            case ["rect", int(index), list(sides)]:
                part = _at(self.parts, index)
                left, top, right, bottom = (_number(each, _FARTHEST, -_FARTHEST) for each in sides)
                x, y = min(left, right), self._page_height(part.page) - max(top, bottom)
                return commands.SetButton(part, "rect", Rect(x, y, abs(right - left), abs(top - bottom)))
            case ["style", int(index), str(key), int(icon)] if key in ICON_KEYS:
                return commands.SetButton(_at(self.parts, index), key, _at(self.icons, icon).reference)
            case ["style", int(index), str(key), value]:
                return commands.SetButton(_at(self.parts, index), key, _style_value(key, value))
            case ["sound", int(index), "play" | "pause" | "stop" as operation]:
                return commands.DriveSound(_at(self._sounds, index), operation)
            case ["layer", int(index), bool(on)]:
                layer, self._on[index] = _at(self.layers, index), on
                return commands.SetLayer(layer, on)
            case ["timer", int(number), int(seconds) | float(seconds), bool(repeats)] if 0 <= seconds <= 1e9:
                return commands.StartTimer(number, max(seconds, limits.SHORTEST_TIMER), repeats)
            case ["clear", int(number)]:
                return commands.ClearTimer(number)
            case ["page", int(page)] if 0 <= page < self._inventory.pages:
                return commands.TurnPage(page + 1)
            case ["alert", str(message)]:
                return commands.Alert(printable(" ".join(message.split()), 500))
            case ["open", int(number), int(rendition), int() | None as index, dict(settings)]:
                screen = None if index is None else _at(self.parts, index)
                return commands.OpenPlayer(number, _at(self._renditions, rendition), screen, settings)
            case ["player", int(number), dict(changes)]:
                return commands.DrivePlayer(number, changes)
            case ["move", int(number), int(index)]:
                return commands.MovePlayer(number, _at(self.parts, index))
            case ["activate", int(index), bool(active)]:
                return commands.Activate(_at(self.parts, index), active)
            case ["call", int(index), str(name), list(values)]:
                arguments = [each if isinstance(each, str | int | float) else None for each in values]
                return commands.Call(_at(self.parts, index), name, arguments)
        raise ValueError("It is no command.")


def _style_value(key: str, value: object) -> Hashable:
    """A value for this field of `ButtonStyle`."""
    match key, value:
        case "caption" | "down_caption" | "rollover_caption", str(text):
            return text[:_LONGEST_CAPTION]
        case "fill" | "stroke" | "text_colour", list(parts) if len(parts) in (0, 1, 3, 4):
            return tuple(_number(each, 1) for each in parts)
        case "align_x" | "align_y", _:
            return _number(value, 1)
        case "text_size", _:
            return _number(value, 1 << 15)
        case "layout", _:
            return int(_number(value, 6))
    raise ValueError("It is no part of a button's style.")


def _number(value: object, most: float, least: float = 0) -> float:
    if not (isinstance(value, int | float) and least <= value <= most):
        raise ValueError("It is out of range.")
    return value


def _at(items: Sequence[T], index: int) -> T:
    if not 0 <= index < len(items):
        raise ValueError("It refers to nothing.")
    return items[index]
