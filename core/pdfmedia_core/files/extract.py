"""Writing embedded files and sounds to a folder, safely and in bounded memory."""

import contextlib
import hashlib
import itertools
import mimetypes
import os
import secrets
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from .. import content_types, limits
from ..cures import extra_cure
from ..errors import ExtractionError, LimitError, PdfMediaError, SourceError
from ..model.files import EmbeddedFile, FileSpec, Reference
from ..model.renditions import Sound
from ..read.document import DocumentReader
from ..reasons import Reason
from ..sniff import sniff
from ..sound.objects import open_sound
from ..sources.base import Source, chunks
from ..text import printable, quoted
from .identifier import identifier_warnings
from .listing import Inventory
from .names import display_name, folded, safe_name

Progress = Callable[[str, int, int | None], None]
"""Told the name, the bytes written so far, and the size if the document states it."""
Transcoder = Callable[[Source, IO[bytes]], None]
"""Decodes a compressed sound to a WAV file."""

_DEEPEST_FOLDER = 12


@dataclass(frozen=True, slots=True)
class Extracted:
    """What became of one file. If it could not be written, `path` is None and `error` says why."""

    name: str
    """The file's, for a report."""
    path: Path | None = None
    """Where it was written."""
    size: int = 0
    """In bytes."""
    warnings: tuple[Reason, ...] = ()
    """Such as a size or a checksum that does not match."""
    error: str | None = None
    """A printable sentence."""
    stream: Reference | None = None
    """The number and generation of the stream that it came from, as `stream_of` gives them for media."""


class _Named(NamedTuple):
    name: str
    place: tuple[str, ...]
    file: EmbeddedFile
    spec: FileSpec | None
    """None for a related file."""


