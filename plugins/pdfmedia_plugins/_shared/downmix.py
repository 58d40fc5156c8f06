"""Mixing any number of channels to two, without clipping."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

_HALF_POWER = math.sqrt(0.5)
_USUAL = {
    3: "FL FR FC",
    4: "FL FR BL BR",
    5: "FL FR FC BL BR",
    6: "FL FR FC LFE BL BR",
    7: "FL FR FC LFE BC SL SR",
    8: "FL FR FC LFE BL BR SL SR",
}
"""The order of WAV and FLAC, for sound that does not name its channels."""
_LEFT = frozenset({"BL", "SL", "FLC", "TFL", "TBL", "TSL", "BFL", "WL", "SDL", "SSL"})
_RIGHT = frozenset({"BR", "SR", "FRC", "TFR", "TBR", "TSR", "BFR", "WR", "SDR", "SSR"})


def to_stereo(samples: NDArray[np.float32], names: tuple[str, ...] = ()) -> NDArray[np.float32]:
    """`samples` has a column for each channel, and `names` are FFmpeg's for them."""
    count = samples.shape[1]
    if count <= 2:
        return np.repeat(samples, 2 // count, axis=1)
    if len(names) != count or "NONE" in names:
        names = tuple(_USUAL[count].split()) if count in _USUAL else ("FL", "FR", *["FC"] * (count - 2))
    return np.asarray(np.einsum("fc,cs->fs", samples, _weights(names)))


@functools.lru_cache(8)
def _weights(names: tuple[str, ...]) -> NDArray[np.float32]:
    """Those of ITU-R BS.775, scaled so that all channels at full level come to full level."""

    def share(name: str) -> tuple[float, float]:
        if name in ("FL", "FR"):
            return name == "FL", name == "FR"
        if name.startswith("LFE"):
            return 0, 0
        return _HALF_POWER * (name not in _RIGHT), _HALF_POWER * (name not in _LEFT)

    weights = np.array([share(name) for name in names], np.float32)
    return np.asarray(weights / max(weights.sum(axis=0).max(), 1), np.float32)
