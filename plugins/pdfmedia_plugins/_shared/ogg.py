"""Chained Ogg: whole files joined end to end, which FFmpeg can neither time nor always decode as one."""

import contextlib

import av

from pdfmedia.plugin import PlayerError, Source

from .container import WHOLE, Container, MediaPart
from .ogg_pages import link_starts


def links(source: Source) -> list[MediaPart]:
    """The files that an Ogg source is made of, and when each begins. Most often there is one."""
    starts = link_starts(source)
    if len(starts) < 2:
        return [WHOLE]
    parts, time = [], 0.0
    for first, end in zip(starts, [*starts[1:], None], strict=True):
        parts.append(MediaPart(first, end, time))
        # A damaged link fails when it is reached.
        with contextlib.suppress(PlayerError), contextlib.closing(Container(source, parts[-1])) as link:
            time += max(link.input.duration or 0, 0) / av.time_base
    return parts
