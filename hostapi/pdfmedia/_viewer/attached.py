"""Opening the PDFs that are attached to a document, and going back from them. No file is ever launched."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from .. import Document, HostAction, PdfMediaError, printable
from ..errors import DocumentError, LimitError, PasswordError
from ..files import FileSpec
from .errands import Errands
from .origin import Origin
from .questions import Questions
from .reading import Reading

_MOST_BYTES, _PIECE = 512 << 20, 1 << 20
_HEADER_WITHIN = 1024


class AttachedFiles(QObject):
    """Shows an attached PDF in place of the document that holds it, and has `save` offer any other file."""

    def __init__(self, reading: Reading, questions: Questions, save: Callable[[FileSpec], None]) -> None:
        super().__init__(reading)
        self._reading, self._questions, self._save = reading, questions, save
        self._errands = Errands(self)

    def open(self, spec: FileSpec) -> None:
        if spec.file is None:
            self._reading.said.emit(f"{printable(spec.name, 100)} is not embedded, and is not opened.")
        else:
            self._find(
                partial(_attached, spec), lambda found: self._show(found) if found else self._offer(spec)
            )

    def follow(self, action: HostAction) -> None:
        """Perform a GoToE action."""
        self._find(partial(_target, action), lambda found: self._show(found, action=action))

    def go_back(self) -> None:
        """Show the document that this one is attached to, at the page on which it was left."""
        if (origin := self._reading.origin) and origin.parent:
            self._show(origin.parent, page=origin.parent.left_at)

    def _find(
        self, find: Callable[[Origin, Document], Origin | None], then: Callable[[Origin | None], None]
    ) -> None:
        """Nothing comes of it if another document is shown by the time that it is found."""
        reading, origin, document = self._reading, self._reading.origin, self._reading.document
        if origin and document:
            self._errands.run(
                partial(find, origin, document),
                lambda found: then(found) if reading.document is document else None,
                lambda message: reading.said.emit(message) if reading.document is document else None,
            )

    def _offer(self, spec: FileSpec) -> None:
        name = printable(spec.name, 100)
        if agreed := self._questions.confirm("Save file?", f"Save this attached file?\n\n{name}", "&Save…"):
            self._save(spec)
        elif agreed is None:
            self._reading.said.emit(f"This file was not saved during the talk: {name}")

    def _show(
        self, origin: Origin | None, *, page: int | None = None, action: HostAction | None = None
    ) -> None:
        reading = self._reading
        if origin is None or reading.origin is None:
            reading.said.emit("This link leads to a file that is not a PDF.")
            return
        reading.origin.left_at = reading.page
        try:
            is_other = origin is not reading.origin
            if is_other and not self._load(origin, page or 1):
                return
            place = reading.document.destination(action) if action and reading.document else None
            if is_other:
                reading.begin(keep_page=bool(page or (place and place.page)))
            if place and place.page:
                reading.requested.emit(place)
            if is_other and origin.parent:
                reading.said.emit("This is an attached file. Alt+Left goes back.")
        except PdfMediaError as error:
            reading.said.emit(str(error))

    def _load(self, origin: Origin, page: int) -> bool:
        """False if it needs a password that the user does not give."""
        while True:
            try:
                self._reading.load(origin, page)
                return True
            except PasswordError as error:
                if (password := self._questions.password()) is None:
                    self._reading.said.emit(str(error))
                    return False
                origin.password = password


def _attached(spec: FileSpec, parent: Origin, document: Document) -> Origin | None:
    """The file in memory, or None unless it begins as a PDF does, whatever its name."""
    with contextlib.closing(document.open_file(spec)) as source:
        if b"%PDF-" not in source.read_at(0, _HEADER_WITHIN):
            return None
        pieces: list[bytes] = []
        while piece := source.read_at(len(pieces) * _PIECE, _PIECE):
            pieces.append(piece)
            if len(pieces) * _PIECE > _MOST_BYTES:
                raise LimitError(f"An attached PDF opens only up to {_MOST_BYTES >> 20} MB. Save this one.")
    return Origin(b"".join(pieces), name=spec.name, parent=parent)


def _target(action: HostAction, here: Origin, shown: Document) -> Origin | None:
    """The document at the end of the action's steps. Those on the way are opened only to look into them."""
    origin: Origin | None = here
    if action.file and action.file.file:
        origin = _attached(action.file, here, shown)
    elif action.file:
        if (path := shown.locate(action.file).path) is None:
            raise DocumentError("This link leads to a file on another machine, which is not opened.")
        origin = Origin(path)
    for step in action.steps:
        if origin is None:
            break
        if step.is_parent:
            if (origin := origin.parent) is None:
                raise DocumentError("This link leads to the document that this one was attached to.")
            continue
        with contextlib.nullcontext(shown) if origin is here else replace(origin).open() as document:
            if (spec := document.embedded_file(step)) is None or spec.file is None:
                raise DocumentError("This link leads to an attached file that is not there.")
            origin = _attached(spec, origin, document)
    return origin
