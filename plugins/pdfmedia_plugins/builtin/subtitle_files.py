"""SubRip and WebVTT files beside a clip: what their names say, and their text in whatever encoding."""

import codecs

from pdfmedia.plugin import PlayerError, Source

from .._shared.container import Container
from .._shared.tracks import Candidate, standard_tag

_LARGEST = 8 << 20
_FLAGS = {"forced": "forced", "default": "default", "sdh": "hearing_impaired", "cc": "hearing_impaired"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = {
    "cp1252": "",
    "cp1250": "bs cs hr hu pl ro sk sl sq",
    "cp1251": "be bg mk ru uk",
    "cp1253": "el",
    "cp1254": "az tr",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "et lt lv",
    "cp874": "th",
    "cp932": "ja",
    "cp949": "ko",
    "gb18030": "zh",
    "cp950": "zh-TW zh-HK zh-Hant",
}
"""Those of Windows, where most such files were written, with the languages that use them."""
_AS_LIKELY = 0.05


def describe(number: int, name: str) -> Candidate:
    """From a name such as `clip.de.forced.srt`. The words that are no language make the title."""
    words = name.split(".")[1:-1]
    flags = frozenset(_FLAGS[word.lower()] for word in words if word.lower() in _FLAGS)
    language = next((word for word in words if word.lower() not in _FLAGS and standard_tag(word)), "")
    return Candidate(number, language, " ".join(word for word in words if word != language), flags)


def open_subtitles(source: Source, *languages: str) -> Container:
    """`languages` are those that the text is likely to be in, the likeliest first."""
    data = source.read_at(0, _LARGEST + 1)
    if len(data) > _LARGEST:
        raise PlayerError(f"The file is past the limit of {_LARGEST >> 20} MB.")
    text = _decoded(data, next(filter(None, map(standard_tag, languages)), "")).replace("\0", "")
    try:
        container = Container(_Text("\n".join(text.strip().splitlines()) + "\n"), formats="srt,webvtt")
    except PlayerError:
        raise PlayerError("The file is neither SubRip nor WebVTT.") from None
    container.origin = 0
    return container


def _decoded(data: bytes, language: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    # A few stray bytes do not make it a code page, of whose letters half or more would be broken.
    mostly_whole = 4 * broken <= len(text) - len(text.encode("ascii", "ignore"))
    return text if mostly_whole else data.decode(_code_page(data, language), "replace")


def _code_page(data: bytes, language: str) -> str:
    """The language's own, unless the text clearly reads better in another."""
    import charset_normalizer

    pages = {tag: page for page, tags in _CODE_PAGES.items() for tag in tags.split()}
    usual = pages.get(language) or pages.get(language.split("-")[0], "cp1252")
    words = b"\n".join(line for line in data.splitlines() if not line.isascii())
    matches = charset_normalizer.from_bytes(words, cp_isolation=list(_CODE_PAGES))
    best = matches.best()
    if best is None:
        return usual
    as_likely = {
        page
        for each in matches
        if each.chaos <= best.chaos + _AS_LIKELY and each.coherence >= best.coherence - _AS_LIKELY
        for page in each.could_be_from_charset
    }
    return next((page for page in (usual, "cp1252") if page in as_likely), best.encoding)


class _Text(Source):
    def __init__(self, text: str) -> None:
        self._data = text.encode()

    def read_at(self, offset: int, count: int) -> bytes:
        return self._data[offset : offset + count]

    def size(self) -> int:
        return len(self._data)
