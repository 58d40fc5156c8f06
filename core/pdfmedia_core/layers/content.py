"""Content streams: the resources that they name, and taking hidden sections out of them (8.11.3.2)."""

import contextlib
import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple

import pikepdf

from ..errors import FileChangedError, LimitError, SourceError
from ..read.document import DocumentReader
from ..read.objects import PDF_ERRORS, Node, as_integer

MOST_BYTES = 256 << 20
"""Decoded content in one drawing. More would not fit in PDFium's worker once parsed."""
NAMED_RESOURCES = ("XObject", "Properties", "Pattern", "Shading", "Font", "ExtGState", "ColorSpace")

_PIECE = 32 << 10
"""No other thread runs during a call into `re` or pikepdf, so each gets this much content at a time."""
_LONGEST_NAME = 1024
_NAME = re.compile(rb"/([^\0\s/\[\]()<>{}%]*)")
_LIKELY_OPERATOR = re.compile(rb"[\s)\]>](?:T[jJf]|ET|EMC|Do|cm|re|[QSfnlc])(?=\s)")
"""Not EI, which may lie within an image's data: only what follows it tells."""
_CUTS_TRIED = 8
_END_OF_PIECE = b"PdfmediaEnd"
_PAINT = {"S", "s", "f", "F", "f*", "B", "B*", "b", "b*"}
_SHOW = {"Tj", "TJ", "'", '"'}
_WHOLE = {"Do", "sh", "INLINE IMAGE"}
_INVISIBLE, _FIRST_CLIPPING, _CLIP_ONLY = 3, 4, 7


class TextState(NamedTuple):
    """What hiding text must know of the graphics state. A form inherits it."""

    mode: int = 0
    type3: bool = False


class DecodedContent(NamedTuple):
    """Decoded content, and the names of the resources that it may use."""

    data: bytes
    names: set[str]
    is_outside: bool
    """Some of it lies in another file. `names` then has every resource, whatever that file holds."""


def read_content(
    reader: DocumentReader, streams: Iterable[Node], resources: Node | None, *, outside: bool
) -> DecodedContent:
    """The streams, decoded and joined. Call it inside `reader.reading`, which it leaves meanwhile.

    A stream that is damaged, or lies `outside` the document when that is not allowed, leaves the rest to draw.
    """
    references = [each.reference for each in streams if each.is_stream and each.reference]
    parts, total, is_outside = [], 0, False
    with reader.unlocked():
        for reference in references:
            try:
                is_outside |= reader.opened.streams.external(reference) is not None
                parts.append(reader.opened.streams.read(reference, MOST_BYTES, outside=outside))
            except FileChangedError:
                raise
            except SourceError:
                continue
            check_size(total := total + len(parts[-1]))
        data = b"\n".join(parts)
        names = _names_in(data) if resources and not is_outside else set()
    # What we go on to fetch, and the layers that scripts see on the page, must not depend on another file.
    for category in NAMED_RESOURCES if is_outside else ():
        names |= entries.keys if resources and (entries := resources.child(category)) else set()
    return DecodedContent(data, names, is_outside)


def named_resources(
    reader: DocumentReader, resources: Node | None, category: str, names: Collection[str]
) -> dict[str, Node]:
    """Many streams may share one large dictionary, so only these names are looked up in it."""
    found = {}
    if entries := resources.child(category) if resources else None:
        for key in filter(None, names):
            reader.give_way()
            if node := entries.child(key):
                found[key] = node
    return found


def check_size(total: int) -> None:
    if total > MOST_BYTES:
        raise LimitError(f"The content to draw is past the limit of {MOST_BYTES >> 20} MB.")


def _names_in(data: bytes) -> set[str]:
    """Every name in the content, spelt as in `Node.keys`, and any text that looks like one."""
    names: set[bytes] = set()
    for at in range(0, len(data), _PIECE):
        names.update(_NAME.findall(data, at, at + _PIECE + _LONGEST_NAME))
    return {_key(name) for name in names}


