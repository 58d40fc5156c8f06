"""What Matroska states of itself and FFmpeg does not pass on."""

from collections.abc import Callable, Iterator

from pdfmedia.plugin import Source

Reader = Callable[[int, int], bytes]

_SEEK_HEAD, _SEEK, _SEEK_ID, _SEEK_POSITION = 0x114D9B74, 0x4DBB, 0x53AB, 0x53AC
_INFO, _TIME_SCALE, _CLUSTER = 0x1549A966, 0x2AD7B1, 0x1F43B675
_CUES, _CUE_TIME, _CUE_PLACE, _CUE_DURATION = 0x1C53BB6B, 0xB3, 0xB7, 0xB2
_LARGEST = 4 << 20
_MOST_BEFORE_CLUSTERS = 64


def element(read: Reader, at: int) -> tuple[int, int, int | None]:
    """The ID of the EBML element there, where its data starts, and its size if that is stated."""
    head = read(at, 12)
    name = 9 - head[0].bit_length() if head else 9
    if name > 4 or len(head) <= name or not head[name]:
        return 0, at, None
    length = 9 - head[name].bit_length()
    unknown = (1 << 7 * length) - 1
    size = int.from_bytes(head[name : name + length]) & unknown
    return int.from_bytes(head[:name]), at + name + length, None if size == unknown else size


def segment(source: Source) -> tuple[int, int | None]:
    """Where the segment's data starts, and its size if that is stated."""
    _, start, size = element(source.read_at, 0)
    return element(source.read_at, start + (size or 0))[1:]


def stated_spans(source: Source) -> Iterator[tuple[float, float]]:
    """The first and last second of each block whose length the index gives, as it does for subtitles."""
    places = _places(source)
    info = dict(_children(_data(source, places.get(_INFO))))
    scale = int.from_bytes(info.get(_TIME_SCALE, b"")[:8]) or 10**6
    for _, point in _children(_data(source, places.get(_CUES))):
        entries = list(_children(point)) if _CUE_DURATION in point else []
        time = int.from_bytes(dict(entries).get(_CUE_TIME, b"")[:8])
        for name, place in entries:
            if name == _CUE_PLACE and (length := dict(_children(place)).get(_CUE_DURATION)):
                yield time * scale / 1e9, (time + int.from_bytes(length[:8])) * scale / 1e9


def _places(source: Source) -> dict[int, int]:
    """Where the segment's elements are, by ID: those before the clusters, and those that they point to."""
    at = first = segment(source)[0]
    places = {}
    for _ in range(_MOST_BEFORE_CLUSTERS):
        name, start, size = element(source.read_at, at)
        if size is None or name == _CLUSTER:
            break
        for kind, seek in _children(_data(source, at)) if name == _SEEK_HEAD else ():
            entry = {key: int.from_bytes(value[:8]) for key, value in _children(seek)}
            if kind == _SEEK and _SEEK_ID in entry:
                places[entry[_SEEK_ID]] = first + entry.get(_SEEK_POSITION, 0)
        places[name], at = at, start + size
    return places


def _data(source: Source, at: int | None) -> bytes:
    if at is None:
        return b""
    _, start, size = element(source.read_at, at)
    return source.read_at(start, min(size or 0, _LARGEST))


def _children(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while True:
        name, start, size = element(lambda offset, count: data[offset : offset + count], at)
        if size is None:
            return
        at = start + size
        yield name, data[start:at]
