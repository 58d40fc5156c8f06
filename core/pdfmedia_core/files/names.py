"""File names as they really come, and names that are safe to write."""

import contextlib
import re
import unicodedata
from urllib.parse import unquote

from ..text import printable, without_logins

_CODE_PAGES = ("cp1252", "cp932", "gbk", "cp1251", "cp949", "cp950", "euc_jp", "cp1250", "mac_roman", "cp437")
_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|$)", re.IGNORECASE)
_LONGEST_STEM = 180
_LONGEST_EXTENSION = 16


def decodings(name: bytes) -> list[str]:
    """What the bytes may mean, likeliest first: UTF-8 if they are that, else each legacy code page."""
    with contextlib.suppress(UnicodeDecodeError):
        return [name.decode()]
    found = []
    for code_page in _CODE_PAGES:
        with contextlib.suppress(UnicodeDecodeError):
            found.append(name.decode(code_page))
    return list(dict.fromkeys(found))


def display_name(name: bytes, *, url: bool = False) -> str:
    """The last component of a specification string, a DOS path or a URL."""
    text = without_logins(decodings(name)[0])
    if url or re.match(r"(https?|file|ftp):", text, re.IGNORECASE):
        return unquote(re.split(r"[?#]", text)[0].rpartition("/")[2])
    return re.split(r"(?<!\\)/|\\(?!/)", text)[-1].replace("\\/", "/")


def folded(name: str) -> str:
    """The form in which names that differ only in case or normal form are equal."""
    return unicodedata.normalize("NFC", name.casefold())


def safe_name(name: str) -> tuple[str, str]:
    """A stem and an extension that are harmless and legal on every platform. The stem may be empty."""
    name = re.sub(r'[<>:"/\\|?*\ufffd]', "_", printable(name)).strip(" .")
    stem, dot, extension = name.rpartition(".")
    if not dot or len(extension.encode()) > _LONGEST_EXTENSION:
        stem, dot, extension = name, "", ""
    stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore").rstrip(" .")
    return ("_" + stem if _RESERVED.match(stem) or stem.startswith("-") else stem), dot + extension
