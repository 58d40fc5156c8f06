"""The clips that Typst's presio package places on a page.

Typst cannot write screen annotations, so presio attaches each clip, and a JSON file that says where it plays.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from .. import content_types, limits
from ..errors import LimitError, SourceError
from ..geometry import Rect
from ..model.files import FileSpec
from ..model.renditions import Clip, MediaRendition, PlayParameters, Rendition, Wish
from ..sources.streams import Streams
from ..text import quoted
from .attachments import Attachments
from .lock import read_once
from .objects import as_number
from .renditions import refused

_NAME = re.compile(r"media-slide-([0-9]{1,9})-.*\.json", re.DOTALL)
_ON_THE_WEB = re.compile(r"https?://[^\0- \ud800-\udfff]+", re.IGNORECASE)
_VIDEO_SITE = re.compile(
    r"https?://((www|m|player)\.)?(youtube(-nocookie)?\.com|youtu\.be|vimeo\.com)/", re.IGNORECASE
)


class PlacedClip(NamedTuple):
    """`content` is what plays in the rectangle, or the address of a web page that a click is to open."""

    rect: Rect
    content: Rendition | str
    autoplay: bool


class PlacementReader:
    """Reads a placement only with its page. One that makes no sense is left out."""

    def __init__(self, attachments: Attachments, streams: Streams) -> None:
        self._attachments, self._streams = attachments, streams

    def on_page(self, number: int) -> Iterator[PlacedClip]:
        for name in self._names.get(number, [])[: limits.PLACEMENTS]:
            entries = self._entries(name)
            x, y, width, height = (as_number(entries.get(f"{key}_pt")) for key in "xywh")
            if x is None or y is None or not (width and height and width > 0 and height > 0):
                continue
            if content := self._content(entries, f"the attachment {quoted(name)}"):
                yield PlacedClip(Rect(x, y, width, height), content, bool(entries.get("autoplay", True)))

    @read_once
    def _names(self) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        for name in self._attachments.names:
            if match := _NAME.fullmatch(name):
                found.setdefault(int(match[1]), []).append(name)
        return found

    def _entries(self, name: str) -> dict[str, Any]:
        spec = self._attachments.named(name)
        if spec is None or spec.file is None:
            return {}
        try:
            entries = json.loads(self._streams.read(spec.file.reference, limits.PLACEMENT_BYTES))
        except (LimitError, RecursionError, SourceError, ValueError):
            return {}
        return entries if isinstance(entries, dict) else {}

    def _content(self, entries: dict[str, Any], where: str) -> Rendition | str | None:
        name, url = entries.get("filename"), entries.get("url")
        if isinstance(name, str):
            if (spec := self._attachments.named(name)) is None:
                return refused("7.11.4", "The clip that presio places here is not attached.", where)
        elif not (isinstance(url, str) and _ON_THE_WEB.fullmatch(url)):
            return None
        elif entries.get("kind") in ("youtube", "vimeo") or _VIDEO_SITE.match(url):
            return url
        else:
            spec = FileSpec({"F": url.encode()}, "URL", where=where)
        if content_types.is_still(content_types.from_file_name(spec.name)):
            return None  # The page shows it already.
        stated = entries.get("mime")
        content_type = stated if isinstance(stated, str) and content_types.is_known(stated) else None
        repeat = Wish(float("inf") if entries.get("loop", True) else 1.0, where=where)
        return MediaRendition(
            spec.name,
            where,
            clip=Clip(spec, content_type, self_describing=True, where=where),
            play=PlayParameters(controller=Wish(True), repeat=repeat),
        )
