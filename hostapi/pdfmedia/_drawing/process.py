"""PDFium's worker as the host sees it: started on demand, replaced when lost, and ended to cancel a drawing."""

import contextlib
import importlib.util
import itertools
import threading
import time
from collections.abc import Sequence
from functools import partial

from pdfmedia_core.errors import DocumentError, LimitError, PdfMediaError, UnavailableError
from pdfmedia_core.layers.flatten import Sheet

from .._base.log import log
from .._workers.connection import OneWay
from .._workers.grants import Grants, Isolation
from .._workers.wire import WorkerError
from .._workers.worker import Worker
from .job import DrawingJob
from .recent import Recent

DRAWING_SECONDS = 30.0
"""How long PDFium may take over one picture."""
SHEET_BYTES, SHEETS = 8 << 20, 6
"""How many sheets are kept. Parsed, each takes about ten times its size."""

_SERVICE = f"{__package__}.pdfium:Pdfium"


class PdfiumProcess:
    """Any thread may call it. It serves one call at a time."""

    def __init__(self, isolation: Isolation) -> None:
        self._isolation = isolation
        self._turn, self._lock = threading.Lock(), threading.Lock()
        self._worker: Worker | None = None
        self._loaded = Recent[Sheet, int](SHEET_BYTES, SHEETS)
        self._numbers = itertools.count()
        self._closed = False

    def start(self) -> tuple[Worker, Recent[Sheet, int]]:
        """The worker and the sheets that it holds. A new one starts in the background."""
        with self._lock:
            if self._closed:
                raise DocumentError("The document is closed.")
            if not (self._worker and self._worker.alive):
                if importlib.util.find_spec("pypdfium2") is None:
                    cure = "Install it with: pip install 'pdfmedia[render]'"
                    raise UnavailableError("Drawing needs pypdfium2.", cure)
                grants = Grants(fonts=True)
                self._worker = Worker(_SERVICE, isolation=self._isolation, grants=grants, notice=log.warning)
                self._loaded = Recent(SHEET_BYTES, SHEETS)
            return self._worker, self._loaded

    def call(
        self, job: DrawingJob, method: str, sheets: Sequence[tuple[Sheet, list[int]]], *arguments: object
    ) -> object:
        """Call the service on these sheets, with these switches on. A lost worker is replaced once."""
        with self._turn:
            try:
                return self._call(job, method, sheets, arguments)
            except WorkerError as error:
                log.debug("PDFium's worker is replaced. %s", error)
            try:
                return self._call(job, method, sheets, arguments)
            except WorkerError as error:
                raise DocumentError(f"PDFium cannot draw this. {error}") from None

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._loaded.clear()
        if self._worker:
            self._worker.close()

    def _call(
        self,
        job: DrawingJob,
        method: str,
        sheets: Sequence[tuple[Sheet, list[int]]],
        arguments: tuple[object, ...],
    ) -> object:
        job.check()
        (worker, loaded), uses = self.start(), []
        worker.protection()  # Cancelling never ends a worker that is still starting.
        numbers = [loaded.get(sheet) for sheet, _ in sheets]
        for (sheet, switched_on), known in zip(sheets, numbers, strict=True):
            number = loaded.put(sheet, next(self._numbers) if known is None else known, len(sheet.pdf))
            uses.append((number, sheet.pdf if known is None else None, switched_on))
        deadline = time.monotonic() + DRAWING_SECONDS
        overdue = threading.Event()

        def alive() -> None:
            if time.monotonic() > deadline:
                overdue.set()
                worker.close()

        try:
            with job.interruptible(partial(self._replace, worker)):
                return worker.call(method, OneWay(alive), loaded.values(), uses, *arguments)
        except PdfMediaError:
            loaded.clear()  # We cannot tell which of the sheets it has.
            if overdue.is_set():
                raise LimitError(f"Drawing this is past the limit of {DRAWING_SECONDS:g} seconds.") from None
            raise

    def _replace(self, worker: Worker) -> None:
        worker.close()
        with contextlib.suppress(PdfMediaError):
            self.start()
