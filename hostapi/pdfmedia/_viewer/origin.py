"""Where a document comes from."""

from dataclasses import dataclass, field
from pathlib import Path

from .. import Consent, Document, Host, Policy
from .. import open as open_pdf
from ..errors import DocumentError


def stamp_of(path: Path) -> tuple[int, ...] | None:
    """What tells one version of a file from the next. None if it is not there."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


@dataclass
class Origin:
    """A file, or bytes in memory, with all that the user has given for it. It can be opened again."""

    source: Path | bytes
    password: str = ""
    name: str = ""
    """For the window's title, if the document has no name of its own."""
    answers: dict[Consent, bool] = field(default_factory=dict)
    """The consents that the user has given or declined."""
    stamp: tuple[int, ...] | None = None
    """The file's, when it was last opened."""
    parent: "Origin | None" = None
    """That of the document to which this one is attached."""
    left_at: int = 1
    """The page that was shown when an attached file took its place."""

    @property
    def has_changed(self) -> bool:
        """Whether the file is no longer the one that was opened."""
        return isinstance(self.source, Path) and stamp_of(self.source) != self.stamp

    def open(self, host: Host | None = None, policy: Policy | None = None) -> Document:
        """Raises DocumentError, also for a document with no pages."""
        stamp = stamp_of(self.source) if isinstance(self.source, Path) else None
        document = open_pdf(self.source, password=self.password, host=host, policy=policy)
        try:
            if not document.page_count:
                raise DocumentError("The document has no pages.")
        except BaseException:
            document.close()
            raise
        self.stamp = stamp
        return document
