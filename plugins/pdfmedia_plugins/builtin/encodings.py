"""Decoding a text file that does not say how it is encoded."""

import codecs
import functools
import re
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252 mac_roman iso8859_15 cp850"
_LANGUAGES = {
    _WESTERN: "",
    "cp1250 iso8859_2 mac_latin2 cp852": "bs cs hr hu pl sk sl sq",
    "cp1250 iso8859_2 iso8859_16": "ro",
    "cp1251 koi8_r koi8_u iso8859_5 cp866 mac_cyrillic": "be bg mk ru uk",
    "cp1251 cp1250 iso8859_5 iso8859_2": "sr",
    "cp1253 iso8859_7 mac_greek": "el",
    "cp1254 mac_turkish cp857": "az tr",
    "cp1255": "he",
    "cp1256 iso8859_6": "ar fa ur",
    "cp1257 iso8859_13 iso8859_4": "et lt lv",
    "cp1258": "vi",
    "cp874": "th",
    "cp932 euc_jis_2004": "ja",
    "cp949": "ko",
    "gb18030 big5hkscs": "zh",
    "big5hkscs gb18030": "zh-TW zh-HK zh-Hant",
}
"""The older encodings, the commonest first, with the languages that were written in them."""
_BY_LANGUAGE = {tag: names.split() for names, tags in _LANGUAGES.items() for tag in tags.split()}
_ALL = sorted({name for names in _LANGUAGES for name in names.split()})
_OWN = 1.3
"""How much more likely an encoding of the language is taken to be than its letters alone make it."""
_FEW_LETTERS = 0.4
"""The lead of Windows in a text with next to no accents, such as English, whose quotes can pass for letters."""
_ASCII = bytes(range(128))
_WIDE = ("cp932", "euc_jis_2004", "cp949", "gb18030", "big5hkscs")
_UNJUDGED = 0.3
_ODD = re.compile(
    r"!|(?<=[aAéÉдД])\+(?=[aAéÉдД])|(?<=[aéд])[ÉД]|(?<=[aAéÉ])[дД]|[дД](?=[aAéÉ])|(?<=a)字(?!字)|(?<!字)字(?=a)"
    r"|(?<=[éÉ]{3})[éÉ]|(?<=[AÉ])É(?=[aé])|\+(?=[aé]{2})|(?<=[aé])»(?=[aé])"
)
"""A rare character, a sign or a capital within a word, two scripts in one, or a row of accents."""
_MARKUP = re.compile(rb"</?[a-z][ -;=?-~]{0,60}>")
_SAMPLE, _GLANCE = 32 << 10, 2 << 10


def decode(data: bytes, language: str = "") -> str:
    """The text, with a line feed for each kind of line break. `language` is a BCP 47 tag, if one is likely."""
    return re.sub("\r{0,2}\n|[\r\x85\u2028\u2029]", "\n", _decode(data, language).replace("\0", ""))


def _decode(data: bytes, language: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    if data.isascii() and b"\x1b$B" in data:
        return data.decode("iso2022_jp_2", "replace")
    lines = [line for line in re.split(rb"(?<=[\r\n])|(\xef\xbb\xbf)", data) if line]
    accented = {line for line in lines if not line.isascii()} - {codecs.BOM_UTF8}
    older = {line for line in accented if not _is_utf8(line)}
    if not older:
        return data.decode("utf-8", "replace")
    # Joined files may be part UTF-8, but a short line of another encoding can also pass for it by chance.
    older = accented if len(older) > 0.8 * len(accented) else older
    sample = b"".join(line for line in lines if line in older)[:_SAMPLE]
    encoding = _likeliest(_MARKUP.sub(b" ", sample), language)
    return "".join(line.decode(encoding if line in older else "utf-8", "replace") for line in lines)


def _is_utf8(line: bytes) -> bool:
    """A stray byte does not make it another encoding, of whose letters half or more would be broken."""
    text = line.decode("utf-8", "replace")
    broken = text.count("\ufffd") - line.count("\ufffd".encode())
    return 4 * broken <= len(text) - len(text.encode("ascii", "ignore"))


def _likeliest(sample: bytes, language: str) -> str:
    """One of the language's own, unless the text clearly reads better in another."""
    import chardet

    own = _BY_LANGUAGE.get(language) or _BY_LANGUAGE.get(language.split("-")[0]) or _WESTERN.split()
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=_ALL, no_match_encoding=own[0], compat_names=False
    )
    scores = {_usual(each["encoding"]): each["confidence"] for each in guesses if each["encoding"]}
    for name in map(_usual, own):
        # chardet rules out an encoding of two bytes a letter if the text is short.
        scores[name] = _OWN * scores.get(name, _UNJUDGED if name in _WIDE else 0)
    if own[0] == "cp1252":
        letters = sum(
            each.isalpha() for each in sample[:_GLANCE].translate(None, _ASCII).decode("cp1252", "ignore")
        )
        scores["cp1252"] += _FEW_LETTERS / (letters + 0.1) ** 2
    return min(scores, key=lambda name: (_oddness(sample[:_GLANCE].decode(name, "replace")), -scores[name]))


def _usual(encoding: str) -> str:
    return codecs.lookup(encoding).name


def _oddness(text: str) -> int:
    """In tenths, the share of letters beyond ASCII that look misread. It decides where there are few words."""
    kinds = "".join(map(_kind, text))
    return 10 * len(_ODD.findall(kinds)) // max(len(text) - len(text.encode("ascii", "ignore")), 1)


@functools.lru_cache(1024)
def _kind(letter: str) -> str:
    """The character that stands for all of its kind in `_ODD`."""
    category = unicodedata.category(letter)
    if letter.isascii():
        return {"Ll": "a", "Lu": "A"}.get(category, " ")
    if letter in "\ufffdﬁﬂ" or "\uff61" <= letter <= "\uff9f" or category in ("Cc", "Co"):
        return "!"
    if category in ("Ll", "Lu"):
        return ("éÉ" if letter < "\u0370" or letter >= "\u1e00" else "дД")[category == "Lu"]
    if category == "Lo" and letter > "\u0370":
        return "字"
    if letter == "»":
        return letter
    return "+" if category[0] in "SN" or letter in "\u201a„\u2039\u203a†‡‰§¶ˆˇªº" else " "