def write_files(
    reader: DocumentReader,
    inventory: Inventory,
    folder: Path,
    progress: Progress | None,
    transcode: Transcoder | None,
) -> list[Extracted]:
    """One file that fails does not stop the others."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ExtractionError(f"The folder {quoted(str(folder))} cannot be made: {error.strerror}.") from None
    writer = _Writer(reader, folder, progress or (lambda *_: None), transcode)
    jobs = [(each.name, each.file.reference, partial(writer.file, each)) for each in _embedded(inventory)]
    for sound, page in inventory.sounds:
        name = f"sound-page-{page}" if page else "sound"
        jobs.append((name, sound.reference, partial(writer.sound, name, sound)))
    results = []
    for name, reference, job in jobs:
        try:
            result = job()
        except PdfMediaError as error:
            result = Extracted(name, error=str(error))
        except OSError as error:
            result = Extracted(name, error=f"It cannot be written: {printable(str(error.strerror or error))}.")
        results.append(replace(result, stream=reference))
    return results


def _embedded(inventory: Inventory) -> Iterator[_Named]:
    """Each stream under each name that it has, since a writer may store equal files once."""
    done: set[tuple[Reference, str, tuple[str, ...]]] = set()
    for entry in inventory.files:
        spec = entry.spec
        own: dict[Reference, _Named] = {}
        for key, file in spec.embedded.items():
            name = display_name(spec.names[key]) if key in spec.names.keys() - {"F"} else spec.name
            own.setdefault(file.reference, _Named(name, entry.folder, file, spec))
        related = (
            _Named(display_name(name.encode()), entry.folder, file, None)
            for files in spec.related.values()
            for name, file in files
        )
        for each in (*own.values(), *related):
            if (identity := (each.file.reference, folded(each.name), each.place)) not in done:
                done.add(identity)
                yield each


def _claims(file: EmbeddedFile, size: int, digest: bytes) -> Iterator[Reason]:
    """Where the content is not what the document says of it."""
    where = f"object {file.reference[0]} /Params"
    if file.checksum and file.checksum != digest and file.checksum.lower() != digest.hex().encode():
        yield Reason("7.11.4", "The MD5 checksum does not match the content.", where + "/CheckSum")
    if file.size not in (None, size):
        yield Reason("7.11.4", f"The stated size is {file.size} bytes, not {size}.", where + "/Size")


class _Writer:
    def __init__(
        self,
        reader: DocumentReader,
        folder: Path,
        progress: Progress,
        transcode: Transcoder | None,
    ) -> None:
        self._streams, self._folder = reader.opened.streams, folder
        self._progress, self._transcode = progress, transcode
        self._next_number: dict[tuple[Path, str], int] = {}
        self._copies: Counter[Reference] = Counter()

    def file(self, named: _Named) -> Extracted:
        name, place, file, spec = named
        self._copies[file.reference] += 1
        if self._copies[file.reference] > limits.NAMES_OF_A_STREAM:
            raise LimitError(f"Its data has more names than the limit of {limits.NAMES_OF_A_STREAM}.")
        where = f"object {file.reference[0]}"
        warnings: list[Reason] = []
        # A document could otherwise name any file of the user's, and have it copied.
        if outside := self._streams.external(file.reference):
            raise SourceError(
                f"Its data lies in the external file {quoted(outside.spec.name)}, which is not copied."
            )
        open_end = Reason("7.4.4", "Its compressed data lacks the checksum or last block.", where)
        source = self._streams.open_file(file, on_open_end=lambda: warnings.append(open_end))
        with contextlib.closing(source):
            stem, extension = safe_name("" if name == "<embedded file>" else name)
            if not extension:
                stated = content_types.bare(file.content_type or "")
                extension = content_types.extension(sniff(source) or stated)
                extension = extension or ("" if stem else mimetypes.guess_extension(stated) or "")
            digest = hashlib.md5(usedforsecurity=False)

            def write(out: IO[bytes]) -> None:
                for chunk in self._copy(source, out, name, file.size):
                    digest.update(chunk if file.checksum else b"")
                if open_end in warnings and out.tell() < (file.size or 0):
                    raise SourceError(f"The stream is cut short at {out.tell()} of {file.size} bytes.")
                warnings.extend(identifier_warnings(spec, source) if spec else ())

            path, size = self._save(self._subfolder(place), stem or "embedded", extension, write)
        return Extracted(
            name, path, size, tuple(dict.fromkeys((*warnings, *_claims(file, size, digest.digest()))))
        )

    def sound(self, name: str, sound: Sound) -> Extracted:
        with contextlib.closing(self._streams.open(sound.reference)) as stream:
            opened = open_sound(sound, stream, strict=False)
            warnings, extension = opened.warnings, ".wav"
            if opened.content_type != content_types.WAV and self._transcode:
                path, size = self._save(self._folder, name, extension, partial(self._transcode, opened.source))
                return Extracted(name, path, size, warnings)
            if opened.content_type != content_types.WAV:
                extension, cure = content_types.extension(opened.content_type), extra_cure("builtin")
                warnings += (Reason("13.3", "The sound is written as it is: WAV needs a decoder.", cure=cure),)

            def write(out: IO[bytes]) -> None:
                for _ in self._copy(opened.source, out, name, opened.source.size()):
                    pass

            path, size = self._save(self._folder, name, extension, write)
        return Extracted(name, path, size, warnings)

    def _copy(self, source: Source, out: IO[bytes], name: str, size: int | None) -> Iterator[bytes]:
        for chunk in chunks(source):
            out.write(chunk)
            self._progress(name, out.tell(), size)
            yield chunk

    def _subfolder(self, place: tuple[str, ...]) -> Path:
        """A portfolio's folder. A link or file that has its name is stepped around, never followed."""
        folder = self._folder
        for name in place[:_DEEPEST_FOLDER]:
            base = "".join(safe_name(name)) or "folder"
            paths = (folder / (base if n == 1 else f"{base}-{n}") for n in itertools.count(1))
            folder = next(p for p in paths if not os.path.lexists(p) or (p.is_dir() and not p.is_symlink()))
            folder.mkdir(exist_ok=True)
        return folder

    def _save(
        self, folder: Path, stem: str, extension: str, write: Callable[[IO[bytes]], None]
    ) -> tuple[Path, int]:
        """Write under a hidden name, and give the file its own only once it is whole."""
        partial_path = folder / f".pdfmedia-{secrets.token_hex(8)}.part"
        try:
            with open(partial_path, "xb") as out:
                write(out)
            size = partial_path.stat().st_size
            key = folder, folded(stem + extension)
            while True:
                number = self._next_number[key] = self._next_number.get(key, 0) + 1
                path = folder / (stem + (f"-{number}" if number > 1 else "") + extension)
                if _claim(partial_path, path):
                    return path, size
        finally:
            partial_path.unlink(missing_ok=True)


def _claim(written: Path, path: Path) -> bool:
    """Give the file this name unless something has it."""
    try:
        try:
            os.link(written, path)
        except (NotImplementedError, OSError):  # The name is taken, or the file system has no hard links.
            path.touch(exist_ok=False)
            os.replace(written, path)
    except FileExistsError:
        return False
    return True
