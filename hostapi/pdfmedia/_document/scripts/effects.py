"""Performing the commands of scripts that have run, within the limits on timers and commands."""

from collections import deque
from collections.abc import Callable, Sequence

from pdfmedia_core.model.pages import HostAction

from ..._base.log import log
from ..._playback.session import Session
from ..layer_state import LayerState
from . import limits
from .commands import Alert, Command, LookCommand, MediaCommand, Result, TurnPage
from .looks import Forecast, changes_of
from .players import ScriptedPlayers
from .tasks import Script, Task, Tick, page_of
from .timers import Timers


class Effects:
    """Lives on the host's thread."""

    def __init__(self, layers: LayerState, players: ScriptedPlayers, notice: Callable[[str], None]) -> None:
        self._layers, self._players, self._notice = layers, players, notice
        self.timers = Timers()
        self.forecast: Forecast | None = None
        self._spent: deque[tuple[float, int]] = deque()
        """When each run of the last second was, and what it cost."""

    def perform(
        self, runs: Sequence[tuple[Task, Result]], now: float
    ) -> tuple[list[HostAction], list[Session]]:
        """Returns the actions for the host, and the sessions that were dealt with."""
        accepted = [(task, result.commands) for task, result in runs if self._accept(task, result, now)]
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

    def _accept(self, task: Task, result: Result, now: float) -> bool:
        problem = result.problem if result.outcome == "stopped" else ""
        if result.outcome == "done" and (problem := self._excess(result.commands, now)):
            self.timers.clear_page(page_of(task))
            self._spent.clear()
        elif result.outcome == "done":
            self.timers.follow(task, result.commands, now)
            return True
        elif isinstance(task, Tick):
            self.timers.clear(task.number)
        if problem or not isinstance(task, Script):  # Any other script that fails has its fallback.
            self._notice(f"A script was stopped. {problem or result.problem}")
        log.info("A script was not performed. %s", problem or result.problem)
        return False

    def _excess(self, commands: Sequence[Command], now: float) -> str:
        if self.timers.count_after(commands) > limits.TIMERS:
            return f"It set more timers than the limit of {limits.TIMERS}."
        while self._spent and self._spent[0][0] <= now - 1:
            self._spent.popleft()
        costly = sum(isinstance(each, MediaCommand | TurnPage | Alert) for each in commands)
        self._spent.append((now, 1 + len(commands) + costly * (limits.COSTLY_COMMAND - 1)))
        if sum(cost for _, cost in self._spent) > limits.COMMANDS_A_SECOND:
            return f"It gave more commands than the limit of {limits.COMMANDS_A_SECOND} a second."
        return ""

    def _show(self, commands: Sequence[LookCommand]) -> None:
        if not commands:
            return
        annotations, layers = changes_of(commands, self._layers.viewed)
        self._layers.change_annotations(annotations)
        if layers.changes:
            self._layers.perform(layers)
        if self.forecast:
            self.forecast.note(commands)
            self._layers.expect(list(self.forecast.upcoming(self._layers.viewed)))
