"""The formats that general-purpose players share."""

from pdfmedia_core.sniff import sniff

__all__ = ["AUDIO_TYPES", "FFMPEG_DEMUXERS", "VIDEO_TYPES", "sniff"]

VIDEO_TYPES = frozenset(
    "video/" + name
    for name in (
        *("3gpp", "avi", "mp2t", "mp4", "mpeg", "ogg", "quicktime", "webm"),
        *("x-flv", "x-matroska", "x-ms-asf", "x-ms-wmv", "x-msvideo"),
    )
)
"""The usual MIME types of video, for `Player.content_types`."""
AUDIO_TYPES = frozenset(
    "audio/" + name for name in ("aac", "aiff", "basic", "flac", "mp4", "mpeg", "ogg", "wav", "x-aiff", "x-wav")
)
"""The usual MIME types of sound, for `Player.content_types`."""
FFMPEG_DEMUXERS = "mov,matroska,avi,mpeg,mpegts,mpegvideo,m4v,h264,ogg,flv,asf,gif,mp3,aac,wav,aiff,au,flac"
"""A value for FFmpeg's `format_whitelist`: these types, and no demuxer that opens other files or URLs."""
