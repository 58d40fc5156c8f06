"""libVLC's media callbacks over a source."""

import contextlib
import ctypes
from typing import Any

import vlc

from pdfmedia.plugin import Source

from .clip import VlcClip

_UNKNOWN_SIZE = 2**64 - 1
_MPEG_LEAD = 0.6
"""MPEG streams have no index, so a seek lands between key frames. This far back there usually is one."""


class Feed:
    """The callbacks through which libVLC reads a clip.

    Holds the callbacks for as long as libVLC may call them. `error` keeps the source's first failure.
    """

    def __init__(self, source: Source, clip: VlcClip) -> None:
        # Left to itself VLC tries every demuxer, and some of them fetch what a playlist names.
        # Its own take callbacks for a slow link, and seek coarsely, so it uses FFmpeg's.
        self._options = [
            *(":demux=avformat,none", f":avformat-format={clip.format}", ":avcodec-hw=none"),
            *(f":audio-track={clip.sound_number}", ":start-paused", ":play-and-pause"),
        ]
        if clip.look:
            self._options.append(f":avcodec-threads={clip.look.threads}")
        self.lead = _MPEG_LEAD if clip.format.startswith("mpeg") else 0
        self._source, self._size, self._at = source, source.size(), 0
        self.part = clip.parts[0]
        """What VLC takes for the whole file. Change it only while VLC is stopped."""
        self.error: Exception | None = None
        decorators = vlc.CallbackDecorators
        self._callbacks = (
            decorators.MediaOpenCb(self._open),
            decorators.MediaReadCb(self._read),
            decorators.MediaSeekCb(self._seek),
        )

    def open_player(self, instance: Any, resources: contextlib.ExitStack) -> tuple[Any, Any]:
        """A player over this feed, and its media. `resources` stops and releases them."""
        media = instance.media_new_callbacks(*self._callbacks, None, None)
        resources.callback(media.release)
        for option in self._options:
            media.add_option(option)
        player = instance.media_player_new()
        resources.callback(player.release)
        resources.callback(player.stop)
        player.set_media(media)
        return player, media

    def _open(self, _opaque: Any, _data: Any, size: Any) -> int:
        end, self._at = self.part.end or self._size, self.part.first
        size[0] = _UNKNOWN_SIZE if end is None else end - self._at
        return 0

    def _read(self, _opaque: Any, buffer: Any, count: int) -> int:
        count = min(count, 1 << 20, (self.part.end or _UNKNOWN_SIZE) - self._at)
        try:
            data = self._source.read_at(self._at, count) if count > 0 else b""
        except Exception as error:
            self.error = self.error or error
            return 0  # VLC takes an error for a reason to try again, and the end for the end.
        ctypes.memmove(buffer, data, len(data))
        self._at += len(data)
        return len(data)

    def _seek(self, _opaque: Any, offset: int) -> int:
        self._at = self.part.first + offset
        return 0
