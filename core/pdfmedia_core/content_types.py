"""Media types: their aliases and file name extensions."""

FORM = "application/x-pdf-form-xobject"
"""The type under which a form XObject clip is offered to players."""
FLASH = "application/x-shockwave-flash"
M3U = "application/vnd.apple.mpegurl"
"""A plain list of files, or one of HLS."""
PLAYLIST = "application/x-playlist"
"""Anything else that only names other media: PLS, ASX, SMIL, DASH, a reference movie."""
WAV = "audio/wav"

# The usual name, its extensions with the usual one first, and its aliases.
_TYPES = (
    ("video/mp4", "mp4 m4v f4v", "video/x-m4v video/mpeg4 video/x-mp4 video/m4v video/x-f4v application/mp4"),
    ("video/quicktime", "mov qt", "video/mov video/x-quicktime"),
    ("video/3gpp", "3gp 3g2", "video/3gpp2 audio/3gpp"),
    ("video/webm", "webm", "audio/webm"),
    ("video/x-matroska", "mkv mka", "video/matroska video/mkv audio/x-matroska"),
    ("video/x-msvideo", "avi", "video/avi video/msvideo video/vnd.avi video/x-avi video/divx"),
    ("video/mpeg", "mpg mpeg mpe m1v m2v vob", "video/mpg video/x-mpeg video/x-mpg video/mpeg2 video/mp2p"),
    ("video/mp2t", "ts m2ts mts", ""),
    ("video/ogg", "ogv", "video/x-theora video/theora"),
    ("video/x-flv", "flv", "video/flv"),
    ("video/x-ms-asf", "wmv asf wma", "video/x-ms-wmv video/wmv audio/x-ms-wma video/x-ms-wm"),
    ("audio/mpeg", "mp3 mp2 mpa", "audio/mp3 audio/x-mp3 audio/mpeg3 audio/x-mpeg audio/x-mpeg-3 audio/mpg"),
    ("audio/mp4", "m4a m4b", "audio/x-m4a audio/m4a"),
    ("audio/aac", "aac", "audio/x-aac audio/aacp"),
    (WAV, "wav", "audio/x-wav audio/wave audio/vnd.wave audio/x-pn-wav"),
    ("audio/aiff", "aiff aif aifc", "audio/x-aiff audio/aif"),
    ("audio/basic", "au snd", "audio/au audio/x-au"),
    ("audio/ogg", "ogg oga opus", "application/ogg audio/vorbis audio/opus audio/x-ogg"),
    ("audio/flac", "flac", "audio/x-flac"),
    ("audio/midi", "mid midi", "audio/mid audio/x-midi"),
    ("image/png", "png apng", "image/x-png image/apng image/vnd.mozilla.apng"),
    ("image/jpeg", "jpg jpeg", "image/jpg image/pjpeg"),
    ("image/gif", "gif", ""),
    ("image/bmp", "bmp", "image/x-bmp image/x-ms-bmp"),
    ("image/tiff", "tif tiff", "image/tif"),
    ("image/webp", "webp", ""),
    ("application/pdf", "pdf", ""),
    (FLASH, "swf", "application/vnd.adobe.flash.movie application/futuresplash"),
    (M3U, "m3u8 m3u", "application/x-mpegurl application/mpegurl audio/mpegurl audio/x-mpegurl"),
    (
        PLAYLIST,
        "pls asx smil mpd xspf ram",
        "audio/x-scpls application/smil application/smil+xml application/dash+xml application/xspf+xml "
        "video/x-ms-asx",
    ),
)
_USUAL = {alias: name for name, _, aliases in _TYPES for alias in aliases.split()}
_BY_EXTENSION = {extension: name for name, extensions, _ in _TYPES for extension in extensions.split()}
_EXTENSION = {name: "." + extensions.split()[0] for name, extensions, _ in _TYPES}
_FAMILIES = (
    {"video/mp4", "audio/mp4", "video/quicktime", "video/3gpp"},
    {"video/webm", "video/x-matroska"},
    {"video/ogg", "audio/ogg"},
)


def bare(content_type: str) -> str:
    """The type without case or parameters."""
    return content_type.partition(";")[0].strip().lower()


def usual(content_type: str) -> str:
    """The usual name of a bare type that may be an alias."""
    return _USUAL.get(content_type, content_type)


def is_known(content_type: str) -> bool:
    return usual(content_type) in _EXTENSION


def same_container(a: str, b: str) -> bool:
    """Whether two usual names stand for one file format."""
    return a == b or any(a in family and b in family for family in _FAMILIES)


def from_file_name(name: str) -> str | None:
    _, dot, extension = name.rpartition(".")
    return _BY_EXTENSION.get(extension.lower()) if dot else None


def names_video_or_sound(file_name: str) -> bool:
    return (from_file_name(file_name) or "").startswith(("video/", "audio/"))


def extension(content_type: str) -> str:
    """The usual extension with its dot, or nothing."""
    return _EXTENSION.get(usual(content_type), "")


def is_playlist(content_type: str | None) -> bool:
    return usual(content_type or "") in (M3U, PLAYLIST)


def is_sound(content_type: str | None) -> bool:
    return content_type is not None and content_type.startswith("audio/")


def is_still(content_type: str | None, *, animated: bool = False) -> bool:
    """Whether media of this type has no notion of time. Any GIF may be `animated`."""
    if animated or content_type is None or content_type == "image/gif":
        return False
    return content_type == FORM or content_type.startswith("image/")
