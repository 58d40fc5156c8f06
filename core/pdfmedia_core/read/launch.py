"""Launch actions that name a media file, with the options that pdfpc reads after a question mark."""

import math
import re
from dataclasses import dataclass, replace

from .. import content_types
from ..model.renditions import Clip, MediaRendition, Offset, PlayParameters, Section, Unit, Wish
from .files import FileReader
from .objects import Node
from .richmedia import parse_flash_vars


@dataclass(frozen=True)
class Launch:
    rendition: MediaRendition
    autostart: bool


def read_launch(action: Node, files: FileReader) -> Launch | None:
    """None unless the file is a video or a sound. Nothing is ever started but one of our players."""
    owner = action if "F" in action.keys else action.child("Win") or action
    where = owner.at("F")
    spec = files.read(owner.get("F"), where)
    if spec is None or not spec.names:
        return None
    options = parse_flash_vars(next(iter(spec.names.values())).partition(b"?")[2].decode("latin-1"))
    if spec.file_system != "URL":
        spec = replace(spec, names={key: name.partition(b"?")[0] for key, name in spec.names.items()})
    if not content_types.names_video_or_sound(spec.name):
        return None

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
    return Launch(MediaRendition(spec.name, action.where, clip=clip, play=play), flag("autostart"))
