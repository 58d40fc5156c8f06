"""Trying each script of a document with no effects, to tell beforehand which of them cannot be run."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from pdfmedia_core.layers.states import States
from pdfmedia_core.model.pages import INPUT_TRIGGERS, Action, ControlAction, Foreign, Page, Play, Trigger
from pdfmedia_core.read.document import DocumentReader

from .._base.log import explain
from .._playback.context import SessionContext
from .._workers.wire import WorkerError
from . import limits
from .commands import OpenPlayer, StartTimer
from .context import ScriptContext
from .engines import NO_ENGINE, engine_of
from .tasks import Cause, Moment, PlayerNews, Script, Task, Tick

_OPENING = Trigger.OPEN, Trigger.VISIBLE
_CLOSING = Trigger.CLOSE, Trigger.INVISIBLE


class ScriptProblem(NamedTuple):
    """A reason why one or more scripts of a page cannot be run."""

    page: int | None
    """None for the document's own scripts, and for those of bookmarks."""
    message: str
    """A printable sentence, such as "It needs Doc.print." """


def try_scripts(reader: DocumentReader, states: States, shared: SessionContext) -> Iterator[ScriptProblem]:
    """Run every script in a context of its own, and give each problem of a page once, in page order.

    With `parts = internals(document)`, the arguments are `parts.reader`, `parts.layers.viewed` and
    `parts.context`. No command is performed, so the document stays as it is, and `Policy.scripts` is not asked.
    Each timer that a script sets fires once, and each player that it opens hears Ready, Play and Done. A branch
    that this run does not take is not tried. It waits for the scripts, and raises PdfMediaError if the document
    cannot be read. A document with no script starts no worker.
    """
    engine = engine_of(shared)
    trial = _Trial(engine and (lambda: ScriptContext(engine, reader, shared)), states)
    try:
        own = [Script(each, Cause(automatic=True), is_library=True) for each in reader.scripts.library]
        opening = list(_scripts(reader.open_actions, Cause(automatic=True)))
        with reader.reading():
            bookmarks = [script for chain in reader.bookmarks for script in _scripts(chain, Cause())]
        yield from _once(None, [*trial.begin(own), *trial.problems(opening + bookmarks)])
        for number in range(1, reader.page_count() + 1):
            page = reader.page(number)
            problems = trial.problems(_fired(page, number, _OPENING))
            # A script may only have come too early, as a Stop button that stands before its Play button.
            failed = [each for each in _fired(page, number, INPUT_TRIGGERS) if trial.problems([each])]
            yield from _once(number, problems + trial.problems(failed + _fired(page, number, _CLOSING)))
    finally:
        trial.close()


class _Trial:
    """A context whose commands go nowhere. One that is lost is made anew, as often as a document's own."""

    def __init__(self, start: Callable[[], ScriptContext] | None, states: States) -> None:
        self._start, self._states = start, states
        self._context: ScriptContext | None = None
        self._library: list[Script] = []
        self._starts_left = 1 + limits.RESTARTS

    def begin(self, library: list[Script]) -> list[str]:
        """Run the document-level scripts. A later context gets those again that gave no problem."""
        found = [(script, self.problems([script])) for script in library]
        self._library = [script for script, problems in found if not problems]
        return [problem for _, problems in found for problem in problems]

    def problems(self, scripts: Iterable[Script]) -> list[str]:
        return [problem for script in scripts for problem in self._try(script)]

    def close(self) -> None:
        if self._context:
            self._context.close()
        self._context = None

    def _try(self, script: Script) -> list[str]:
        if self._start is None:
            return [NO_ENGINE]
        moment = Moment(script.cause.page or 1, self._states, has_news=False)
        try:
            if self._context is None:
                if not self._starts_left:
                    return ["It was not tried, since earlier scripts were stopped too often."]
                self._starts_left -= 1
                self._context = self._start()
                self._context.run(moment, self._library)
            (result,) = self._context.run(moment, [script])
            later: list[Task] = []
            for command in result.commands:
                if isinstance(command, StartTimer):
                    later.append(Tick(command.number, 0, script.cause.page))
                elif isinstance(command, OpenPlayer):
                    later += (PlayerNews(command.number, each, None) for each in ("Ready", "Play", "Done"))
            results = [result, *(self._context.run(moment, later[: limits.TIMERS]) if later else ())]
        except WorkerError as error:
            self.close()
            return [explain(error)]
        return [each.problem for each in results if each.problem]


def _fired(page: Page, number: int, triggers: Iterable[Trigger]) -> list[Script]:
    """The scripts that these triggers of the page and its annotations run."""
    return [
        script
        for annotation, chains in ((None, page.triggers), *page.annotations.items())
        for trigger in triggers
        for script in _scripts(
            chains.get(trigger, ()), Cause(trigger, number, annotation, automatic=trigger not in INPUT_TRIGGERS)
        )
    ]


def _scripts(chain: Iterable[Action], cause: Cause) -> Iterator[Script]:
    for action in chain:
        if isinstance(action, Play | ControlAction | Foreign) and action.script:
            yield Script(action.script, cause, action.subject)


def _once(page: int | None, messages: Iterable[str]) -> Iterator[ScriptProblem]:
    return (ScriptProblem(page, message) for message in dict.fromkeys(messages))
