"""The annotations of a page that hold media or react to input, and how one looks at rest."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.pages import Annotation, Foreign, Media, MediaKind, Trigger
from pdfmedia_core.text import printable

from .._base.frames import Frame
from .._document.input import TRIGGERS
from .._document.parts import DocumentParts
from . import shapes
from .items import Item, Picture, Text
from .transform import Box, Transform, centred, inset

_BADGE = 56
_SMALLEST_BADGE = 14
"""A link in a line of text gets none."""
_ROOM_FOR_WORDS = (150, 64)
_LETTER_WIDTH, _LINE_HEIGHT = 0.6, 1.3
"""Of a usual font, as parts of its size, with some to spare for wrapping."""


@dataclass(frozen=True, eq=False)
class Spot:
    annotation: Annotation
    media: Media | None
    reacts: bool
    """Whether the pointer or the keyboard fires a trigger of it."""
    clickable: bool
    ours: bool
    """False for an ordinary link, all of whose actions are the reader's."""

    @property
    def name(self) -> str:
        media, annotation = self.media, self.annotation
        if media is None:
            return printable(annotation.contents or annotation.title or annotation.subtype, 300)
        return printable("Play " * self.clickable + (media.alternate_text or media.name or media.kind), 300)

    @property
    def shows_itself(self) -> bool:
        """An animation is part of the page's drawing, and nothing is laid over it."""
        return self.media is not None and self.media.kind is MediaKind.ANIMATION


def spots_on(parts: DocumentParts, number: int) -> list[Spot]:
    """Bottom first, hidden ones too."""
    page, spots = parts.reader.page(number), []
    media = {each.annotation: each for each in reversed(page.media)}
    for annotation, triggers in page.annotations.items():
        actions = [action for trigger, chain in triggers.items() if trigger in TRIGGERS for action in chain]
        ours = any(not isinstance(each, Foreign) or (each.script and parts.policy.scripts) for each in actions)
        clickable = bool(triggers.keys() & {Trigger.ACTIVATE, Trigger.DOWN})
        if actions or annotation in media:
            spots.append(
                Spot(annotation, media.get(annotation), bool(actions), clickable, ours or annotation in media)
            )
    return spots


def paint_poster(box: Box, poster: Frame) -> Picture:
    whole = Rect(0, 0, poster.width, poster.height)
    return Picture(poster, whole, Transform.fitting(whole, box.rect).then(box.transform))


def paint_badge(box: Box, *, refused: bool = False) -> Iterator[Item]:
    side = min(_BADGE, 0.7 * box.width, 0.7 * box.height)
    if side >= _SMALLEST_BADGE or refused:
        disc = centred(box.rect, max(side, 10), max(side, 10))
        yield shapes.ring(box, disc, 1.5, (1, 1, 1, 0.86))
        yield shapes.disc(box, inset(disc, 1.5, 1.5), (0.7, 0.15, 0.12, 0.9) if refused else shapes.SHADE)
        yield shapes.symbol(box, "refused" if refused else "play", inset(disc, disc.width / 6, disc.width / 6))


def paint_refusal(box: Box, refusal: str) -> Iterator[Item]:
    if box.width < _ROOM_FOR_WORDS[0] or box.height < _ROOM_FOR_WORDS[1]:
        yield from paint_badge(box, refused=True)
        return
    room = inset(box.rect, 12, 6)

    def letters_a_line(size: int) -> int:
        return int(room.width / (_LETTER_WIDTH * size))

    def fits(size: int) -> bool:
        lines = sum(math.ceil(len(line) / letters_a_line(size)) or 1 for line in refusal.split("\n"))
        return lines * _LINE_HEIGHT * size <= room.height

    size = next(filter(fits, range(14, 9, -1)), 9)
    if not fits(size):
        refusal = printable(
            refusal.split("\n")[0], letters_a_line(size) * int(room.height / (_LINE_HEIGHT * size))
        )
    yield shapes.block(box, box.rect, (0.125, 0.13, 0.14, 0.92))
    yield Text(refusal, room, box.transform, size, shapes.PALE)


def paint_focus(box: Box) -> Item:
    return shapes.outline(box, box.rect, min(2, box.width / 2, box.height / 2), (0.1, 0.45, 0.91, 1))
