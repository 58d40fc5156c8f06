"""File specification strings (7.11.2), and their conversion to and from the paths of each platform."""

import os
import re
from dataclasses import dataclass
from typing import Literal
from urllib.parse import quote, urljoin

from .names import decodings

PathStyle = Literal["unix", "dos", "unc", "mac"]

_TOKEN = re.compile(rb"\\[/\\]|.", re.DOTALL)


@dataclass(frozen=True, slots=True)
class SpecPath:
    """A file specification string, taken apart. Components are bytes, as the standard has them."""

    components: tuple[bytes, ...]
    """The folders, then the file's name."""
    absolute: bool = False
    """False if it starts at the document's folder."""

    @classmethod
    def parse(cls, string: bytes) -> "SpecPath":
        """Split at each solidus. A reverse solidus escapes a solidus or itself, and is otherwise kept."""
        absolute = string.startswith(b"/")
        components = [bytearray()]
        for token in _TOKEN.findall(string, absolute):
            if token == b"/":
                components.append(bytearray())
            else:
                components[-1] += token[-1:]
        return cls(tuple(map(bytes, components)), absolute)

    def __bytes__(self) -> bytes:
        escaped = (part.replace(b"\\", b"\\\\").replace(b"/", b"\\/") for part in self.components)
        return b"/" * self.absolute + b"/".join(escaped)

    def resolve(self, document: "SpecPath") -> "SpecPath":
        """The absolute form, for a specification inside `document`. `..` cancels the component before it."""
        components: list[bytes] = []
        for part in self.components if self.absolute else document.components[:-1] + self.components:
            if part == b".." and components and components[-1] != b"..":
                components.pop()
            else:
                components.append(part)
        return SpecPath(tuple(components), self.absolute or document.absolute)

    def to_url(self, document_url: str) -> str:
        """The URL, for a specification inside a document that has one. All of the string is path."""
        path = "/".join(quote(part, safe="") for part in self.components if part)
        trailing = "/" if path and not self.components[-1] else ""
        return urljoin(document_url, "/" * self.absolute + path + trailing)

    def to_path(self, style: PathStyle) -> str:
        """The platform's path. `dos` and `unc` differ only in how they write a server and share.

        Raises ValueError if a component holds the platform's separator.
        """
        names = list(map(_decoded, self.components))
        separators = {"unix": "/", "mac": ":"}.get(style, "\\/")
        if any(separator in name for name in names for separator in separators):
            raise ValueError(f"A component holds a separator of {style} paths.")
        parts = [name for name in names if name]
        if style == "unix":
            return "/" * self.absolute + "/".join(parts)
        if style == "mac":
            text = "".join(":" if part == ".." else part + ":" for part in parts)
            text = (
                text if parts[-1:] == [".."] or (self.absolute and len(parts) == 1) else text.removesuffix(":")
            )
            return text if self.absolute else ":" + text
        if not self.absolute:
            return "\\".join(parts)
        if not names or not names[0]:
            return "\\" + "\\".join(parts)
        if len(volume := parts[0].removesuffix(":")) == 1 or len(parts) == 1:
            return volume + ":\\" + "\\".join(parts[1:])
        if style == "unc":
            return "\\\\" + "\\".join(parts)
        return f"{parts[0]}/{parts[1]}:\\" + "\\".join(parts[2:])

    @classmethod
    def from_path(cls, path: str, style: PathStyle) -> "SpecPath":
        """The specification of a platform's path. `dos` and `unc` each read both forms."""
        if style == "unix":
            absolute, names = path.startswith("/"), [name for name in path.split("/") if name]
        elif style == "mac":
            absolute = ":" in path[1:] and not path.startswith(":")
            names = [name or ".." for name in path.removeprefix(":").split(":")]
            names = names[:-1] if path.endswith(":") or not path else names
        else:
            volume = re.match(r"([A-Za-z]|[^\\/:]+/[^\\/:]+):", path)
            rest = path[volume.end() :] if volume else path
            absolute = bool(volume) or rest.startswith(("\\", "/"))
            driveless = absolute and not volume and not re.match(r"[\\/]{2}", rest)
            start = volume[1].split("/") if volume else [""] * driveless
            names = start + [name for name in re.split(r"[\\/]", rest) if name]
        return cls(tuple(map(os.fsencode, names)), absolute)


def _decoded(name: bytes) -> str:
    """Unix takes any bytes for a name. Windows takes only text, so there a code page has to be guessed."""
    try:
        return os.fsdecode(name)
    except UnicodeDecodeError:
        return decodings(name)[0]
