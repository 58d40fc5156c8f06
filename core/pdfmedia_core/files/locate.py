"""Finding the external file that a specification names."""

import contextlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes, urljoin, urlsplit

from ..errors import SourceError
from ..model.files import FileSpec
from ..reasons import Reason
from ..text import quoted, without_logins
from .names import decodings, folded
from .strings import SpecPath

_URL = re.compile(rb"[A-Za-z][A-Za-z0-9+.-]+://|file:", re.IGNORECASE)
_UNIX_FOLDERS = frozenset(
    b"users volumes library applications system private home root tmp var opt usr srv mnt media run".split()
)
"""A name that starts with one of these was written on macOS or Linux, and names no server."""
_LONGEST_NAME = 4096
_WINDOWS = os.name == "nt"


@dataclass(frozen=True, slots=True)
class Base:
    """Where the document is, and where its files may be."""

    path: Path | None = None
    url: str | None = None
    confine_to: Path | None = None
    strict: bool = False


def base_at(
    location: str | os.PathLike[str] | None, confine_to: str | os.PathLike[str] | None, strict: bool
) -> Base:
    """For a document at this path or URL."""
    folder = None if confine_to is None else Path(confine_to)
    if isinstance(location, str) and "://" in location and urlsplit(location).scheme != "file":
        return Base(None, location, folder, strict)
    if isinstance(location, str) and location.startswith("file:"):
        from urllib.request import url2pathname

        location = url2pathname(urlsplit(location).path)
    return Base(Path(os.path.abspath(location)) if location else None, None, folder, strict)


@dataclass(frozen=True, slots=True)
class Location:
    """Where an external file is: a local `path`, a `url`, or neither under a file system of a plugin's."""

    path: Path | None = None
    """On this machine."""
    url: str | None = None
    """A UNC path is given as a file URL with a host."""
    warnings: tuple[Reason, ...] = ()
    """What was repaired to find it."""

    def __repr__(self) -> str:
        url = self.url and without_logins(self.url)
        return f"Location(path={self.path!r}, url={url!r}, warnings={self.warnings!r})"


class MissingFile(SourceError):
    """The name is sound, and nothing is there."""


def locate(spec: FileSpec, base: Base) -> Location:
    """Never touches the network. Raises SourceError, with the path tried, if the file is not there."""
    if spec.file_system not in (None, "URL"):
        return Location()
    if not spec.names:
        raise SourceError("The file specification holds no file and names none.")
    if any(len(name) > _LONGEST_NAME or b"\0" in name for name in spec.names.values()):
        raise SourceError(f"The file's name holds a null byte or is past the limit of {_LONGEST_NAME} bytes.")
    try:
        location = _locate(spec, base)
    except ValueError:
        raise SourceError(
            f"{quoted(decodings(next(iter(spec.names.values())))[0])} is not a valid name."
        ) from None
    if location.path and base.confine_to:
        real = Path(os.path.realpath(location.path))
        if not real.is_relative_to(os.path.realpath(base.confine_to)):
            raise SourceError(
                f"{quoted(str(location.path))} is outside the folder to which the host confines media."
            )
        return Location(real, warnings=location.warnings)
    return location


def _locate(spec: FileSpec, base: Base) -> Location:
    names = list(spec.names.values())
    notes: tuple[Reason, ...] = ()
    first = spec.names.get("F", names[0]) if spec.file_system else names[0]
    if spec.file_system or (_URL.match(first) and not base.strict):
        url = urljoin(base.url or "", quote(first.strip(), safe="%/:?#[]@!$&'()*+,;=~\\"))
        parts = urlsplit(url)
        if not spec.file_system:
            notes = (Reason("7.11.5", "The file name is a URL, though FS does not say so.", spec.where),)
        if parts.scheme not in ("", "file"):
            return Location(url=url, warnings=notes)
        path = unquote_to_bytes(parts.path)
        if re.fullmatch(r"[A-Za-z][:|]", parts.netloc):
            path = b"/" + parts.netloc.encode() + path
        elif parts.netloc not in ("", "localhost"):
            path = b"\\\\" + parts.netloc.encode() + path.replace(b"/", b"\\")
        names = [re.sub(rb"^/([A-Za-z])[:|]", rb"/\1", path)]
    elif base.url and not _is_dos_absolute(first):
        relative = SpecPath.parse(_without_login(first) if base.strict else first.replace(b"\\", b"/"))
        return Location(url=relative.to_url(base.url))
    if base.url:
        raise SourceError("A document from the network may not play files of this machine.")
    return _on_disk([_without_login(name) for name in names], spec, base, notes)


def _without_login(name: bytes) -> bytes:
    """For a URL that is taken as a path, which messages then quote in another form."""
    return without_logins(name.decode("latin-1")).encode("latin-1")


