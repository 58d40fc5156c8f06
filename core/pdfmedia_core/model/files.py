"""File specifications (7.11)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from ..files.names import display_name

Reference = tuple[int, int]
"""An object's number and generation."""


@dataclass(frozen=True, slots=True)
class MacInfo:
    """`Mac` in Table 46."""

    file_type: str = ""
    """Four characters."""
    creator: str = ""
    """The four characters of the program that made it."""
    resource_fork: "EmbeddedFile | None" = None
    """If it is embedded too."""


@dataclass(frozen=True, slots=True)
class EmbeddedFile:
    """An embedded file stream (7.11.4), with what the document claims of it."""

    reference: Reference
    """The stream's number and generation."""
    content_type: str | None = None
    """`Subtype`, a MIME type."""
    size: int | None = None
    """In bytes, once decoded."""
    created: datetime | None = None
    """When the file was made."""
    modified: datetime | None = None
    """When it was last changed."""
    checksum: bytes | None = None
    """The MD5 digest of its bytes."""
    mac: MacInfo | None = None
    """What classic Mac OS keeps beside a file."""


@dataclass(frozen=True, slots=True)
class CollectionValue:
    """One value of a collection item (7.11.6)."""

    value: str | float | datetime | None
    """Of the type that the schema gives its field."""
    prefix: str = ""
    """Shown before the value."""

    @property
    def sort_key(self) -> tuple[int, float, str]:
        """Orders values of any mix of types, and leaves the prefix out."""
        if isinstance(self.value, str):
            return 2, 0, self.value.casefold()
        if isinstance(self.value, datetime):
            return 1, self.value.timestamp(), ""
        return (0, 0, "") if self.value is None else (1, self.value, "")

    def __str__(self) -> str:
        return self.prefix + ("" if self.value is None else str(self.value))


@dataclass(frozen=True, slots=True, eq=False)
class FileSpec:
    """A file specification, whether the document gives a string or a dictionary (Table 44)."""

    names: Mapping[str, bytes]
    """The strings under `UF`, `F`, `Unix`, `Mac` and `DOS`, best first. `UF` is held as UTF-8."""
    file_system: str | None = None
    """`FS`, such as `URL`."""
    identifier: tuple[bytes, bytes] | None = None
    """`ID`: that of the PDF file which it refers to."""
    volatile: bool = False
    """`V`: the file changes often, and must not be cached."""
    description: str = ""
    """`Desc`, as untrusted text."""
    relationship: str | None = None
    """`AFRelationship`, such as `Source` or `Data`."""
    embedded: Mapping[str, EmbeddedFile] = field(default_factory=dict)
    """`EF`, under the keys of `names`, best first."""
    related: Mapping[str, tuple[tuple[str, EmbeddedFile], ...]] = field(default_factory=dict)
    """`RF`: the named companions of each embedded file."""
    item: Mapping[str, CollectionValue] = field(default_factory=dict)
    """`CI`, typed by the collection's schema."""
    where: str = ""
    """Its object and key."""

    def __repr__(self) -> str:
        """Without `names`, which may hold a password."""
        return f"<FileSpec {self.name!r}, {'embedded' if self.file else 'external'}>"

    @property
    def name(self) -> str:
        """The last component of the best name, as text."""
        return next((display_name(name, url=self.file_system == "URL") for name in self.names.values()), "")

    @property
    def file(self) -> EmbeddedFile | None:
        """The embedded file to use, or None if the file is external."""
        return next(iter(self.embedded.values()), None)


@dataclass(frozen=True, slots=True)
class EmbeddedTarget:
    """One step of a GoToE action, from a document to its parent or to a file within it (Table 202)."""

    is_parent: bool = False
    """Whether it leads to the document that this one is embedded in. The other fields then mean nothing."""
    name: str | None = None
    """The file's key in the name tree of embedded files."""
    page: int | str | None = None
    """Otherwise the page of the file's annotation: its number, from 1, or a named destination."""
    annotation: int | str | None = None
    """The annotation's place on that page, from 0, or its `NM`."""
