"""Sound objects (13.3), as renditions."""

import math

from ..model.files import EmbeddedFile, FileSpec
from ..model.renditions import (
    Clip,
    MediaRendition,
    PlayParameters,
    Rendition,
    ScreenParameters,
    Sound,
    WindowKind,
    Wish,
)
from .files import FileReader
from .movies import volume
from .objects import Node, shown
from .renditions import refused

_UNSEEN = ScreenParameters(Wish(WindowKind.HIDDEN))
_EMPTY_STREAM = 32
"""Bytes that an empty stream may take, once it is compressed and encrypted."""


def read_sound(owner: Node, files: FileReader) -> Rendition:
    """The sound of a sound annotation or a sound action."""
    data = read_sound_object(owner.child("Sound"), files)
    if data is None:
        return refused("13.3", "Sound holds no sound object.", owner.at("Sound"))
    play = PlayParameters(
        volume=volume(owner.get("Volume"), owner.at("Volume")),
        repeat=Wish(math.inf if owner.boolean("Repeat") else 1.0, where=owner.at("Repeat")),
    )
    clip = Clip(data, self_describing=True, where=data.where)
    return MediaRendition(None, owner.where, clip=clip, play=play, screen=_UNSEEN)


def sound_rendition(sound: Node, files: FileReader) -> Rendition:
    """A sound object that nothing owns, to be played once."""
    data = read_sound_object(sound, files)
    if data is None:
        return refused("13.3", "It is no sound object.", sound.where)
    return MediaRendition(
        None, sound.where, clip=Clip(data, self_describing=True, where=data.where), screen=_UNSEEN
    )


def read_sound_object(node: Node | None, files: FileReader) -> FileSpec | Sound | None:
    if node is None or not node.is_stream or node.reference is None:
        return None
    if spec := files.read(node.get("F"), node.at("F")):
        # A file that must be decoded first is reached through the stream that says how.
        through = {"F": EmbeddedFile(node.reference)}
        return FileSpec(spec.names, embedded=through, where=spec.where) if "FFilter" in node.keys else spec
    return Sound(
        node.reference,
        rate=node.number("R"),
        channels=(node.integer("C") or 0) if "C" in node.keys else 1,
        bits=(node.integer("B") or 0) if "B" in node.keys else 8,
        encoding=(node.name("E") or shown(node.get("E"))) if "E" in node.keys else "Raw",
        compression=(node.name("CO") or shown(node.get("CO"))) if "CO" in node.keys else None,
        where=node.where,
        is_blank=(node.integer("Length") or 0) <= _EMPTY_STREAM,
    )
