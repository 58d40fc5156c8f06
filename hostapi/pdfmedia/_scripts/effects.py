"""Performing the commands of scripts that have run, within the limits on timers and commands."""

import math
from collections.abc import Callable, Sequence

from cachetools import LRUCache

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.pages import HostAction

from .._base.log import log
from .._playback.session import Session
from . import limits
from .commands import Alert, Command, LookCommand, MediaCommand, Result, TurnPage
from .looks import Forecast, changes_of
from .needs import PageStates
from .players import ScriptedPlayers
from .tasks import Script, Task, Tick, page_of
from .timers import Timers

_PROBLEMS_KEPT = 256


class Effects:
    """Performs what a document's scripts command. Use it on the host's thread."""

    def __init__(self, layers: PageStates, players: ScriptedPlayers, notice: Callable[[str], None]) -> None:
        self._layers, self._players, self._notice = layers, players, notice
        self.timers = Timers()
        self.forecast: Forecast | None = None
        self._second, self._spent = -math.inf, 0
        """When the present second began, and the commands since then."""
        self._told: LRUCache[str, None] = LRUCache(_PROBLEMS_KEPT)
        self.expected: States | None = None
        """The states of which the engine's copy is known to be true."""

    def perform(
        self, runs: Sequence[tuple[Task, Result]], now: float
    ) -> tuple[list[HostAction], list[Session]]:
        """Returns the actions for the host, and the sessions that were dealt with."""
        accepted, stopped = [], set[int | None]()
        for task, result in runs:
            if page_of(task) in stopped:  # It would only set the timers again that have just been cleared.
                continue
            if result.outcome != "done":
                self._refuse(task, result)
            elif excess := self._excess(result.commands, now):
                stopped.add(page_of(task))
                self.timers.clear_page(page_of(task))
                self._refuse(task, Result("stopped", excess))
            else:
                self.timers.follow(task, result.commands, now)
                accepted.append((task, result.commands))
        if stopped:
            self.expected = None
        self._show([each for _, commands in accepted for each in commands if isinstance(each, LookCommand)])
        actions, sessions = [], []
        for task, commands in accepted:
            for command in commands:
                if isinstance(command, TurnPage):
                    actions.append(HostAction("GoTo", command.page, point=(0.0, 0.0)))
                elif isinstance(command, Alert):
                    self._notice(f"The document says: {command.message}")
                elif isinstance(command, MediaCommand):
                    sessions.append(self._players.perform(command, page_of(task)))
        return actions, list(filter(None, sessions))

    def _refuse(self, task: Task, result: Result) -> None:
        log.info("A script was not performed. %s", result.problem)
        if isinstance(task, Tick):
            self.timers.clear(task.number)
        if result.outcome == "stopped" or not isinstance(task, Script):
            self._notice(f"A script was stopped. {result.problem}")
        else:
            self.tell_dropped(task, result.problem)

    def tell_dropped(self, script: Script, problem: str) -> None:
        """Say why it was not run: at each click, and otherwise only the first time."""
        if script.cause.is_click or problem not in self._told:
            self._told[problem] = None
            self._notice(f"A script was not run. {problem}")

    def _excess(self, commands: Sequence[Command], now: float) -> str:
        if self.timers.are_too_many_after(commands):
            return limits.TOO_MANY_TIMERS
        if now >= self._second + 1:
            self._second, self._spent = now, 0
        costly = sum(isinstance(each, MediaCommand | TurnPage | Alert) for each in commands)
        self._spent += 1 + len(commands) + costly * (limits.COSTLY_COMMAND - 1)
        if self._spent <= limits.COMMANDS_A_SECOND:
            return ""
        self._spent = 0  # Other scripts are not to pay for this one.
        return limits.TOO_MANY_COMMANDS

    def _show(self, commands: Sequence[LookCommand]) -> None:
        if not commands:
            return
        is_known = self._layers.viewed is self.expected
        annotations, layers = changes_of(commands, self._layers.viewed)
        states = self._layers.change_annotations(annotations)
        if layers.changes:  # A layer that is turned on may turn others off.
            is_known &= self._layers.viewed is states and not states.configuration.radio_groups
            states = self._layers.perform(layers)
        self.expected = states if is_known else None
        if self.forecast:
            self.forecast.note(commands)
            self._layers.expect(list(self.forecast.upcoming(self._layers.viewed)))
