"""A document's text: making it safe to show, and choosing among its languages."""

import re
from collections.abc import Sequence

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_LOGIN = re.compile(
    r"""(?: (?<=://) | (?<=^//) )
    (?: [^/?\#\s]*@                                          # As the grammar of URLs has it,
      | [^/?\#\s:\[]*+ : (?!\d*+[/?\#\s]) (?:(?!://).)*?@     # or with a password that was not escaped.
    )""",
    re.VERBOSE,
)

MultiLanguageText = tuple[tuple[str, str], ...]
"""Pairs of language and text (14.9.2.4)."""


def without_logins(text: str) -> str:
    """Take `user:password@` out of each URL in the text."""
    return _LOGIN.sub("", text) if "@" in text else text


def printable(text: str, limit: int | None = None) -> str:
    """Replace control and direction-changing characters, and cut the text to `limit` characters.

    A URL loses its user name and password.
    """
    text = without_logins(text)
    if limit is not None and len(text) > limit:
        text = text[: limit - 1] + "…"
    return _UNPRINTABLE.sub("\ufffd", text)


def quoted(text: str) -> str:
    """A document's text as it stands inside one of our messages."""
    return f"'{printable(text, 300)}'"


def language_tag(tag: str) -> str:
    """The form in which language tags are compared."""
    return tag.strip().lower().replace("_", "-")


def primary_language(tag: str) -> str:
    return language_tag(tag).partition("-")[0]


def choose_text(texts: Sequence[tuple[str, str]], language: str) -> str:
    """Prefer the exact language, then a prefix either way, then the default text, then the first."""
    wanted = language_tag(language)

    def rank(pair: tuple[str, str]) -> int:
        tag = language_tag(pair[0])
        if tag == wanted:
            return 0
        if tag.startswith(wanted + "-") or wanted.startswith(tag + "-"):
            return 1
        return 3 if tag else 2

    return min(texts, key=rank)[1] if texts else ""
