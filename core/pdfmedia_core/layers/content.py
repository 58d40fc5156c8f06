"""Taking hidden marked content out of a stream, while its changes to the graphics state stay (8.11.3)."""

from collections.abc import Collection, Iterable
from typing import Any

import pikepdf

from ..read.objects import as_integer, as_name

_PAINT = {"S", "s", "f", "F", "f*", "B", "B*", "b", "b*"}
_SHOW = {"Tj", "TJ", "'", '"'}
_WHOLE = {"Do", "sh", "INLINE IMAGE"}


def without_hidden(instructions: Iterable[Any], hidden_properties: Collection[str]) -> bytes:
    """Paths end unpainted, text is shown invisibly, and images, forms and shadings are left out."""
    kept: list[Any] = []
    depth, hidden_at = 0, None
    mode, saved_modes = 0, []
    for instruction in instructions:
        operator = instruction.operator.unparse().decode("latin-1")
        if operator in ("BMC", "BDC"):
            depth += 1
            names = [as_name(operand) for operand in instruction.operands]
            if hidden_at is None and len(names) == 2 and names[0] == "OC" and names[1] in hidden_properties:
                hidden_at = depth
        elif operator == "EMC":
            hidden_at, depth = None if hidden_at == depth else hidden_at, max(depth - 1, 0)
        elif operator == "q":
            saved_modes.append(mode)
        elif operator == "Q" and saved_modes:
            mode = saved_modes.pop()
        elif operator == "Tr" and len(instruction.operands):
            mode = as_integer(instruction.operands[-1]) or 0
        elif hidden_at is not None:
            if operator in _PAINT:
                instruction = _instruction("n")
            elif operator in _SHOW:
                kept += _instruction("Tr", 7 if mode >= 4 else 3), instruction  # Modes from 4 also clip.
                instruction = _instruction("Tr", mode)
            elif operator in _WHOLE:
                continue
        kept.append(instruction)
    return pikepdf.unparse_content_stream(kept)


def _instruction(operator: str, *operands: int) -> Any:
    return pikepdf.ContentStreamInstruction(list(operands), pikepdf.Operator(operator))
