"""Chapter names. VLC's avformat demuxer loses them, so media that has chapters is opened once more."""

import contextlib
from typing import Any

from pdfmedia.plugin import PlayerError, Source

from . import facts
from .engine import Engine
from .feed import Feed


def read_markers(instance: Any, source: Source) -> dict[str, float]:
    feed = Feed(source)
    with contextlib.suppress(PlayerError), contextlib.ExitStack() as resources:
        player, _media = feed.open_player(instance, resources, chapters_only=True)
        Engine(player, feed, lambda: None, resources).start()
        return facts.chapters(player)
    return {}
