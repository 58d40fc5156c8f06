"""When the scripts' timers are due. Time is an argument, so it may be any clock's."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from . import limits
from .commands import ClearTimer, Command, StartTimer, TurnPage
from .tasks import Task, Tick, page_of

_CATCH_UP_SECONDS = 0.1
"""A timer that is later than this goes on from now, and does not hurry to make up for it."""


@dataclass
class _Timer:
    seconds: float
    repeats: bool
    page: int | None
    due: float


class Timers:
    """A timer belongs to the page of the script that set it, and rests while that page is out of view."""

    def __init__(self) -> None:
        self._timers: dict[int, _Timer] = {}
        self._visible: Collection[int] | None = None

    def are_too_many_after(self, commands: Iterable[Command]) -> bool:
        count, cleared = len(self._timers), set()
        for command in commands:
            if isinstance(command, StartTimer):
                count += 1
            elif isinstance(command, ClearTimer) and command.number in self._timers:
                cleared.add(command.number)
        return count - len(cleared) > limits.TIMERS

    def follow(self, task: Task, commands: Collection[Command], now: float) -> None:
        """A script that turns the page takes its timers along."""
        page = next((each.page for each in commands if isinstance(each, TurnPage)), page_of(task))
        if isinstance(task, Tick):
            now = max(task.due, now - _CATCH_UP_SECONDS)
            if timer := self._timers.get(task.number):
                timer.page = timer.page and page
        for command in commands:
            if isinstance(command, StartTimer):
                self._timers[command.number] = _Timer(
                    command.seconds, command.repeats, page, now + command.seconds
                )
            elif isinstance(command, ClearTimer):
                self.clear(command.number)

    def clear(self, number: int) -> None:
        self._timers.pop(number, None)

    def clear_page(self, page: int | None) -> None:
        self._timers = {number: timer for number, timer in self._timers.items() if timer.page != page}

    def clear_all(self) -> None:
        self._timers.clear()

    def view(self, visible: Collection[int], now: float) -> None:
        resting = [timer for timer in self._timers.values() if not self._is_awake(timer)]
        self._visible = visible
        for timer in resting:
            timer.due = now + timer.seconds

    @property
    def repeating(self) -> bool:
        return any(timer.repeats for timer in self._timers.values())

    def next_due(self) -> float | None:
        return min((timer.due for timer in self._timers.values() if self._is_awake(timer)), default=None)

    def take_due(self, now: float) -> list[Tick]:
        ticks = []
        for number, timer in list(self._timers.items()):
            if timer.due <= now + 1e-6 and self._is_awake(timer):
                ticks.append(Tick(number, timer.due, timer.page))
                timer.due = (timer.due if now - timer.due < _CATCH_UP_SECONDS else now) + timer.seconds
                if not timer.repeats:
                    del self._timers[number]
        return sorted(ticks, key=lambda tick: tick.due)

    def _is_awake(self, timer: _Timer) -> bool:
        return timer.page is None or self._visible is None or timer.page in self._visible
