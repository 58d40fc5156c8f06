"""Whether a media file lacks its end, in the formats whose players take what is there for all."""

import re

from .sniff import past_tags
from .sources.base import Source

_UNSTATED = 0x7F000000
"""Programs that write to a pipe put a size from here up, since they cannot know the true one."""
_SLACK = 1024
_TAIL = 1 << 18
"""It holds the last Ogg page or FLAC frame, and the tags that may follow."""
_XING = re.compile(rb"\xff[\xe0-\xff].{11,36}?(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f].{4}(.{4})", re.DOTALL)
_MP3_SHARE = 0.95
"""Encoders differ on whether the stated size counts the tags."""


def lacks_its_end(source: Source) -> bool:
    """For WAV, AVI, AIFF, AU, MP3, FLAC, Ogg and GIF. In doubt it is False. It may read the whole source."""
    head = source.read_at(past_tags(source), 64)
    if head.startswith(b"OggS"):
        return _ends_within_a_page(_tail(source))
    if head.startswith(b"fLaC"):
        return _lacks_last_frame(head, _tail(source))
    if head.startswith(b"GIF8"):
        tail = _tail(source)[-_SLACK:]
        return bool(tail) and b"\0;" not in tail and not tail.endswith((b"\0", b";"))
    size = _stated_size(head)
    return _SLACK < size < _UNSTATED and not source.read_at(size - _SLACK, 1)


def _stated_size(head: bytes) -> int:
    if xing := _XING.match(head):
        return int(int.from_bytes(xing[1]) * _MP3_SHARE)
    return {
        b"RIFF": int.from_bytes(head[4:8], "little"),
        b"FORM": int.from_bytes(head[4:8]),
        b".snd": int.from_bytes(head[8:12]),
    }.get(head[:4], 0)


def _tail(source: Source) -> bytes:
    size = source.size()
    return source.read_at(max(size - _TAIL, 0), _TAIL) if size else b""


def _ends_within_a_page(tail: bytes) -> bool:
    """An Ogg page has a header of 27 bytes, whose last counts the bytes that give its body's length."""
    _, mark, rest = tail.rpartition(b"OggS\0")
    page = mark + rest
    return bool(mark) and (len(page) < 27 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]]))


def _lacks_last_frame(head: bytes, tail: bytes) -> bool:
    """Where FLAC's frames are of one length, each has its number in its header, coded as UTF-8 is."""
    shortest, longest = int.from_bytes(head[8:10]), int.from_bytes(head[10:12])
    samples = int.from_bytes(head[21:26]) & (1 << 36) - 1
    if not (tail and samples and 0 < shortest == longest and samples // longest <= 0x10FFFF):
        return False
    number = chr((samples - 1) // longest).encode("utf-8", "surrogatepass")
    return not re.search(rb"\xff\xf8.." + re.escape(number), tail, re.DOTALL)
