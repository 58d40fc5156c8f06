"""Telling a media type from the first bytes.

General-purpose detectors take two bytes of loud samples for MP3 and do not know reference movies, and both
mistakes matter here.
"""

import re

from .content_types import FLASH, M3U, PLAYLIST, WAV
from .sources.base import Source

_HEAD = 8192
_PNG_CHUNKS = 64
"""How many are looked through for the one that announces an animation."""
_SIGNATURES = tuple(
    (re.compile(pattern, re.DOTALL), content_type)
    for pattern, content_type in (
        (rb"....ftypM4[AB] ", "audio/mp4"),
        (rb"....ftypqt  ", "video/quicktime"),
        (rb"....ftyp3g", "video/3gpp"),
        (rb"....ftyp", "video/mp4"),
        (rb"....(moov|mdat|wide|free|skip|pnot)", "video/quicktime"),
        (rb"\x1a\x45\xdf\xa3.{0,60}webm", "video/webm"),
        (rb"\x1a\x45\xdf\xa3", "video/x-matroska"),
        (rb"RIFF....AVI", "video/x-msvideo"),
        (rb"(RIFF|RIFX|RF64)....WAVE", WAV),
        (rb"RIFF....WEBP", "image/webp"),
        (rb"RIFF....CDXA|\0\0\0?\x01[\xba\xb3]", "video/mpeg"),
        (rb"FORM....AIF[FC]", "audio/aiff"),
        (rb"\.snd\0\0", "audio/basic"),
        (rb"OggS.{0,400}(\x80theora|fishead)", "video/ogg"),
        (rb"OggS", "audio/ogg"),
        (rb"fLaC", "audio/flac"),
        (rb"FLV\x01", "video/x-flv"),
        (rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11", "video/x-ms-asf"),
        (rb"MThd\0\0\0\x06", "audio/midi"),
        (rb"[FCZ]WS[\x01-\x3f]", FLASH),
        (rb"\x89PNG\r\n", "image/png"),
        (rb"\xff\xd8\xff", "image/jpeg"),
        (rb"GIF8[79]a", "image/gif"),
        (rb"BM....\0\0\0\0..\0\0", "image/bmp"),
        (rb"II\*\0|MM\0\*", "image/tiff"),
        (rb"%PDF-", "application/pdf"),
        (rb"(G.{187}){5}|(.{4}G.{187}){5}", "video/mp2t"),
    )
)
_PLAYLIST_TEXT = re.compile(
    rb"#EXTM3U|\[playlist\]|\[reference\]|ffconcat version"
    rb"|<(asx|smil|mpd|playlist|manifest|smoothstreamingmedia)\b"
    rb"|<\?(quicktime|wpl)|^\s*(rtsp|mms|pnm)://|^v=0\s|^(rtsp|smil)text",
    re.IGNORECASE,
)
_M3U_TEXT = re.compile(rb"(\xef\xbb\xbf)?\s*(#EXTM3U|(https?|file)://)", re.IGNORECASE)
_REFERENCE_MOVIE = re.compile(rb"moov.{0,400}rmra....rmda", re.DOTALL)
_MPEG_KILOBITS = {
    (True, 3): (32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448),
    (True, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (True, 1): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (False, 2): (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
    (False, 1): (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}


def sniff(source: Source) -> str | None:
    """The usual name of the type of these bytes, or None if they are none that we know."""
    start = past_tags(source)
    head = source.read_at(start, _HEAD)
    if kind := _kind_of_list(head):
        return kind
    for pattern, content_type in _SIGNATURES:
        if pattern.match(head):
            return content_type
    return _framed_sound(head.lstrip(b"\0")) or ("audio/mpeg" if start else None)


def past_tags(source: Source) -> int:
    """Where the media starts, after any ID3 tags."""
    at = 0
    for _ in range(8):
        if not (tag := re.match(rb"ID3[\x02-\x04]\0.([\0-\x7f]{4})", source.read_at(at, 10), re.DOTALL)):
            break
        at += 10 + sum(byte << shift for byte, shift in zip(tag[1], (21, 14, 7, 0), strict=True))
    return at


def is_animated(source: Source) -> bool:
    """Whether these bytes are a PNG or WebP image that moves. Their types do not tell."""
    head = source.read_at(0, 21)
    if re.fullmatch(rb"RIFF....WEBPVP8X.....", head, re.DOTALL):
        return bool(head[20] & 2)
    at = 8
    for _ in range(_PNG_CHUNKS if head.startswith(b"\x89PNG") else 0):
        chunk = source.read_at(at, 12)
        if chunk[4:8] in (b"acTL", b"IDAT", b""):
            return chunk[4:8] == b"acTL" and int.from_bytes(chunk[8:]) > 1
        at += 12 + int.from_bytes(chunk[:4])
    return False


def _kind_of_list(head: bytes) -> str | None:
    if head[:2] in (b"\xff\xfe", b"\xfe\xff"):
        head = head.decode("utf-16", "replace").encode()
    if _M3U_TEXT.match(head):
        return M3U
    return (
        PLAYLIST if _PLAYLIST_TEXT.search(head.partition(b"\0")[0]) or _REFERENCE_MOVIE.search(head) else None
    )


def _framed_sound(head: bytes) -> str | None:
    """MP3 and AAC have no signature, so ask for four frames in a row with the same kind of header."""
    at = 0
    for _ in range(4):
        header = head[at : at + 6]
        if len(header) < 6 or header[:2] != head[:2] or not (length := frame_length(header)):
            return None
        at += length
    return "audio/mpeg" if head[1] & 6 else "audio/aac"


def frame_length(header: bytes) -> int:
    """The length of the MP3 or AAC frame that begins with these six bytes, or 0 if none does."""
    if header[0] != 0xFF or header[1] < 0xE0:
        return 0
    if header[1] & 0xF6 == 0xF0:
        return int.from_bytes(header[3:6]) >> 5 & 0x1FFF if header[2] >> 2 & 15 < 13 else 0
    version, layer, bit_rate, rate = header[1] >> 3 & 3, header[1] >> 1 & 3, header[2] >> 4, header[2] >> 2 & 3
    table = _MPEG_KILOBITS.get((version == 3, layer))
    if table is None or version == 1 or bit_rate in (0, 15) or rate == 3:
        return 0
    hertz = (44100, 48000, 32000)[rate] >> (2, 0, 1, 0)[version]
    bits, padding = table[bit_rate - 1] * 1000, header[2] >> 1 & 1
    if layer == 3:
        return (12 * bits // hertz + padding) * 4
    return (72 if layer == 1 and version != 3 else 144) * bits // hertz + padding
