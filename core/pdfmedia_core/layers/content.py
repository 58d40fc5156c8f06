"""Content streams: the resources that they name, and taking hidden sections out of them (8.11.3.2)."""

import re
from collections.abc import Callable, Collection, Iterable
from typing import Any, NamedTuple

import pikepdf

from ..errors import LimitError, SourceError
from ..read.document import DocumentReader
from ..read.objects import Node, as_integer

MOST_BYTES = 256 << 20
"""Decoded content in one drawing. More would not fit in PDFium's worker once parsed."""

_NAME = re.compile(rb"/([^\0\s/\[\]()<>{}%]*)")
_PAINT = {"S", "s", "f", "F", "f*", "B", "B*", "b", "b*"}
_SHOW = {"Tj", "TJ", "'", '"'}
_WHOLE = {"Do", "sh", "INLINE IMAGE"}
_INVISIBLE, _FIRST_CLIPPING, _CLIP_ONLY = 3, 4, 7


class TextState(NamedTuple):
    """What hiding text must know of the graphics state. A form inherits it."""

    mode: int = 0
    type3: bool = False


def read_content(reader: DocumentReader, streams: Iterable[Node]) -> bytes:
    """The streams, decoded and joined. A damaged one leaves the rest to draw."""
    parts, total = [], 0
    for stream in streams:
        if stream.is_stream and stream.reference:
            try:
                parts.append(reader.opened.streams.read(stream.reference, MOST_BYTES, outside=True))
            except SourceError:
                continue
            check_size(total := total + len(parts[-1]))
    return b"\n".join(parts)


def check_size(total: int) -> None:
    if total > MOST_BYTES:
        raise LimitError(f"The content to draw is past the limit of {MOST_BYTES >> 20} MB.")


def names_in(data: bytes) -> set[str]:
    """Every name in the content, spelt as in `Node.keys`, and any text that looks like one."""
    return {_key(name) for name in {match[1] for match in _NAME.finditer(data)}}


def without_hidden(
    instructions: Iterable[Any],
    hidden_properties: Collection[str],
    text: TextState,
    is_type3: Callable[[str], bool],
    invoke: Callable[[str, TextState], str],
) -> bytes:
    """Paths end unpainted, text is shown invisibly, and images, forms and shadings are left out.

    `text` is the state at the start. `invoke` is told of each XObject that stays, and gives its new name.
    """
    kept: list[Any] = []
    saved: list[TextState] = []
    depth, hidden_at = 0, None
    for instruction in instructions:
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
            if operator == "Do" and (names := _names(instruction)):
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
    return pikepdf.unparse_content_stream(kept)


def _instruction(operator: str, *operands: Any) -> Any:
    return pikepdf.ContentStreamInstruction(list(operands), pikepdf.Operator(operator))


def _names(instruction: Any) -> list[str]:
    return [_key(each.unparse()[1:]) for each in instruction.operands if isinstance(each, pikepdf.Name)]


def _key(name: bytes) -> str:
    raw = re.sub(rb"#([0-9A-Fa-f]{2})", lambda match: bytes([int(match[1], 16)]), name)
    return raw.decode("utf-8", "surrogateescape")
