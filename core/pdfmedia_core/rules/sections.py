"""From a chain of clip sections to a span of the media (13.2.4.3)."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import PlayerError
from ..model.plans import MediaInfo
from ..model.renditions import Offset, Section, Unit, Wish

_USUAL_TIME_SCALE = 600

FrameTime = Callable[[float, int], float | None]
"""From a time and a count of frames to the time of the frame so far on, if that is known."""


class Span(NamedTuple):
    """Absolute seconds. `end` is infinite while the media's end is unknown."""

    begin: float
    end: float


def locate(
    sections: Sequence[Section],
    info: MediaInfo,
    time_scale: int | None = None,
    frame_time: FrameTime | None = None,
) -> Span:
    """Apply the sections, innermost first. Raises PlayerError if an offset in MH cannot be honoured."""
    span = Span(0.0, math.inf if info.duration is None else info.duration)
    if info.duration == math.inf:
        return span
    for section in sections:
        begin, end = (
            _absolute(wish, span, info, time_scale, frame_time) for wish in (section.begin, section.end)
        )
        begin = span.begin if begin is None else min(begin, span.end)
        span = Span(begin, span.end if end is None else max(min(end, span.end), begin))
    return span


def foresee(sections: Sequence[Section], time_scale: int | None) -> tuple[float | None, float | None]:
    """The begin and end, each as far as it is known without opening the media."""
    if not sections:
        return 0.0, None

    def needs_media(wish: "Wish[Offset | None]") -> bool:
        unit = wish.value.unit if wish.value else Unit.SECONDS
        return unit is not Unit.SECONDS and not (unit is Unit.TICKS and time_scale)

    if any(needs_media(section.begin) for section in sections):
        inner_end = sections[0].end
        alone = not needs_media(inner_end) and not any(section.end.value for section in sections[1:])
        return None, foresee([Section(end=inner_end)], time_scale)[1] if alone else None
    span = locate(sections, MediaInfo(), time_scale)
    end_known = span.end < math.inf and not any(needs_media(section.end) for section in sections)
    return span.begin, span.end if end_known else None


def _absolute(
    wish: Wish[Offset | None],
    parent: Span,
    info: MediaInfo,
    time_scale: int | None,
    frame_time: FrameTime | None,
) -> float | None:
    offset = wish.value
    if offset is None:
        return None
    if offset.unit is Unit.MARKER:
        time = info.markers.get(offset.marker)
        return time if time is not None and parent.begin <= time <= parent.end else None
    if offset.unit is Unit.FRAMES:
        if frame_time and (time := frame_time(parent.begin, int(offset.amount))) is not None:
            return max(time, parent.begin)
        if info.has_picture and not info.frame_rate and wish.must_honour:
            raise PlayerError("A frame offset must be honoured, and the media's frame rate is unknown.")
        return parent.begin + offset.amount / info.frame_rate if info.frame_rate else None
    scale = (time_scale or _USUAL_TIME_SCALE) if offset.unit is Unit.TICKS else 1
    return parent.begin + offset.amount / scale
