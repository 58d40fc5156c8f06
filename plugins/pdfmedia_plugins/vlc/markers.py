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
        media = feed.media(instance, chapters_only=True)
        resources.callback(media.release)
        player = instance.media_player_new()
        resources.callback(player.release)
        resources.callback(player.stop)
        player.set_media(media)
        Engine(player, feed, lambda: None, resources).start()
        return facts.chapters(player)
    return {}
