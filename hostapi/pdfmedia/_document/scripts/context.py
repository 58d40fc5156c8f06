"""One script context, in its confined worker."""

from collections.abc import Callable, Sequence

from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.text import printable

from ..._base.log import log
from ..._playback.policy import Policy
from ..._workers.grants import Grants
from ..._workers.wire import WorkerError
from ..._workers.worker import Worker
from . import limits
from .commands import Result
from .snapshot import Snapshot
from .tasks import Moment, Task

_LOG_LINES = 100
_LOAD_SECONDS = 30.0


class ScriptContext:
    """The worker starts at once. `run` waits for it, so the host's thread never calls that."""

    def __init__(
        self,
        engine: type,
        reader: DocumentReader,
        policy: Policy,
        notice: Callable[[str], object] | None = None,
    ) -> None:
        self._reader, self._policy = reader, policy
        grants = Grants(memory=limits.WORKER_MEMORY)
        self._worker = Worker(
            engine, limits.SECONDS, limits.MEMORY, isolation=policy.isolation, grants=grants, notice=notice
        )
        self.snapshot: Snapshot | None = None

    def run(self, moment: Moment, tasks: Sequence[Task]) -> list[Result]:
        """One result for each task. After a PdfMediaError the context is of no more use."""
        if (snapshot := self.snapshot) is None:
            snapshot = Snapshot(self._reader, moment.states)
            self._worker.call("load", snapshot.describe(self._policy.reader_name), timeout=_LOAD_SECONDS)
            self.snapshot = snapshot
        answers = self._worker.call("run", snapshot.news(moment, tasks), list(map(snapshot.task, tasks)))
        try:
            return [_result(answer, snapshot) for answer, _ in zip(answers, tasks, strict=True)]
        except (TypeError, ValueError):
            raise WorkerError("The script engine gave an answer that makes no sense.") from None

    def close(self) -> None:
        """Any thread may call it, and it ends a run that is under way."""
        self._worker.close()


def _result(answer: object, snapshot: Snapshot) -> Result:
    match answer:
        case {"log": list(lines)}:
            for line in lines[:_LOG_LINES]:
                log.info("A script says: %s", printable(str(line), 1000))
    match answer:
        case {"outcome": "done", "commands": list(found)} if len(found) > limits.COMMANDS_A_SECOND:
            return Result("stopped", limits.TOO_MANY_COMMANDS)
        case {"outcome": "done", "commands": list(found)}:
            return Result("done", commands=[snapshot.command(each) for each in found])
        case {"outcome": "failed", "problem": str(problem)}:
            return Result("failed", printable(problem, 300))
        case {"outcome": "time"}:
            return Result("stopped", f"It ran for longer than the limit of {limits.SECONDS:g} s.")
        case {"outcome": "memory"}:
            raise WorkerError(f"It needed more memory than the limit of {limits.MEMORY >> 20} MB.")
    raise ValueError("It is no result.")
