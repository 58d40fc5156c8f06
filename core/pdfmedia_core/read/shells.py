"""The Flash players that stand in front of a clip, and what their FlashVars mean."""

import math
import re
from dataclasses import dataclass

from ..geometry import Fit

_SOURCE_KEYS = ("source", "src", "file", "video", "flv", "mp3", "audio", "url", "movie")
_YES = ("true", "1", "yes", "on", "always", "single")
_SCALE_MODES = {
    "letterbox": Fit.MEET,
    "showall": Fit.MEET,
    "maintainaspectratio": Fit.MEET,
    "uniform": Fit.MEET,
    "zoom": Fit.SLICE,
    "noborder": Fit.SLICE,
    "fill": Fit.SLICE,
    "stretch": Fit.FILL,
    "exactfit": Fit.FILL,
    "none": Fit.HIDDEN,
    "noscale": Fit.HIDDEN,
}


@dataclass(frozen=True)
class _Defaults:
    """What a shell does where its FlashVars are silent."""

    waits: bool = False
    has_controls: bool = False
    counts_per_cent: bool = False
    """Whether a volume of 1 is one per cent, rather than the whole."""


_WEB_PLAYER = _Defaults(waits=True, has_controls=True, counts_per_cent=True)
_DEFAULTS = {
    ("vplayer", "aplayer"): _Defaults(waits=True),  # media9's own
    ("strobemediaplayback",): _Defaults(waits=True, has_controls=True),
    ("player_flv", "player_mp3"): _WEB_PLAYER,  # flashmovie's flv-player
    ("player.", "mediaplayer.", "flvplayer.", "jwplayer"): _WEB_PLAYER,  # its jw-player
    ("osplayer",): _WEB_PLAYER,
}
"""By how the file's name begins. Acrobat's own shells, and all others, play at once."""


def parse_flash_vars(text: str) -> dict[str, str]:
    """Keys in lower case, and values still escaped, since producers disagree on whether to escape them."""
    pairs = (pair.partition("=") for pair in text.split("&"))
    return {key.strip().lower(): value.strip() for key, _, value in pairs}


class ShellSettings:
    """One instance's FlashVars, over the defaults of its shell. Media that plays by itself has no `name`."""

    def __init__(self, name: str = "", flash_vars: str = "") -> None:
        self.name, self._variables = name, parse_flash_vars(flash_vars)
        file_name = name.replace("\\", "/").rpartition("/")[2].lower()
        known = (defaults for starts, defaults in _DEFAULTS.items() if file_name.startswith(starts))
        self._defaults = next(known, _Defaults())

    @property
    def source(self) -> str | None:
        return next(filter(None, map(self._variables.get, _SOURCE_KEYS)), None)

    @property
    def states_autoplay(self) -> bool:
        return bool(self._value("autoplay", "autostart"))

    @property
    def waits(self) -> bool:
        """Whether it stays paused once it is activated."""
        stated = self._value("autoplay", "autostart")
        return stated not in _YES if stated else self._defaults.waits

    @property
    def has_controls(self) -> bool:
        has_skin = self._value("skin") not in ("", "none")
        return (has_skin or self._defaults.has_controls) and not self.hides_controls

    @property
    def hides_controls(self) -> bool:
        return self._value("controlbar", "controlbarmode", "showplayer") in ("none", "never")

    @property
    def repeat(self) -> float:
        return math.inf if self._value("loop", "repeat") in _YES else 1.0

    @property
    def fit(self) -> Fit:
        return _SCALE_MODES.get(self._value("scalemode", "stretching"), Fit.DEFAULT)

    @property
    def volume(self) -> float:
        """Per cent. Of a shell that may count either way, a number up to 1 is a fraction."""
        text = self._value("volume")
        if self._value("muted", "mute") in _YES:
            return 0
        if not re.fullmatch(r"[0-9]{1,3}\.?[0-9]{0,20}|\.[0-9]{1,20}", text):
            return 100
        level = float(text)
        return round(min(level if level > 1 or self._defaults.counts_per_cent else level * 100, 100), 4)

    def _value(self, *keys: str) -> str:
        return next((self._variables[key].lower() for key in keys if key in self._variables), "")