def without_hidden(
    data: bytes,
    hidden_properties: Collection[str],
    text: TextState,
    is_type3: Callable[[str], bool],
    invoke: Callable[[str, TextState], str] | None,
) -> bytes:
    """Paths end unpainted, text is shown invisibly, and images, forms and shadings are left out.

    `text` is the state at the start. Any `invoke` gives a new name to each XObject that stays.
    """
    kept: list[Any] = []
    saved: list[TextState] = []
    depth, hidden_at = 0, None
    written: list[bytes] = []
    for instruction in _instructions(data):
        if len(kept) > _PIECE // 16:
            written.append(pikepdf.unparse_content_stream(kept))
            kept.clear()
        operator = instruction.operator.unparse().decode("latin-1")
        if operator in ("BMC", "BDC"):
            depth += 1
            names = _names(instruction)
            if hidden_at is None and len(names) == 2 and names[0] == "OC" and names[1] in hidden_properties:
                hidden_at = depth
        elif operator == "EMC":
            hidden_at, depth = None if hidden_at == depth else hidden_at, max(depth - 1, 0)
        elif operator == "q":
            saved.append(text)
        elif operator == "Q" and saved:
            text = saved.pop()
        elif operator == "Tr" and len(instruction.operands):
            mode = as_integer(instruction.operands[-1]) or 0
            text = text._replace(mode=mode) if 0 <= mode <= _CLIP_ONLY else text
        elif operator == "Tf":
            text = text._replace(type3=any(map(is_type3, _names(instruction))))
        elif hidden_at is None:
            if invoke and operator == "Do" and (names := _names(instruction)):
                instruction = _instruction("Do", pikepdf.Name("/" + invoke(names[-1], text)))
        elif operator in _PAINT:
            instruction = _instruction("n")
        elif operator in _SHOW:
            # Type 3 glyphs never clip, and are painted in every mode but the invisible one (9.3.6).
            clips = text.mode >= _FIRST_CLIPPING and not text.type3
            kept += _instruction("Tr", _CLIP_ONLY if clips else _INVISIBLE), instruction
            instruction = _instruction("Tr", text.mode)
        elif operator in _WHOLE:
            continue
        kept.append(instruction)
    return b"\n".join([*written, pikepdf.unparse_content_stream(kept)])


def _instructions(data: bytes) -> Iterator[Any]:
    with pikepdf.new() as scratch:
        stream, start, length = scratch.make_stream(b""), 0, _PIECE
        while start + length < len(data):
            cuts = _LIKELY_OPERATOR.finditer(data, start + length, start + length + _PIECE)
            for cut in itertools.islice(cuts, _CUTS_TRIED):
                if parsed := _parse_piece(stream, data[start : cut.end()]):
                    yield from parsed
                    start, length = cut.end(), _PIECE
                    break
            else:
                length *= 2
        stream.write(data[start:])
        yield from pikepdf.parse_content_stream(stream)


def _parse_piece(scratch: pikepdf.Object, piece: bytes) -> list[Any]:
    """Nothing if it ends within a string, comment or image, which swallows an operator put behind it."""
    scratch.write(piece + b" " + _END_OF_PIECE)
    with contextlib.suppress(*PDF_ERRORS, TypeError):
        *parsed, last = pikepdf.parse_content_stream(scratch)
        return parsed if last.operator.unparse() == _END_OF_PIECE and not last.operands else []
    return []


def _instruction(operator: str, *operands: Any) -> Any:
    return pikepdf.ContentStreamInstruction(list(operands), pikepdf.Operator(operator))


def _names(instruction: Any) -> list[str]:
    return [_key(each.unparse()[1:]) for each in instruction.operands if isinstance(each, pikepdf.Name)]


def _key(name: bytes) -> str:
    raw = re.sub(rb"#([0-9A-Fa-f]{2})", lambda match: bytes([int(match[1], 16)]), name)
    return raw.decode("utf-8", "surrogateescape")
