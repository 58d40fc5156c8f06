"""Writing embedded files and sounds to a folder, safely and in bounded memory."""

import contextlib
import hashlib
import itertools
import mimetypes
import os
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from .. import content_types
from ..errors import ExtractionError, PdfMediaError
from ..model.files import EmbeddedFile, Reference
from ..model.renditions import Sound
from ..read.document import DocumentReader
from ..reasons import Reason
from ..sniff import sniff
from ..sound.objects import open_sound
from ..sources.base import Source, chunks
from ..text import printable, quoted
from .listing import Inventory, take_inventory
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
    path: Path | None = None
    size: int = 0
    warnings: tuple[Reason, ...] = ()
    error: str | None = None


def extract(
    reader: DocumentReader, folder: Path, progress: Progress | None = None, transcode: Transcoder | None = None
) -> list[Extracted]:
    """One file that fails does not stop the others."""
    reader.check_extraction()
    inventory = take_inventory(reader)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ExtractionError(f"The folder {quoted(str(folder))} cannot be made: {error.strerror}.") from None
    writer = _Writer(reader, folder, progress or (lambda *_: None), transcode)
    jobs = [(name, partial(writer.file, name, place, file)) for name, place, file in _embedded(inventory)]
    for sound, page in inventory.sounds:
        name = f"sound-page-{page}" if page else "sound"
        jobs.append((name, partial(writer.sound, name, sound)))
    results = []
    for name, job in jobs:
        try:
            results.append(job())
        except PdfMediaError as error:
            results.append(Extracted(name, error=str(error)))
        except OSError as error:
            results.append(
                Extracted(name, error=f"It cannot be written: {printable(str(error.strerror or error))}.")
            )
    return results


def _embedded(inventory: Inventory) -> Iterator[tuple[str, tuple[str, ...], EmbeddedFile]]:
    """Each embedded stream once, under the first name that it has."""
    done: set[Reference] = set()
    for entry in inventory.files:
        spec = entry.spec
        own = [
            (display_name(spec.names[key]) if key in spec.names.keys() - {"F"} else spec.name, file)
            for key, file in spec.embedded.items()
        ]
        related = [
            (display_name(name.encode()), file) for files in spec.related.values() for name, file in files
        ]
        for name, file in own + related:
            if file.reference not in done:
                done.add(file.reference)
                yield name, entry.folder, file


class _Writer:
    def __init__(
        self, reader: DocumentReader, folder: Path, progress: Progress, transcode: Transcoder | None
    ) -> None:
        self._streams, self._folder = reader.opened.streams, folder
        self._progress, self._transcode = progress, transcode
        self._next_number: dict[tuple[Path, str], int] = {}

    def file(self, name: str, place: tuple[str, ...], file: EmbeddedFile) -> Extracted:
        stem, extension = safe_name("" if name == "<embedded file>" else name)
        with contextlib.closing(self._streams.open(file.reference, exact=True)) as source:
            if not extension:
                stated = content_types.bare(file.content_type or "")
                extension = content_types.extension(sniff(source) or stated)
                extension = extension or ("" if stem else mimetypes.guess_extension(stated) or "")
            digest = hashlib.md5(usedforsecurity=False)

            def write(out: IO[bytes]) -> None:
                for chunk in self._copy(source, out, name, file.size):
                    digest.update(chunk if file.checksum else b"")

            path, size = self._save(self._subfolder(place), stem or "embedded", extension, write)
        warnings = []
        where = f"object {file.reference[0]} /Params"
        if (
            file.checksum
            and file.checksum.lower() != digest.hexdigest().encode()
            and file.checksum != digest.digest()
        ):
            warnings.append(
                Reason("7.11.4", "The MD5 checksum does not match the content.", where + "/CheckSum")
            )
        if file.size not in (None, size):
            warnings.append(
                Reason("7.11.4", f"The stated size is {file.size} bytes, not {size}.", where + "/Size")
            )
        return Extracted(name, path, size, tuple(warnings))

    def sound(self, name: str, sound: Sound) -> Extracted:
        with contextlib.closing(self._streams.open(sound.reference)) as stream:
            opened = open_sound(sound, stream, strict=False)
            warnings, extension = opened.warnings, ".wav"
            if opened.content_type != content_types.WAV and self._transcode:
                path, size = self._save(self._folder, name, extension, partial(self._transcode, opened.source))
                return Extracted(name, path, size, warnings)
            if opened.content_type != content_types.WAV:
                extension, cure = (
                    content_types.extension(opened.content_type),
                    "pip install 'pdfmedia[builtin]'",
                )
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
