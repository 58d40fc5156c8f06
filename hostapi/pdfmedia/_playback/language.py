"""The user's language, as the system has it."""

import contextlib
import ctypes
import locale
import os
import sys
from pathlib import Path

_MAC_PREFERENCES = "Library/Preferences/.GlobalPreferences.plist"


def system_language() -> str:
    """The user's language as a tag such as `de-CH`, or `en` if the system does not say."""
    names = (os.environ.get(variable) for variable in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or _from_settings()
    tag = name.partition(".")[0].partition("@")[0].replace("_", "-")
    return tag if 2 <= len(tag.partition("-")[0]) <= 3 else "en"


def _from_settings() -> str:
    """Windows has no LANG, and neither has an application that the Finder starts."""
    name = ""
    if sys.platform == "win32":
        # Python's own name for the locale, such as "German_Germany", is no language tag.
        kernel, buffer = ctypes.windll.kernel32, ctypes.create_unicode_buffer(85)
        kernel.LCIDToLocaleName(kernel.GetUserDefaultUILanguage(), buffer, len(buffer), 0)
        name = buffer.value
    elif sys.platform == "darwin":
        name = _first_apple_language("~") or _first_apple_language("/")
    with contextlib.suppress(ValueError):
        name = name or locale.normalize(locale.getlocale()[0] or "C")
    return name


def _first_apple_language(root: str) -> str:
    import plistlib

    try:
        return str(plistlib.loads(Path(root, _MAC_PREFERENCES).expanduser().read_bytes())["AppleLanguages"][0])
    except Exception:  # plistlib passes on whatever its parsers raise.
        return ""
