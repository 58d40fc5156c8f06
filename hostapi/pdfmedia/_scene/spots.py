"""The annotations of a page that hold media or react to input, and how one looks at rest."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pdfmedia_core.geometry import Rect
from pdfmedia_core.internals import internals
from pdfmedia_core.model.pages import Annotation, Foreign, Media, MediaKind, Play, Trigger
from pdfmedia_core.model.renditions import Sound, walk
from pdfmedia_core.rules.content import is_sound
from pdfmedia_core.text import printable

from .._base.frames import Frame
from .._document.input import TRIGGERS
from .._document.parts import DocumentParts
from . import shapes
from .items import Item, Picture, Text
from .transform import Box, Transform, centred, inset

_BADGE = 56
_SMALLEST_BADGE = 14
"""Pixels. A page that is zoomed far out gets none."""
_SMALL = (72, 54)
"""Points. Where a side is shorter, the author has put a word or an icon, which nothing may cover."""
_STRIP = 200
"""Points. A player this wide has been given room for its controller."""
_ROOM_FOR_WORDS = (150, 64)
_LETTER_WIDTH, _LINE_HEIGHT = 0.6, 1.3
"""Of a usual font, as parts of its size, with some to spare for wrapping."""
_STOCK_WORDS = re.compile(r"media embedded by media9|Media File \(")
"""What media9 and movie15 write as the description of every clip."""


@dataclass(frozen=True, eq=False)
class Spot:
    """An annotation that holds media or reacts to input."""

    annotation: Annotation
    media: Media | None
    sound: Media | None
    """What a sound action of it plays, which has no place of its own."""
    reacts: bool
    """Whether the pointer or the keyboard fires a trigger of it."""
    clickable: bool
    ours: bool
    """False for an ordinary link, all of whose actions are the reader's."""

    @cached_property
    def has_badge(self) -> bool:
        """Whether a play badge stands on it. A sound or a small appearance has a tooltip instead."""
        return self.plays_on_click and not (
            _is_small(self.annotation.rect) or (self.media and is_sound(self.media))
        )

    @property
    def plays_on_click(self) -> bool:
        return self.clickable and self.media is not None and not self.shows_itself

    @property
    def tooltip(self) -> str:
        return (
            self.name if (self.plays_on_click and not self.has_badge) or (self.sound and self.clickable) else ""
        )

    @property
    def name(self) -> str:
        media, annotation = self.media or self.sound, self.annotation
        if media is None or (media is self.sound and annotation.contents):
            return printable(annotation.contents or annotation.title or annotation.subtype, 300)
        if media is self.sound and _is_blank(media):
            return "Stop the sound"
        words = "" if _STOCK_WORDS.match(media.alternate_text) else media.alternate_text
        return printable("Play " * self.clickable + (words or media.name or media.kind), 300)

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
            sounds = (each.media for each in actions if isinstance(each, Play) and not each.media.annotation)
            own = media.get(annotation)
            spots.append(Spot(annotation, own, next(sounds, None), bool(actions), clickable, ours or bool(own)))
    return spots


def is_hidden_by_controller(media: Media) -> bool:
    """Whether it is a sound behind a word or an icon, which a controller would cover unasked."""
    if media.rect is None or not _is_small(media.rect) or media.rect.width >= _STRIP or not is_sound(media):
        return False
    # Links and Flash shells get a controller by our own choice. Only the other kinds can ask for one.
    can_ask = media.kind in (MediaKind.RENDITION, MediaKind.MOVIE)
    return not (
        can_ask and any(leaf.play.controller.value for leaf in walk(internals(media).rendition, most=16))
    )


def _is_blank(media: Media) -> bool:
    clips = (leaf.clip for leaf in walk(internals(media).rendition, most=1))
    return any(clip and isinstance(clip.data, Sound) and clip.data.is_blank for clip in clips)


def _is_small(rect: Rect) -> bool:
    return max(rect.width, rect.height) < _SMALL[0] or min(rect.width, rect.height) < _SMALL[1]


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
