"""Messages between host and worker: JSON, with raw bytes after it. Nothing here runs what it reads."""

import json
import struct
from collections.abc import Callable, Mapping
from typing import IO, Any

from pdfmedia_core import errors
from pdfmedia_core.errors import PdfMediaError, UnavailableError
from pdfmedia_core.text import printable

from .._base.log import explain

MOST_FROM_WORKER = 64 << 20
"""Bytes in one message."""
MOST_IN_A_READ = 4 << 20
GREETING = b"pdfmedia worker\n"
"""The line before the first message. A site's own start-up code may print others before it."""
OUT_OF_MEMORY = 12
"""An exit status."""

_HEAD = struct.Struct("<QQ")

Packed = list[bytes | memoryview]


class WorkerError(PdfMediaError):
    """A worker process crashed, hung, ran out of memory or was closed."""


def pack(message: tuple[object, ...], special: Callable[[object], list[Any]]) -> Packed:
    """`special` turns what is not plain data into a list that starts with a tag."""
    blobs: Packed = []
    total = 0

    def encode(value: object) -> object:
        nonlocal total
        if value is None or type(value) in (bool, int, float, str):
            return value
        if type(value) in (list, tuple):
            return [type(value).__name__, *map(encode, value)]  # type: ignore[call-overload]
        if isinstance(value, Mapping):
            return ["dict", *(encode(each) for pair in value.items() for each in pair)]
        if isinstance(value, bytes | bytearray | memoryview):
            blobs.append(blob := memoryview(value).cast("B") if len(value) else b"")
            total += len(blob)
            return ["bytes", total - len(blob), total]
        tag, *parts = special(value)
        return [tag, *map(encode, parts)]

    text = json.dumps(encode(message), separators=(",", ":")).encode()
    return [_HEAD.pack(len(text), total) + text, *blobs]


def write(file: IO[bytes], packed: Packed) -> None:
    file.writelines(packed)
    file.flush()


def read(file: IO[bytes], special: Callable[[str, list[Any]], object], most: int | None = None) -> Any:
    """The next message. Raises EOFError after the last, and any other exception for a malformed one."""
    text_size, blob_size = _HEAD.unpack(_exactly(file, _HEAD.size))
    if most and text_size + blob_size > most:
        raise ValueError("The message is too long.")
    tree, blob = json.loads(_exactly(file, text_size)), _exactly(file, blob_size)
    used = 0

    def decode(value: Any) -> object:
        nonlocal used
        if not isinstance(value, list | dict):
            return value
        tag, parts = value[0], [decode(each) for each in value[1:]]
        match tag, parts:
            case "list", _:
                return parts
            case "tuple", _:
                return tuple(parts)
            case "dict", _:
                return dict(zip(parts[::2], parts[1::2], strict=True))
            case "bytes", [int(start), int(end)] if used == start <= end:
                used = end
                return blob[start:end]
        return special(tag, parts)

    return decode(tree)


def _exactly(file: IO[bytes], count: int) -> bytes:
    if len(data := file.read(count)) < count:
        raise EOFError
    return data


def describe_error(error: BaseException) -> tuple[str, str, str]:
    """The nearest of our own classes, the message and the cure."""
    if isinstance(error, UnavailableError):
        return UnavailableError.__name__, error.problem, error.cure
    ours = (kind for kind in type(error).__mro__ if kind.__module__ == errors.__name__)
    return next(ours, PdfMediaError).__name__, explain(error), ""


def rebuild_error(name: str, message: str, cure: str) -> PdfMediaError:
    kind, message = getattr(errors, name, None), printable(message, 600)
    if kind is UnavailableError:
        return UnavailableError(message, printable(cure, 600))
    return (kind if isinstance(kind, type) and issubclass(kind, PdfMediaError) else PdfMediaError)(message)
