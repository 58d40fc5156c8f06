"""An animation as a clip. Its scripts run in a context of their own, on a time that waits for nothing."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pdfmedia_core.errors import PlayerError
from pdfmedia_core.geometry import overlap
from pdfmedia_core.layers.states import States
from pdfmedia_core.model.pages import Trigger
from pdfmedia_core.model.renditions import Animation

from . import limits
from .commands import LookCommand, SetButton, SetIcon, SetLayer, Show
from .context import ScriptContext
from .descriptions import is_shown_in_file
from .looks import after
from .recording import Recording
from .tasks import Cause, Moment, Script, Task, Tick
from .timers import Timers

Look = frozenset[LookCommand]
"""How the animation's rectangle differs from the page as it was."""

_HOLD_SECONDS = 1.0
"""How long a frame stays on which the animation waits for a click."""
_AT_A_STANDSTILL = 3600.0
"""A timer that is further off than this stands for a frame rate of zero."""
_STEPS_FOR_LENGTH = 500
_SLICE_SECONDS = 0.1


class Film:
    """The looks of an animation and their times, as far as they have been asked for."""

    def __init__(
        self, animation: Animation, context: ScriptContext, library: Sequence[str], states: States
    ) -> None:
        self._animation, self._context, self._library = animation, context, library
        self._initial = self._states = replace(states, annotations={})
        self._timers, self._shown = Timers(), Recording[Look]()
        self._changes: dict[object, LookCommand] = {}
        self._steps, self._steps_taken = self._play(), 0
        self._ended = False

    def length(self) -> float | None:
        """None if the end is not in sight."""
        shown = self._shown
        for _ in range(_STEPS_FOR_LENGTH):
            if not self._ended and len(shown.times) <= 2 * len(shown.seen):  # Past that, it goes round.
                self._step()
        return shown.end if self._ended else None

    def at(self, position: float) -> tuple[States, float | None]:
        """The states at these seconds, and until when they hold. That is None from the end on.

        It runs scripts for a moment at most. If they have not got so far, it gives the latest states there are,
        and `position` itself.
        """
        shown, deadline = self._shown, time.monotonic() + _SLICE_SECONDS
        while not (self._ended or shown.reaches(position)):
            self._step()
            if time.monotonic() > deadline:
                break
        look, over = shown.at(position)
        states = after(look, self._initial)
        if shown.reaches(position):
            return states, max(over, position + limits.SHORTEST_TIMER)
        return states, None if self._ended else position

    def _step(self) -> None:
        self._ended = next(self._steps, True)
        self._steps_taken += 1
        if self._steps_taken >= limits.ANIMATION_STEPS and not self._ended:
            self._shown.loop_whole()

    def _play(self) -> Iterator[bool]:
        """Start it, and click whenever it waits, until a click brings nothing new. It yields at each step."""
        shown = self._shown
        for source in self._library:
            self._run([Script(source, Cause(automatic=True), is_library=True)])
        if problem := self._fire(self._animation.opening, Trigger.OPEN):
            raise PlayerError(f"The animation's script cannot be run. {problem}")
        if not self._timers.repeating:
            poster = self._look
            self._fire(self._animation.click, Trigger.ACTIVATE)
            if not self._timers.repeating and self._look != poster:  # It goes a step at each click.
                shown.add(poster)
                shown.end = _HOLD_SECONDS
        known = 0
        while True:
            shown.add(self._look)
            yield False
            while (due := self._timers.next_due()) is not None and due - shown.end < _AT_A_STANDSTILL:
                shown.end = due
                self._run(self._timers.take_due(due))
                shown.add(self._look)
                yield False
            if shown.end - shown.times[-1] < 2 * limits.SHORTEST_TIMER:
                shown.end += _HOLD_SECONDS
            before, known_before, known = self._look, known, len(shown.seen)
            self._fire(self._animation.click, Trigger.ACTIVATE)
            goes_on = self._timers.repeating if self._look == before else self._look not in shown.seen
            if known == known_before or not goes_on:
                return

    @property
    def _look(self) -> Look:
        return frozenset(self._changes.values())

    def _fire(self, sources: Sequence[str], trigger: Trigger) -> str:
        return self._run([Script(source, Cause(trigger, self._animation.page)) for source in sources])

    def _run(self, tasks: Sequence[Task]) -> str:
        """Returns the first problem. What a script does to anything but the picture is left out."""
        # The engine's copy follows its own commands, except where one layer turns others off.
        has_news = bool(self._initial.configuration.radio_groups)
        results = self._context.run(Moment(self._animation.page, self._states, has_news=has_news), tasks)
        for task, result in zip(tasks, results, strict=True):
            if result.outcome == "stopped" or self._timers.are_too_many_after(result.commands):
                raise PlayerError(
                    f"The animation's script was stopped. {result.problem or limits.TOO_MANY_TIMERS}"
                )
            if result.outcome == "failed" and isinstance(task, Tick):
                self._timers.clear(task.number)
            self._timers.follow(task, result.commands, self._shown.end)
            commands = [each for each in result.commands if isinstance(each, LookCommand)]
            if has_news:
                self._states = after((each for each in commands if isinstance(each, SetLayer)), self._states)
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
            case SetButton(part):
                differs = bool(overlap(part.rect, self._animation.rect))
        key = type(command), command[:-1]
        if differs:
            self._changes[key] = command
        else:
            self._changes.pop(key, None)
