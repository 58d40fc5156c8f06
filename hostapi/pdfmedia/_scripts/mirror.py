"""The engine's copy of the document: making it, keeping it true, and reading commands that refer to it."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from pdfmedia_core.internals import internals
from pdfmedia_core.layers.states import States
from pdfmedia_core.layers.survey import layers_on_page
from pdfmedia_core.model.pages import Annotation, Trigger
from pdfmedia_core.model.renditions import Rendition
from pdfmedia_core.model.scripts import Part
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.text import printable

from . import commands, limits
from .commands import Command, Icon
from .tasks import Cause, Moment, Script, Task, Tick

T = TypeVar("T")

_VISIBLE, _HIDDEN, _NO_PRINT, _NO_VIEW = range(4)
"""The values of a field's `display`."""
_EVENT_TYPES = {"Widget": "Field", "Link": "Link"}
_EVENT_NAMES = {
    Trigger.ACTIVATE: "Mouse Up",
    Trigger.DOWN: "Mouse Down",
    Trigger.ENTER: "Mouse Enter",
    Trigger.EXIT: "Mouse Exit",
    Trigger.FOCUS: "Focus",
    Trigger.BLUR: "Blur",
    Trigger.OPEN: "Open",
    Trigger.CLOSE: "Close",
    Trigger.VISIBLE: "InView",
    Trigger.INVISIBLE: "OutView",
}


def is_shown_in_file(part: Part) -> bool:
    return _is_shown(_display(part.flags))


class Mirror:
    """What the engine has been told of the document.

    It knows parts, icons, layers and renditions by their places in these lists, and pages from 0.
    """

    def __init__(self, reader: DocumentReader, states: States) -> None:
        self._reader, self._inventory = reader, reader.scripts.inventory
        self.parts, self.layers = self._inventory.parts, reader.layers.content.layers
        self.icons = [Icon(*each) for each in self._inventory.icons.items()]
        self.icons += (Icon(part.name, part.icon) for part in self.parts if part.icon)
        self._renditions = list(self._inventory.renditions.values())
        self._rendition_places = {each: index for index, each in enumerate(self._renditions)}
        self._places = {part.reference: index for index, part in enumerate(self.parts)}
        self._displays = [_display(part.flags) for part in self.parts]
        self._initial = States.initial(reader.layers.content, states.factors)
        self._on = [self._initial.on[layer] for layer in self.layers]
        self._asks_for_layers = False
        self._surveyed: set[int] = set()

    def describe(self, reader_name: str) -> dict[str, Any]:
        named, locked = len(self._inventory.icons), self._initial.configuration.locked
        icons = iter(range(named, len(self.icons)))
        return {
            "reader": reader_name,
            "platform": {"win32": "WIN", "darwin": "MAC"}.get(sys.platform, "UNIX"),
            "pages": self._inventory.pages,
            "parts": [
                {"subtype": part.subtype, "name": part.name, "page": part.page - 1, "contents": part.contents}
                | {"display": display, "icon": next(icons) if part.icon else None}
                for part, display in zip(self.parts, self._displays, strict=True)
            ],
            "icons": [{"name": icon.name, "named": index < named} for index, icon in enumerate(self.icons)],
            "layers": [
                {"name": layer.name, "on": on, "initial": on, "locked": layer in locked}
                | {"intents": sorted(layer.intents)}
                for layer, on in zip(self.layers, self._on, strict=True)
            ],
            "renditions": [{"name": name, "listed": True} for name in self._inventory.renditions],
        }

    def news(self, moment: Moment, tasks: Sequence[Task]) -> dict[str, Any]:
        """Where the engine's copy is out of date."""
        states, scripts = moment.states, [task for task in tasks if isinstance(task, Script)]
        self._asks_for_layers |= any("getOCGs" in each.source for each in scripts)
        near = (scripts[0].cause.page if scripts else None) or moment.page
        return {
            "page": moment.page - 1,
            "displays": list(self._new_displays(states)) if moment.has_news else [],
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

    def _new_displays(self, states: States) -> Iterator[tuple[int, int]]:
        for reference, change in states.annotations.items():
            index = self._places.get(reference)
            if index is not None and change.hidden is _is_shown(self._displays[index]):
                self._displays[index] = _HIDDEN if change.hidden else _VISIBLE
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
            **_event(cause),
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
                return commands.Show(part, _is_shown(display))
            case ["icon", int(index), int(icon)]:
                return commands.SetIcon(_at(self.parts, index), _at(self.icons, icon))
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


def _at(items: Sequence[T], index: int) -> T:
    if not 0 <= index < len(items):
        raise ValueError("It refers to nothing.")
    return items[index]


def _display(flags: int) -> int:
    """From the flags Hidden, NoView and Print (Table 165)."""
    return _HIDDEN if flags & 2 else _NO_VIEW if flags & 32 else _VISIBLE if flags & 4 else _NO_PRINT


def _is_shown(display: int) -> bool:
    return display in (_VISIBLE, _NO_PRINT)


def _event(cause: Cause) -> dict[str, str]:
    if cause.trigger is None:
        return {"type": "Doc", "name": "Open"} if cause.automatic else {"type": "Bookmark", "name": "Mouse Up"}
    kind = _EVENT_TYPES.get(cause.annotation.subtype, "Screen") if cause.annotation else "Page"
    return {"type": kind, "name": _EVENT_NAMES[cause.trigger]}