def _on_disk(names: list[bytes], spec: FileSpec, base: Base, notes: tuple[Reason, ...]) -> Location:
    folder = base.path.parent if base.path else None
    share = next((found for name in names if (found := _share(name))), None)
    stated = [] if share else [path for name in names if (path := _as_stated(name, folder))]
    for path in stated:
        if os.path.lexists(path):
            return Location(path, warnings=notes)
    written = decodings(names[0])[0]
    for tails in () if base.strict else (False, True):
        matches = {path for name in names for path in _near_matches(name, folder, tails, bool(share))}
        if len(matches) > 1:
            listed = " and ".join(quoted(str(path)) for path in sorted(matches)[:4])
            raise SourceError(f"{quoted(written)} is not there as written, and could mean {listed}.")
        for path in matches:
            message = f"{quoted(written)} is not there as written; {quoted(str(path))} is used."
            return Location(path, warnings=(*notes, Reason("7.11.2", message, spec.where)))
    if share:
        return Location(url=share, warnings=notes)
    if not stated and folder is None:
        raise SourceError(f"{quoted(written)} is relative to the document, whose location is unknown.")
    raise MissingFile(
        f"The file is missing: there is nothing at {quoted(str(stated[0]) if stated else written)}."
    )


def _is_dos_absolute(name: bytes) -> bool:
    return bool(re.match(rb"[A-Za-z]:[\\/]|\\\\", name))


def _share(name: bytes) -> str | None:
    """The file URL of a name that Windows would open over the network."""
    unc = re.match(rb"[\\/]{2,}" if _WINDOWS else rb"\\\\", name) or (_WINDOWS and _starts_with_server(name))
    parts = [part for part in re.split(r"[\\/]", decodings(name)[0]) if part]
    return "file://" + "/".join(map(quote, parts)) if unc and len(parts) > 1 else None


def _starts_with_server(name: bytes) -> bool:
    """Whether a specification string has the form `/server/share/...`. A drive or a Mac's disk is no server."""
    first = re.match(rb"/([^/: ]{2,})/", name)
    return bool(first and first[1].lower() not in _UNIX_FOLDERS)


def _as_stated(name: bytes, folder: Path | None) -> Path | None:
    if _WINDOWS and b"?" in name:
        return None  # No file has one in its name, and it could make a path into that of a device or a server.
    if _WINDOWS and re.match(rb"[A-Za-z]:[\\/]", name):
        return Path(os.path.normpath(decodings(name)[0]))
    spec = SpecPath.parse(name)
    if not spec.absolute and folder is None:
        return None
    if _WINDOWS and spec.absolute and not re.fullmatch(rb"([A-Za-z]:?)?", spec.components[0]):
        spec = SpecPath((b"", *spec.components), absolute=True)  # It is then on the document's drive.
    with contextlib.suppress(ValueError):
        return Path(os.path.normpath(os.path.join(folder or "", spec.to_path("dos" if _WINDOWS else "unix"))))
    return None


def _near_matches(name: bytes, folder: Path | None, tails: bool, is_share: bool) -> Iterator[Path]:
    """Files that the name may mean: the whole of it, or with `tails` its end, beside the document."""
    for variant in dict.fromkeys((name, unquote_to_bytes(name))):
        for text in decodings(variant):
            classic_mac = not re.search(r"[\\/]", text) and ":" in text[:-1]
            parts = [part for part in re.split(":" if classic_mac else r"[\\/]", text) if part not in ("", ".")]
            absolute = text.startswith(("/", "\\")) or _is_dos_absolute(variant)
            if not parts or "\0" in text or (is_share and not tails):
                continue
            if tails:
                endings = (
                    parts[i:] for i in range(max(len(parts) - 8, 0), len(parts)) if ".." not in parts[i:]
                )
                yield from next((found for end in endings if folder and (found := _follow(folder, end))), [])
            elif absolute and _WINDOWS and re.fullmatch("[A-Za-z]:?", parts[0]):
                yield from _follow(Path(parts[0][0] + ":\\"), parts[1:])
            elif start := Path("/") if absolute else folder:
                yield from _follow(start, parts)


def _follow(start: Path, parts: list[str]) -> list[Path]:
    """Walk down the parts, taking any letter case and normal form where the exact name is not there."""
    paths = [start]
    for part in parts:
        found: list[Path] = []
        for path in paths[:16]:
            if ":" not in part[:2] and os.path.lexists(path / part):
                found.append(path / part)
                continue
            with contextlib.suppress(OSError):
                found += (path / entry for entry in os.listdir(path) if folded(entry) == folded(part))
        paths = found
    return [Path(os.path.normpath(path)) for path in paths if os.path.isfile(path)]
