"""Typed access to PDF objects, where any slot may hold anything."""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from functools import partial
from typing import Any

import pikepdf
import pikepdf.codec  # Registers the pdfdoc codec.

from ..model.files import Reference
from ..text import MultiLanguageText, printable

PDF_ERRORS = (pikepdf.exceptions.PikepdfError, RuntimeError, ValueError, IndexError, OverflowError, OSError)
"""What pikepdf raises on a damaged file."""

_LANGUAGE_ESCAPE = re.compile("\x1b[^\x1b]{0,4}\x1b")
_DATE = re.compile(r"(?:D:)?(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:([+-])(\d\d)'?(\d\d)?)?")


class Node:
    """A dictionary or stream, and where it stands. Accessors give None for a value of the wrong type."""

    __slots__ = ("_keys", "object", "reference", "where")

    def __init__(self, dictionary: pikepdf.Object, where: str = "") -> None:
        self.object = dictionary
        self._keys: set[str] | None = None
        self.reference: Reference | None = dictionary.objgen if dictionary.is_indirect else None
        self.where = f"object {self.reference[0]} " if self.reference else where

    @property
    def keys(self) -> set[str]:
        """Listing them takes as long as the dictionary is large, which looking one up does not."""
        if self._keys is None:
            self._keys = {key[1:] for key in self.object.keys()}  # noqa: SIM118
        return self._keys

    @property
    def is_stream(self) -> bool:
        return isinstance(self.object, pikepdf.Stream)

    def at(self, key: str) -> str:
        return f"{self.where}/{key}"

    def get(self, key: str) -> Any:
        # pikepdf's own `get` fails on a key that is not UTF-8.
        is_there = "/" + key in self.object if self._keys is None else key in self._keys
        return self.object["/" + key] if is_there else None

    def child(self, key: str) -> "Node | None":
        return as_node(self.get(key), self.at(key))

    def children(self, key: str) -> "list[Node]":
        """The dictionaries in an array, or a lone dictionary."""
        return list(self.each_child(key))

    def each_child(self, key: str) -> "Iterator[Node]":
        """`children`, each read only when it is reached."""
        found = (as_node(value, f"{self.at(key)}[{i}]") for i, value in enumerate(each_item(self.get(key))))
        return (node for node in found if node)

    def name(self, key: str) -> str | None:
        return as_name(self.get(key))

    def string(self, key: str) -> bytes | None:
        return as_bytes(self.get(key))

    def text(self, key: str) -> str | None:
        return as_text(self.get(key))

    def number(self, key: str) -> float | None:
        return as_number(self.get(key))

    def integer(self, key: str) -> int | None:
        return as_integer(self.get(key))

    def boolean(self, key: str) -> bool | None:
        return as_boolean(self.get(key))


def as_node(value: object, where: str = "") -> Node | None:
    return Node(value, where) if isinstance(value, pikepdf.Dictionary | pikepdf.Stream) else None


def as_array(value: object) -> list[Any] | None:
    return list(value.as_list()) if isinstance(value, pikepdf.Array) else None


def as_list(value: object) -> list[Any]:
    """An array's items, or a lone value as a list of one."""
    array = as_array(value)
    return array if array is not None else [] if value is None else [value]


def each_item(value: object) -> Iterator[Any]:
    """`as_list`, with each item read from the file only when it is reached."""
    if isinstance(value, pikepdf.Array):
        return (value[index] for index in range(len(value)))
    return iter(as_list(value))


def as_name(value: object) -> str | None:
    if not isinstance(value, pikepdf.Name):
        return None
    try:
        return str(value)[1:]
    except UnicodeDecodeError:
        return value.unparse().decode("latin-1")[1:]


def as_bytes(value: object) -> bytes | None:
    return bytes(value) if isinstance(value, pikepdf.String) else None


def as_text(value: object) -> str | None:
    data = as_bytes(value)
    return None if data is None else decode_text(data)


def decode_text(data: bytes) -> str:
    """A text string (7.9.2.2)."""
    if data[:2] in (b"\xfe\xff", b"\xff\xfe"):
        return _LANGUAGE_ESCAPE.sub("", data.decode("utf-16", "replace"))
    if data[:3] == b"\xef\xbb\xbf":
        return _LANGUAGE_ESCAPE.sub("", data[3:].decode("utf-8", "replace"))
    if data.isascii():
        return data.decode()
    return data.decode("pdfdoc_pikepdf", "replace")


def as_boolean(value: object) -> bool | None:
    return value if isinstance(value, bool) else None


def as_number(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, int | Decimal | float):
        return None
    number = value if isinstance(value, int) else float(value)
    return number if abs(number) <= 1 << 63 else None  # Not so for NaN either.


def as_integer(value: object) -> int | None:
    number = as_number(value)
    return int(number) if number is not None and number == int(number) else None


def as_numbers(value: object, count: int) -> tuple[float, ...] | None:
    items = as_array(value) or []
    numbers = tuple(number for item in items if (number := as_number(item)) is not None)
    return numbers if len(numbers) == len(items) == count else None


def as_date(value: object) -> datetime | None:
    """A date (7.9.4). One with no zone is taken as UTC."""
    match = _DATE.match(as_text(value) or "")
    if not match:
        return None
    year, month, day, hour, minute, second = (
        int(part or default) for part, default in zip(match.groups(), (0, 1, 1, 0, 0, 0), strict=False)
    )
    try:
        shift = timedelta(hours=int(match[8] or 0), minutes=int(match[9] or 0))
        zone = timezone(-shift if match[7] == "-" else shift) if shift else UTC
        return datetime(year, month, day, hour, minute, second, tzinfo=zone)
    except ValueError:
        return None


def as_texts(value: object) -> MultiLanguageText | None:
    """A multi-language text array (14.9.2.4)."""
    items = as_array(value)
    if items is None:
        return None
    pairs = ((as_text(tag), as_text(text)) for tag, text in zip(items[::2], items[1::2], strict=False))
    return tuple((tag, text) for tag, text in pairs if tag is not None and text is not None)


def shown(value: object) -> str:
    """A value in PDF syntax, short enough for a message."""
    if isinstance(value, pikepdf.Stream):
        return "a stream"
    if isinstance(value, pikepdf.Object):
        return printable(value.unparse(resolved=True).decode("latin-1"), 100)
    return "null" if value is None else str(value).lower()[:100]


def name_tree(root: Node | None) -> Iterator[tuple[bytes, Any]]:
    """Every entry of a name tree, in stored order. Order and limits are not trusted; a cycle is skipped."""
    return ((key, read()) for key, read in name_slots(root))


def name_slots(root: Node | None) -> Iterator[tuple[bytes, Callable[[], Any]]]:
    """`name_tree`, with a function that reads each value in place of the value."""
    stack = [root] if root else []
    seen: set[Reference] = set()
    while stack:
        node = stack.pop()
        if not first_visit(node, seen):
            continue
        items = node.get("Names")
        for at in range(1, len(items), 2) if isinstance(items, pikepdf.Array) else ():
            yield as_bytes(items[at - 1]) or b"", partial(items.__getitem__, at)
        if first_visit(node.get("Kids"), seen):
            stack.extend(reversed(node.children("Kids")))


def first_visit(value: object, seen: set[Reference]) -> bool:
    """Note an indirect node or array in `seen`. Direct dictionaries can form a cycle through such an array."""
    if isinstance(value, Node) and value.reference:
        reference = value.reference
    elif isinstance(value, pikepdf.Array) and value.is_indirect:
        reference = value.objgen
    else:
        return True
    is_new = reference not in seen
    seen.add(reference)
    return is_new
