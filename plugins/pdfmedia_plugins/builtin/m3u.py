"""Reading the text of a playlist: plain M3U, and HLS (RFC 8216). Names stay bytes, as the host takes them."""

import re
from typing import NamedTuple

from pdfmedia.plugin import PlayerError

_ATTRIBUTE = re.compile(rb'(?<![A-Z0-9-])([A-Z0-9-]+)=(?:"([^"]*)"|([^,]*))')
_NUMBER = re.compile(rb"\s*(\d{1,12}(?:\.\d{1,18})?)")
_RANGE = re.compile(rb"(\d{1,15})(?:@(\d{1,15}))?")
_HLS_TAGS = {b"#EXT-X-TARGETDURATION", b"#EXT-X-ENDLIST", b"#EXT-X-MAP", b"#EXT-X-BYTERANGE", b"#EXT-X-KEY"}
_WHOLE_FILE = re.compile(rb"\.(mp4|m4[av]|mov|mkv|webm|og[gav]|wav|flac|m3u8?)(\?|$)", re.IGNORECASE)


class Key(NamedTuple):
    """The file of an AES-128 key, and the initial vector."""

    name: bytes
    vector: bytes


class Piece(NamedTuple):
    """A file, or a range of its bytes."""

    name: bytes
    first: int = 0
    size: int | None = None
    key: Key | None = None


class Segment(NamedTuple):
    """A piece with the seconds at which the list has it begin and end."""

    piece: Piece
    time: float
    end: float


class SegmentSeries(NamedTuple):
    """Segments that make one stream when they are joined, after their `header` if they have one."""

    header: Piece | None
    segments: list[Segment]
    clock: int
    """Series with the same number, in any list of the clip, have their time stamps from one clock."""


class Variant(NamedTuple):
    """One quality in a master list, with the names of its groups of renditions."""

    name: bytes
    bandwidth: float
    height: float
    sound: bytes | None
    subtitles: bytes | None


class Playlist:
    """The tags and names of one list."""

    def __init__(self, text: bytes) -> None:
        text = text.decode("utf-16", "replace").encode() if text[:2] in (b"\xff\xfe", b"\xfe\xff") else text
        if b"\0" in text:
            raise PlayerError("The playlist is damaged: it is not text.")
        lines = filter(None, map(bytes.strip, text.removeprefix(b"\xef\xbb\xbf").splitlines()))
        self._entries = [line.partition(b":")[::2] if line[:1] == b"#" else (b"", line) for line in lines]
        """Each tag with its value. A name has the empty tag."""
        self._tags = {tag for tag, _ in self._entries}
        self.names = [value for tag, value in self._entries if not tag]
        if b"#EXT-X-DEFINE" in self._tags:
            raise PlayerError("The playlist has variables (EXT-X-DEFINE), which are not supported.")

    @property
    def is_master(self) -> bool:
        return b"#EXT-X-STREAM-INF" in self._tags

    @property
    def is_hls(self) -> bool:
        """Some lists have HLS's tags, and yet name whole files that cannot be joined."""
        tags = self._tags & _HLS_TAGS
        only_in_name = tags <= {b"#EXT-X-TARGETDURATION", b"#EXT-X-ENDLIST"}
        return self.is_master or bool(tags and not (only_in_name and any(map(_WHOLE_FILE.search, self.names))))

    @property
    def is_live(self) -> bool:
        return b"#EXT-X-ENDLIST" not in self._tags and (b"#EXT-X-PLAYLIST-TYPE", b"VOD") not in self._entries

    def variants(self) -> list[Variant]:
        found, told = [], None
        for tag, value in self._entries:
            if tag == b"#EXT-X-STREAM-INF":
                told = _attributes(value)
            elif not tag and told is not None:
                sizes = (
                    _number(told.get("BANDWIDTH", b"")),
                    _number(told.get("RESOLUTION", b"").split(b"x")[-1]),
                )
                found.append(Variant(value, *sizes, told.get("AUDIO"), told.get("SUBTITLES")))
                told = None
        return found

    def renditions(self, kind: bytes, group: bytes | None) -> list[dict[str, bytes]]:
        """The attributes of each `EXT-X-MEDIA` of this type in this group."""
        every = (_attributes(value) for tag, value in self._entries if tag == b"#EXT-X-MEDIA")
        return [each for each in every if group and (each.get("TYPE"), each.get("GROUP-ID")) == (kind, group)]

    def series(self) -> list[SegmentSeries]:
        """The segments, divided wherever the stream is broken."""
        found: list[SegmentSeries] = []
        header: Piece | None = None
        keys: dict[bytes, dict[str, bytes]] = {}
        time, length, span, after = 0.0, 0.0, b"", 0
        clock = sequence = 0
        is_gap = False
        for tag, value in self._entries:
            match tag:
                case b"#EXTINF":
                    length = _number(value)
                case b"#EXT-X-BYTERANGE":
                    span = value
                case b"#EXT-X-MEDIA-SEQUENCE":
                    sequence = int(value) if value.isdigit() and len(value) <= 20 else 0
                case b"#EXT-X-DISCONTINUITY-SEQUENCE":
                    clock = int(_number(value))
                case b"#EXT-X-DISCONTINUITY":
                    clock += 1
                case b"#EXT-X-GAP":
                    is_gap = True
                case b"#EXT-X-KEY":
                    told = _attributes(value)
                    keys[told.get("KEYFORMAT", b"identity")] = told
                    keys = {} if told.get("METHOD") == b"NONE" else keys
                case b"#EXT-X-MAP":
                    told = _attributes(value)
                    header = Piece(told.get("URI", b""), *_range(told.get("BYTERANGE", b""), 0), _key(keys, 0))
                case b"":
                    piece = Piece(value, *_range(span, after), _key(keys, sequence))
                    last = found[-1] if found else None
                    if not is_gap:
                        if not last or (last.header, last.clock, last.segments[-1].end) != (
                            header,
                            clock,
                            time,
                        ):
                            found.append(SegmentSeries(header, [], clock))
                        found[-1].segments.append(Segment(piece, time, time + length))
                    # A segment that lacks a length is taken to be as long as the one before.
                    time, sequence, after = time + length, sequence + 1, piece.first + (piece.size or 0)
                    span, is_gap = b"", False
        if not (found and time):
            raise PlayerError("The playlist names nothing to play, or gives no lengths (EXTINF).")
        return found


def _attributes(text: bytes) -> dict[str, bytes]:
    return {name.decode(): quoted or bare for name, quoted, bare in _ATTRIBUTE.findall(text)}


def _number(text: bytes) -> float:
    return float(found[1]) if (found := _NUMBER.match(text)) else 0.0


def _range(text: bytes, after: int) -> tuple[int, int | None]:
    """The first byte and the size, from `size@first`. With no `first` it follows on `after`."""
    if not text:
        return 0, None
    if not (found := _RANGE.fullmatch(text)):
        raise PlayerError("The playlist is damaged: a byte range cannot be read.")
    return int(found[2] or after), int(found[1])


def _key(keys: dict[bytes, dict[str, bytes]], sequence: int) -> Key | None:
    """`keys` holds the attributes that are in force for each format of key."""
    if not keys:
        return None
    if (told := keys.get(b"identity", {})).get("METHOD") != b"AES-128":
        raise PlayerError("The stream is protected by DRM or SAMPLE-AES, which is not supported.")
    stated = re.fullmatch(rb"0[xX]([0-9a-fA-F]{1,32})", told.get("IV", b""))
    return Key(told.get("URI", b""), (int(stated[1], 16) if stated else sequence).to_bytes(16))
