"""Finding where a stream's stored bytes lie in the PDF file."""

import re

from .base import Source

_DICTIONARY_BYTES = (2048, 1 << 20)
_SPACE = rb"(?:[\0\t\n\f\r ]|%[^\r\n]*+)"
_HEADER = re.compile(rb"%s*+(\d{1,12})%s++(\d{1,12})%s*+obj" % (_SPACE, _SPACE, _SPACE))
_TOKEN = re.compile(rb"<<|>>|<[^<>]*+>|\(|%[^\r\n]*+")
_IN_STRING = re.compile(rb"\\.|[()]", re.DOTALL)
_KEYWORD = re.compile(rb"%s*+stream[ \t]*+(?:\r\n|\n|\r)" % _SPACE)
_END = re.compile(rb"[\0\t\n\f\r ]*+endstream")


def junk_before_header(file: Source) -> int:
    """How far the file's offsets are shifted by whatever stands before `%PDF-`."""
    return max(file.read_at(0, 1030).find(b"%PDF-"), 0)


def stream_start(file: Source, offset: int, reference: tuple[int, int], length: int) -> int | None:
    """The offset of the stream's first byte, or None unless the object and its length are just as stated."""
    for window in _DICTIONARY_BYTES:
        text = file.read_at(offset, window)
        header = _HEADER.match(text)
        if not header or (int(header[1]), int(header[2])) != reference:
            return None
        end = _dictionary_end(text, header.end())
        keyword = _KEYWORD.match(text, end) if end else None
        if keyword and keyword.end() < len(text):
            start = offset + keyword.end()
            return start if _END.match(file.read_at(start + length, 64)) else None
    return None


def _dictionary_end(text: bytes, at: int) -> int | None:
    depth = 0
    while token := _TOKEN.search(text, at):
        at = token.end()
        if token[0] == b"(":
            at = _string_end(text, at)
        elif token[0] in (b"<<", b">>"):
            depth += 1 if token[0] == b"<<" else -1
            if depth <= 0:
                return at
    return None


def _string_end(text: bytes, at: int) -> int:
    depth = 1
    for token in _IN_STRING.finditer(text, at):
        depth += (token[0] == b"(") - (token[0] == b")")
        if not depth:
            return token.end()
    return len(text)
