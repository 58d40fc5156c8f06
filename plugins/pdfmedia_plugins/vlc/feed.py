"""libVLC's media callbacks over a source."""

import contextlib
import ctypes
from typing import Any

import vlc

from pdfmedia.plugin import PlayerError, Source, sniff

_UNKNOWN_SIZE = 2**64 - 1
_FORMATS = {
    "audio/aac": "aac",
    "audio/aiff": "aiff",
    "audio/basic": "au",
    "audio/flac": "flac",
    "audio/mp4": "mov",
    "audio/mpeg": "mp3",
    "audio/ogg": "ogg",
    "audio/wav": "wav",
    "video/3gpp": "mov",
    "video/mp2t": "mpegts",
    "video/mp4": "mov",
    "video/mpeg": "mpeg",
    "video/ogg": "ogg",
    "video/quicktime": "mov",
    "video/webm": "matroska",
    "video/x-flv": "flv",
    "video/x-matroska": "matroska",
    "video/x-ms-asf": "asf",
    "video/x-msvideo": "avi",
}
"""Formats of VLC's avformat demuxer. Its own demuxers take callbacks for a slow link, and seek coarsely."""
_MPEG_LEAD = 0.6
"""MPEG streams have no index, so a seek lands between key frames. This far back there usually is one."""
_BARE_MPEG_VIDEO = b"\0\0\1\xb3"
"""The length of such a stream is a guess from its stated bit rate, and can be wrong a hundredfold."""


class Feed:
    """Holds the callbacks for as long as libVLC may call them. `error` keeps the source's first failure."""

    def __init__(self, source: Source) -> None:
        # Left to itself VLC tries every demuxer, and some of them fetch what a playlist names.
        self.is_bare = source.read_at(0, 4) == _BARE_MPEG_VIDEO
        self._format = "mpegvideo" if self.is_bare else _FORMATS.get(sniff(source) or "")
        if self._format is None:
            raise PlayerError("The media is damaged or in an unknown format.")
        self.is_indexed = self._format in ("mov", "matroska")
        self.lead = _MPEG_LEAD if self._format.startswith("mpeg") else 0
        self._source, self._size, self._at = source, source.size(), 0
        self.error: Exception | None = None
        decorators = vlc.CallbackDecorators
        self._callbacks = (
            decorators.MediaOpenCb(self._open),
            decorators.MediaReadCb(self._read),
            decorators.MediaSeekCb(self._seek),
        )

    def open_player(
        self, instance: Any, resources: contextlib.ExitStack, *, chapters_only: bool = False
    ) -> tuple[Any, Any]:
        """A player over this feed, and its media. `resources` stops and releases them."""
        media = instance.media_new_callbacks(*self._callbacks, None, None)
        resources.callback(media.release)
        options = ":demux=avformat,none", f":avformat-format={self._format}", ":avcodec-hw=none"
        if chapters_only:
            options = ":demux=mp4,mkv,ogg,flacsys,none", ":no-video", ":no-audio"
        for option in (*options, ":start-paused", ":play-and-pause"):
            media.add_option(option)
        player = instance.media_player_new()
        resources.callback(player.release)
        resources.callback(player.stop)
        player.set_media(media)
        return player, media

    def _open(self, _opaque: Any, _data: Any, size: Any) -> int:
        size[0], self._at = _UNKNOWN_SIZE if self._size is None else self._size, 0
        return 0

    def _read(self, _opaque: Any, buffer: Any, count: int) -> int:
        try:
            data = self._source.read_at(self._at, min(count, 1 << 20))
        except Exception as error:
            self.error = self.error or error
            return 0  # VLC takes an error for a reason to try again, and the end for the end.
        ctypes.memmove(buffer, data, len(data))
        self._at += len(data)
        return len(data)

    def _seek(self, _opaque: Any, offset: int) -> int:
        self._at = offset
        return 0
