"""One script context, in its confined worker."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.text import printable

from .._base.log import log
from .._playback.context import SessionContext
from .._workers.grants import Grants
from .._workers.supervisor import SupervisedWorker
from .._workers.wire import WorkerError
from . import limits
from .commands import Result
from .mirror import Mirror
from .tasks import Moment, Script, Task

_LOG_LINES = 100
_LOAD_SECONDS = 30.0


class ScriptContext:
    """The engine of one document's scripts, which keeps their variables and timers in its worker.

    The worker starts at once. It may end when idle only until a script has run there, since nothing could bring
    that script's state back. `run` waits for it, so the host's thread never calls that.
    """

    def __init__(
        self,
        engine: type,
        reader: DocumentReader,
        shared: SessionContext,
        notice: Callable[[str], object] | None = None,
    ) -> None:
        self._reader, self._policy = reader, shared.policy
        grants = Grants(memory=limits.WORKER_MEMORY)
        self._worker = SupervisedWorker(
            engine,
            limits.SECONDS,
            limits.MEMORY,
            isolation=shared.policy.isolation,
            grants=grants,
            notice=notice,
        )
        self._worker.follow(shared.idle_rule)
        self._process = self._worker.start()
        self._has_state = False
        self.mirror: Mirror | None = None

    def run(self, moment: Moment, tasks: Sequence[Task]) -> list[Result]:
        """One result for each task. After a PdfMediaError the context is of no more use."""
        if not self._has_state and (process := self._worker.hold(self)) is not self._process:
            self._process, self.mirror = process, None
        self._has_state |= any(not isinstance(each, Script) or bool(each.source) for each in tasks)
        if (mirror := self.mirror) is None:
            mirror, moment = Mirror(self._reader, moment.states), replace(moment, has_news=True)
            self._process.call("load", mirror.describe(self._policy.reader_name), timeout=_LOAD_SECONDS)
            self.mirror = mirror
        answers = self._process.call("run", mirror.news(moment, tasks), list(map(mirror.task, tasks)))
        if not self._has_state:
            self._worker.release(self._process, self)
        try:
            return [_result(answer, mirror) for answer, _ in zip(answers, tasks, strict=True)]
        except (TypeError, ValueError):
            raise WorkerError("The script engine gave an answer that makes no sense.") from None

    def close(self) -> None:
        """Any thread may call it, and it ends a run that is under way."""
        self._worker.close()


def _result(answer: object, mirror: Mirror) -> Result:
    match answer:
        case {"log": list(lines)}:
            for line in lines[:_LOG_LINES]:
                log.info("A script says: %s", printable(str(line), 1000))
    match answer:
        case {"outcome": "done", "commands": list(found)} if len(found) > limits.COMMANDS_A_SECOND:
            return Result("stopped", limits.TOO_MANY_COMMANDS)
        case {"outcome": "done", "commands": list(found)}:
            return Result("done", commands=[mirror.command(each) for each in found])
        case {"outcome": "failed", "problem": str(problem)}:
            return Result("failed", printable(problem, 300))
        case {"outcome": "time"}:
            return Result("stopped", f"It ran for longer than the limit of {limits.SECONDS:g} s.")
        case {"outcome": "memory"}:
            raise WorkerError(f"It needed more memory than the limit of {limits.MEMORY >> 20} MB.")
    raise ValueError("It is no result.")
