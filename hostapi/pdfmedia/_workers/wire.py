"""Messages between host and worker: JSON, with raw bytes after it. Nothing here runs what it reads."""

import io
import json
import struct
from collections.abc import Callable, Mapping
from typing import IO, Any

from pdfmedia_core import errors
from pdfmedia_core.errors import PdfMediaError, UnavailableError
from pdfmedia_core.text import printable

from .denial import denial, explain_with_denial

MOST_FROM_WORKER = 64 << 20
"""Bytes in one message."""
MOST_IN_A_READ = 1 << 20
GREETING = b"pdfmedia worker\n"
"""The line before the first message. A site's own start-up code may print others before it."""
OUT_OF_MEMORY = 12
"""An exit status."""

_HEAD = struct.Struct("<QQ")
_PLAIN = frozenset({type(None), bool, int, float, str})
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode

Packed = list[bytes | memoryview]


class WorkerError(PdfMediaError):
    """A worker process crashed, hung, ran out of memory or was closed."""


def pack(message: tuple[object, ...], special: Callable[[object], list[Any]]) -> Packed:
    """`special` turns what is not plain data into a list that starts with a tag."""
    blobs: Packed = []
    text = _to_json(_encode(message, special, blobs)).encode()
    return [_HEAD.pack(len(text), sum(map(len, blobs))) + text, *blobs]


def _encode(value: Any, special: Callable[[object], list[Any]], blobs: Packed) -> object:
    if type(value) in _PLAIN:
        return value
    if isinstance(value, bytes | bytearray | memoryview):
        blobs.append(blob := memoryview(value).cast("B") if len(value) else b"")
        return ["bytes", len(blob)]
    if type(value) in (list, tuple):
        tag, parts = type(value).__name__, value
    elif isinstance(value, Mapping):
        tag, parts = "dict", [each for pair in value.items() for each in pair]
    else:
        tag, *parts = special(value)
    return [tag, *[each if type(each) in _PLAIN else _encode(each, special, blobs) for each in parts]]


def write(file: IO[bytes], packed: Packed) -> None:
    file.writelines(packed)
    file.flush()


def read(file: IO[bytes], special: Callable[[str, list[Any]], object], most: int | None = None) -> Any:
    """The next message. Raises EOFError after the last, and any other exception for a malformed one."""
    text_size, blob_size = _HEAD.unpack(_exactly(file, _HEAD.size))
    if most and text_size + blob_size > most:
        raise ValueError("The message is too long.")
    tree = json.loads(_exactly(file, text_size).decode())
    return _decode(tree, special, io.BytesIO(_exactly(file, blob_size)))


def _decode(value: Any, special: Callable[[str, list[Any]], object], blobs: IO[bytes]) -> object:
    tag = value[0]
    parts = [each if type(each) in _PLAIN else _decode(each, special, blobs) for each in value[1:]]
    match tag, parts:
        case "list", _:
            return parts
        case "tuple", _:
            return tuple(parts)
        case "dict", _:
            return dict(zip(parts[::2], parts[1::2], strict=True))
        case "bytes", [int(size)] if len(blob := blobs.read(size)) == size:
            return blob
    return special(tag, parts)


def _exactly(file: IO[bytes], count: int) -> bytes:
    if len(data := file.read(count)) < count:
        raise EOFError
    return data


def describe_error(error: BaseException) -> tuple[str, str, str]:
    """The nearest of our own classes, the message and the cure."""
    if isinstance(error, UnavailableError):
        return UnavailableError.__name__, f"{error.problem} {denial(error)}".rstrip(), error.cure
    ours = (kind for kind in type(error).__mro__ if kind.__module__ == errors.__name__)
    return next(ours, PdfMediaError).__name__, explain_with_denial(error), ""


def rebuild_error(name: str, message: str, cure: str) -> PdfMediaError:
    kind, message = getattr(errors, name, None), printable(message, 600)
    if kind is UnavailableError:
        return UnavailableError(message, printable(cure, 600))
    return (kind if isinstance(kind, type) and issubclass(kind, PdfMediaError) else PdfMediaError)(message)
