"""Launch and URI actions that name a media file, with the options that pdfpc reads after a question mark."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from .. import content_types
from ..files.media import named_type
from ..geometry import Rect
from ..model.files import FileSpec
from ..model.renditions import (
    Clip,
    Floating,
    MediaRendition,
    Offset,
    PlayParameters,
    Resize,
    ScreenParameters,
    Section,
    Unit,
    WindowKind,
    Wish,
)
from .files import FileReader
from .objects import Node
from .shells import parse_flash_vars

_SMALLEST_PICTURE = 32
"""Points. A link that is lower or narrower stands on a word."""
_ON_THE_WEB = re.compile(rb"(?!file:)[a-z][a-z0-9+.-]+:|www\.|[/\\]{2}|file://(?!/|localhost/)", re.IGNORECASE)
_RELATIVE_PREFIX = re.compile(rb"\A(run:|file://(?=\.|[^/]*\Z))", re.IGNORECASE)
_FLOATING = Floating(resize=Wish(Resize.FREE), scale=1.0)


@dataclass(frozen=True)
class Launch:
    rendition: MediaRendition
    autostart: bool
    needs_window: bool
    """Whether the link leaves no room for the picture."""


def read_launch(action: Node, files: FileReader, rect: Rect | None) -> Launch | None:
    """None unless the file is a video or a sound. Nothing is ever started but one of our players."""
    owner = action if "F" in action.keys else action.child("Win") or action
    spec = files.read(owner.get("F"), owner.at("F"))
    return _launch(spec, action, owner.at("F"), rect) if spec and spec.names else None


def read_local_uri(action: Node, catalog: Node, rect: Rect | None) -> Launch | None:
    """None unless the URI names a video or a sound, and not one on the web."""
    uri, settings = (action.string("URI") or b"").strip(), catalog.child("URI")
    has_base = settings and settings.string("Base") and not uri.lower().startswith((b"file:", b"run:"))
    uri = _RELATIVE_PREFIX.sub(b"", uri).partition(b"#")[0]
    if has_base or _ON_THE_WEB.match(uri):
        return None
    return _launch(FileSpec({"F": uri}, "URL", where=action.at("URI")), action, action.at("URI"), rect)


def read_attached(spec: FileSpec, annotation: Node, rect: Rect) -> Launch | None:
    """None unless the file of an attachment annotation is a video or a sound, by its name or its Subtype."""
    content_type = named_type(spec) or ""
    if content_types.is_playlist(content_type) or not content_type.startswith(
        ("video/", "audio/", "image/gif")
    ):
        return None
    return _played(spec, content_type, {}, annotation, annotation.at("FS"), rect)


def _launch(spec: FileSpec, action: Node, where: str, rect: Rect | None) -> Launch | None:
    options = parse_flash_vars(next(iter(spec.names.values())).partition(b"?")[2].decode("latin-1"))
    if spec.file_system != "URL":
        spec = replace(spec, names={key: name.partition(b"?")[0] for key, name in spec.names.items()})
    content_type = content_types.from_file_name(spec.name)
    if not content_types.names_video_or_sound(spec.name) and content_type != "image/gif":
        return None
    return _played(spec, content_type, options, action, where, rect)


def _played(
    spec: FileSpec,
    content_type: str | None,
    options: Mapping[str, str],
    action: Node,
    where: str,
    rect: Rect | None,
) -> Launch:
    def flag(key: str) -> bool:
        return options.get(key, "false").lower() not in ("false", "0")

    def time(key: str) -> Wish[Offset | None]:
        text = options.get(key, "")
        seconds = float(text) if re.fullmatch(r"[0-9]{1,9}(\.[0-9]{0,20})?", text) else 0
        return Wish(Offset(Unit.SECONDS, seconds) if seconds else None, where=where)

    clip = Clip(spec, sections=(Section(time("start"), time("stop")),), self_describing=True, where=where)
    play = PlayParameters(
        volume=Wish(0 if flag("noaudio") else 100, where=where),
        controller=Wish(not flag("noprogress"), where=where),
        repeat=Wish(math.inf if flag("loop") else 1.0, where=where),
    )
    has_room = rect is not None and min(rect.width, rect.height) >= _SMALLEST_PICTURE
    needs_window = not has_room and not content_types.is_sound(content_type)
    screen = ScreenParameters()
    if needs_window:
        screen = ScreenParameters(Wish(WindowKind.FLOATING, where=where), floating=_FLOATING)
    rendition = MediaRendition(spec.name, action.where, clip=clip, play=play, screen=screen)
    return Launch(rendition, flag("autostart"), needs_window)
