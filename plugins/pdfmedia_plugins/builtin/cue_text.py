"""The plain text of a SubRip or WebVTT cue. Only what is known to be markup is taken for it."""

import html
import re
from html.entities import html5

_TAG = re.compile(
    r"</?(?:[bisuc]|em|strong|ruby|font|span|v|lang)(?:\.[^\s<>]+)?\s*>"
    r"|<(?:font|span)\s[^<>]*=[^<>]*>"
    r"|(?<!\w)<(?:v|lang)(?:\.[^\s<>]+)?\s[^<>]*>"
    r"|<rt>[^<>]*(?:</rt>)?"
    r"|<(?:\d+:)?\d\d:\d\d[.,]\d+>",
    re.IGNORECASE,
)
_OVERRIDE = re.compile(
    r"\{(?:\\(?:fn[^\\{}]*|r|[1-4]?[a-z]{1,5}(?:-?\d[\d.]*|\([^(){}]*\)|&H[0-9a-fA-F]+&?)))+\}|\{[yY]:[bisu]+\}"
)
"""ASS's, such as `{\\an8}`, which SubRip files often hold. TeX's `{\\alpha}` is none."""
_BRACED_STYLE = re.compile(r"\{([biu])\}([^{}]*)\{/\1\}")
_BREAK = re.compile(r"<br\s*/?>", re.IGNORECASE)
_ASS_BREAK = re.compile(r"\\N(?![a-z])")
_DRIVE = re.compile(r"\b[A-Z]:\\")
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w+);")
LONGEST = 4096
"""Characters in a cue."""


def plain(text: str, *, webvtt: bool) -> str:
    """Without tags, and with entities replaced."""
    text = _BREAK.sub("\n", text[:LONGEST])
    if not (webvtt or _DRIVE.search(text)):
        text = _ASS_BREAK.sub("\n", text)
    text = _BRACED_STYLE.sub(r"\2", _OVERRIDE.sub("", _TAG.sub("", text)))
    return tidy(_ENTITY.sub(_character, text))


def tidy(text: str) -> str:
    """With single spaces, and no blank line."""
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def _character(entity: re.Match[str]) -> str:
    return html.unescape(entity[0]) if entity[1][0] == "#" else html5.get(entity[1] + ";", entity[0])
