"""Opening a document from a path, bytes, a file object or a host's own Pdf."""

import contextlib
import io
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import pikepdf

from ..errors import DocumentError, PasswordError, SourceError
from ..model.system import Permissions
from ..sources.base import BytesSource, Source
from ..sources.file import FileObjectSource, FileSource, open_regular
from ..sources.streams import Streams
from ..text import printable, quoted
from .lock import PdfLock
from .objects import PDF_ERRORS

Input = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | pikepdf.Pdf


@dataclass
class OpenPdf:
    """A document and what must be released with it. What the host lent stays open."""

    pdf: pikepdf.Pdf
    path: Path | None
    file: Source | None
    """The bytes from which `pdf` was read, if we have them."""
    lock: PdfLock
    permissions: Permissions
    owned: contextlib.ExitStack = field(repr=False)
    lent: bool = False
    """`pdf` is the host's own, which it may go on editing."""

    def __post_init__(self) -> None:
        self.streams = Streams(self.pdf, self.file, self.reading, borrowed=self.lent)
        self.on_change(lambda: None)

    def on_change(self, callback: Callable[[], None]) -> None:
        """Have it called once, on any thread, when the file is found to have been written over."""
        if isinstance(self.file, FileObjectSource):
            self.file.on_change = callback

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Hold the lock, and raise FileChangedError in place of whatever came of reading a changed file.

        qpdf takes what it finds in such a file for damage, and gives empty or wrong objects without an error.
        """
        with self.lock:
            self._check_unchanged()
            try:
                yield
            finally:
                self._check_unchanged()

    def _check_unchanged(self) -> None:
        if isinstance(self.file, FileObjectSource):
            self.file.check_unchanged()

    def close(self) -> None:
        with self.lock:
            self.owned.close()


def open_pdf(given: Input, password: str) -> OpenPdf:
    lock = PdfLock()
    path: Path | None = None
    file: Source | None = None
    with contextlib.ExitStack() as owned:
        try:
            if isinstance(given, pikepdf.Pdf):
                pdf = given
                with contextlib.suppress(SourceError):
                    file = FileSource(Path(pdf.filename))
                    path = Path(os.path.abspath(pdf.filename))
                    owned.callback(file.close)
            else:
                stream: IO[bytes]
                if isinstance(given, str | os.PathLike):
                    path = Path(os.path.abspath(given))
                    file = FileSource(path)
                    owned.callback(file.close)
                    stream = owned.enter_context(open_regular(path))
                elif isinstance(given, bytes | bytearray | memoryview):
                    data = bytes(given)
                    file, stream = BytesSource(data), io.BytesIO(data)
                else:
                    file, stream, path = _lent_file(given, lock), given, _path_of(given)
                name = quoted(os.fspath(given)) if isinstance(given, str | os.PathLike) else "The document"
                pdf = owned.enter_context(_parse(stream, file, password, name))
        except SourceError as error:
            raise DocumentError(str(error)) from None
        with lock:
            permissions = _permissions(pdf)
        return OpenPdf(pdf, path, file, lock, permissions, owned.pop_all(), lent=pdf is given)


def _lent_file(given: IO[bytes], lock: PdfLock) -> Source:
    try:
        if isinstance(given.read(0), bytes):
            file = FileObjectSource(given, lock)
            given.seek(0)
            return file
    except (AttributeError, OSError, ValueError):
        pass
    raise DocumentError("A document must be a path, bytes, a pikepdf.Pdf or a binary file that can seek.")


def _path_of(given: IO[bytes]) -> Path | None:
    """Its name, if that leads to this very file. An archive's member has a name too."""
    with contextlib.suppress(AttributeError, OSError, TypeError, ValueError):
        path = Path(os.path.abspath(os.fsdecode(given.name)))
        if os.path.samestat(path.stat(), os.fstat(given.fileno())):
            return path
    return None


def _parse(stream: IO[bytes], file: Source, password: str, name: str) -> pikepdf.Pdf:
    if b"%PDF-" not in file.read_at(0, 1 << 16):
        raise DocumentError(f"{name} is not a PDF file.")
    try:
        return pikepdf.open(stream, password=password, inherit_page_attributes=False)  # type: ignore[arg-type]
    except pikepdf.PasswordError:
        problem = "the password is wrong" if password else "a password is needed to open it"
        raise PasswordError(f"{name} is encrypted, and {problem}.") from None
    except (*PDF_ERRORS, TypeError) as error:
        cause = printable(str(error).rpartition(": ")[2], 200)
        raise DocumentError(f"{name} is too damaged to read: {cause}.") from None


def _permissions(pdf: pikepdf.Pdf) -> Permissions:
    if not pdf.is_encrypted or pdf.owner_password_matched:
        return Permissions()
    bits = pdf.encryption.P
    return Permissions(extract=bool(bits & 1 << 4), accessibility=bool(bits & 1 << 9) and pdf.encryption.R > 2)
