"""An animation as a clip. Its scripts run in a context of their own, on a time that waits for nothing."""

import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pdfmedia_core.errors import PlayerError
from pdfmedia_core.geometry import overlap
from pdfmedia_core.layers.states import States
from pdfmedia_core.model.pages import Trigger
from pdfmedia_core.model.renditions import Animation

from . import limits
from .commands import LookCommand, SetIcon, SetLayer, Show
from .context import ScriptContext
from .looks import after
from .mirror import is_shown_in_file
from .tasks import Cause, Moment, Script, Task, Tick
from .timers import Timers

Look = frozenset[LookCommand]
"""How the animation's rectangle differs from the page as it was."""

_HOLD_SECONDS = 1.0
"""How long a frame stays on which the animation waits for a click."""
_AT_A_STANDSTILL = 3600.0
"""A timer that is further off than this stands for a frame rate of zero."""
_STEPS_AT_ONCE = 500


class Film:
    """The looks of an animation and their times, as far as they have been asked for."""

    def __init__(
        self, animation: Animation, context: ScriptContext, library: Sequence[str], states: States
    ) -> None:
        self._animation, self._context, self._library = animation, context, library
        self._initial = self._states = replace(states, annotations={})
        self._timers, self._now = Timers(), 0.0
        self._changes: dict[object, LookCommand] = {}
        self._seen: dict[Look, Look] = {}
        self._times: list[float] = []
        self._looks: list[Look] = []
        self._steps = self._play()
        self._ended = False

    def length(self) -> float | None:
        """None if the end is not in sight."""
        for _ in range(_STEPS_AT_ONCE):
            if len(self._looks) <= 2 * len(self._seen):  # Past that, it is going round and round.
                self._record(self._now)
        return self._now if self._ended else None

    def at(self, position: float) -> tuple[States, float | None]:
        """The states at these seconds, and until when they hold. That is None from the end on."""
        self._record(position)
        index = max(bisect.bisect_right(self._times, position + 1e-9) - 1, 0)
        over = self._times[index + 1] if index + 1 < len(self._times) else self._now
        is_past = self._ended and position + 1e-9 >= self._now
        return after(self._looks[index], self._initial), None if is_past else max(
            over, position + limits.SHORTEST_TIMER
        )

    def _record(self, position: float) -> None:
        for _ in range(_STEPS_AT_ONCE):
            if self._ended or (self._times and self._now > position + 1e-9):
                break
            self._ended = next(self._steps, True)

    def _play(self) -> Iterator[bool]:
        """Start it, and click whenever it waits, until a click brings nothing new. It yields at each step."""
        for source in self._library:
            self._run([Script(source, Cause(automatic=True), is_library=True)])
        if problem := self._fire(self._animation.opening, Trigger.OPEN):
            raise PlayerError(f"The animation's script cannot be run. {problem}")
        if not self._timers.repeating:
            poster = self._look
            self._fire(self._animation.click, Trigger.ACTIVATE)
            if not self._timers.repeating and self._look != poster:  # It goes a step at each click.
                self._keep(poster)
                self._now = _HOLD_SECONDS
        known = 0
        while True:
            self._keep(self._look)
            yield False
            while (due := self._timers.next_due()) is not None and due - self._now < _AT_A_STANDSTILL:
                self._now = due
                self._run(self._timers.take_due(due))
                self._keep(self._look)
                yield False
            if self._now - self._times[-1] < 2 * limits.SHORTEST_TIMER:
                self._now += _HOLD_SECONDS
            before, known_before, known = self._look, known, len(self._seen)
            self._fire(self._animation.click, Trigger.ACTIVATE)
            goes_on = self._timers.repeating if self._look == before else self._look not in self._seen
            if known == known_before or not goes_on:
                return

    @property
    def _look(self) -> Look:
        return frozenset(self._changes.values())

    def _keep(self, look: Look) -> None:
        if not self._looks or look != self._looks[-1]:
            self._times.append(self._now)
            self._looks.append(self._seen.setdefault(look, look))

    def _fire(self, sources: Sequence[str], trigger: Trigger) -> str:
        return self._run([Script(source, Cause(trigger, self._animation.page)) for source in sources])

    def _run(self, tasks: Sequence[Task]) -> str:
        """Returns the first problem. What a script does to anything but the picture is left out."""
        results = self._context.run(Moment(self._animation.page, self._states), tasks)
        for task, result in zip(tasks, results, strict=True):
            if result.outcome == "stopped" or self._timers.are_too_many_after(result.commands):
                raise PlayerError(
                    f"The animation's script was stopped. {result.problem or limits.TOO_MANY_TIMERS}"
                )
            if result.outcome == "failed" and isinstance(task, Tick):
                self._timers.clear(task.number)
            self._timers.follow(task, result.commands, self._now)
            commands = [each for each in result.commands if isinstance(each, LookCommand)]
            self._states = after(commands, self._states)
            for command in commands:
                self._note(command)
        return next((result.problem for result in results if result.problem), "")

    def _note(self, command: LookCommand) -> None:
        match command:
            case SetLayer(layer, on):
                differs = on != self._initial.on[layer]
            case Show(part, shown):
                differs = shown != is_shown_in_file(part) and bool(overlap(part.rect, self._animation.rect))
            case SetIcon(part, icon):
                differs = icon.reference != part.icon and bool(overlap(part.rect, self._animation.rect))
        key = type(command), command[0]
        if differs:
            self._changes[key] = command
        else:
            self._changes.pop(key, None)
