"""PDFium's worker as the host sees it: the sheets that it holds, and ending it to cancel a drawing."""

import contextlib
import importlib.util
import itertools
import threading
from collections.abc import Sequence
from functools import partial

from pdfmedia_core.cures import extra_cure
from pdfmedia_core.errors import DocumentError, LimitError, PdfMediaError, UnavailableError
from pdfmedia_core.layers.flatten import Sheet

from .._base.log import log
from .._workers.channel import Deadline, Overdue
from .._workers.grants import Grants, Isolation
from .._workers.supervisor import IdleRule, RunningWorker, SupervisedWorker
from .._workers.wire import WorkerError
from .._workers.worker import SILENT_SECONDS
from .job import DrawingJob
from .recent import Recent

DRAWING_SECONDS = 30.0
"""How long PDFium may take over one picture."""
SHEET_BYTES, SHEETS = 8 << 20, 6
"""How many sheets are kept. Parsed, each takes about ten times its size."""

_SERVICE = f"{__package__}.pdfium:Pdfium"


class PdfiumProcess:
    """One PDFium in a worker. Any thread may call it, and it serves one call at a time."""

    def __init__(self, isolation: Isolation, idle_rule: IdleRule) -> None:
        grants = Grants(fonts=True)
        self._worker = SupervisedWorker(_SERVICE, isolation=isolation, grants=grants, notice=log.warning)
        self._worker.follow(idle_rule)
        self._turn = threading.Lock()
        self._loaded = Recent[Sheet, int](SHEET_BYTES, SHEETS)
        self._loaded_in: RunningWorker | None = None
        self._numbers = itertools.count()
        self._closed = False

    def start(self) -> None:
        """Have the worker start in the background, unless it runs."""
        if self._closed:
            raise DocumentError("The document is closed.")
        if self._loaded_in is None and importlib.util.find_spec("pypdfium2") is None:
            raise UnavailableError("Drawing needs pypdfium2.", extra_cure("render"))
        with contextlib.suppress(WorkerError):
            self._worker.start()

    def call(
        self, job: DrawingJob, method: str, sheets: Sequence[tuple[Sheet, list[int]]], *arguments: object
    ) -> object:
        """Call the service on these sheets, with these switches on."""
        with self._turn:
            job.check()
            self.start()
            try:
                return self._worker.run(partial(self._call, job, method, sheets, arguments))
            except Overdue:
                raise LimitError(f"Drawing this is past the limit of {DRAWING_SECONDS:g} seconds.") from None
            except WorkerError as error:
                raise DocumentError(f"PDFium cannot draw this. {error}") from None

    def close(self) -> None:
        self._closed = True
        self._worker.close()
        self._loaded.clear()

    def _call(
        self,
        job: DrawingJob,
        method: str,
        sheets: Sequence[tuple[Sheet, list[int]]],
        arguments: tuple[object, ...],
        process: RunningWorker,
    ) -> object:
        job.check()
        process.protection()  # Cancelling never ends a worker that is still starting.
        loaded, uses = self._loaded, []
        if process is not self._loaded_in:
            self._loaded_in = process
            loaded.clear()
        numbers = [loaded.get(sheet) for sheet, _ in sheets]
        for (sheet, switched_on), known in zip(sheets, numbers, strict=True):
            number = loaded.put(sheet, next(self._numbers) if known is None else known, len(sheet.pdf))
            uses.append((number, sheet.pdf if known is None else None, switched_on))
        deadline = Deadline(total=DRAWING_SECONDS, frozen=SILENT_SECONDS)
        try:
            with job.interruptible(process.close):
                return process.call_by(deadline, method, loaded.values(), uses, *arguments)
        except PdfMediaError:
            loaded.clear()  # We cannot tell which of the sheets it has.
            raise
