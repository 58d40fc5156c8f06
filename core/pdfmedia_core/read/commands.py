"""The commands of the video and sound players in RichMedia annotations: media9's, and Acrobat's own."""

import contextlib
import math
from collections.abc import Sequence

from ..model.pages import ControlAction, Operation
from .annotations import Placed

Argument = str | float | bool | None

_PLAIN = {
    "play": Operation.RESUME,
    "pause": Operation.PAUSE,
    "playpause": Operation.TOGGLE,
    "rewind": Operation.SEEK,
    "seek": Operation.SEEK,
}
_AT_AN_OFFSET = {"play": Operation.PLAY_FROM, "pause": Operation.PAUSE_AT, "seek": Operation.SEEK}


def read_command(target: Placed, name: str, arguments: Sequence[Argument]) -> ControlAction | None:
    """None for a command that we do not know."""
    name, annotation = name.lower().removeprefix("multimedia_"), target.annotation
    first = arguments[0] if arguments else None
    amount = next((number for number in map(_number, arguments) if number is not None), None)
    if name in _AT_AN_OFFSET and amount is not None and amount >= 0:
        return ControlAction(annotation, _AT_AN_OFFSET[name], amount, target.media)
    if name in _PLAIN:
        return ControlAction(annotation, _PLAIN[name], 0, target.media)
    if name == "stop":
        return ControlAction(annotation, Operation.STOP)
    if name == "volume" and amount is not None:
        return ControlAction(annotation, Operation.VOLUME, 100 * min(max(amount, 0), 1))
    if name == "mute":
        return ControlAction(annotation, Operation.MUTE, {"true": 1, "false": 0}.get(str(first).lower(), -1))
    if name in ("setsource", "source") and isinstance(first, str) and target.with_source:
        return ControlAction(annotation, Operation.SET_SOURCE, 0, target.with_source(first))
    return None


def _number(argument: Argument) -> float | None:
    """media9's buttons give their numbers as strings."""
    if argument is not None and not isinstance(argument, bool):
        with contextlib.suppress(ValueError, OverflowError):
            return number if math.isfinite(number := float(argument)) else None
    return None
