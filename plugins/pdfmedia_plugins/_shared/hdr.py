"""Brings HLG, PQ and BT.2020 colours to an ordinary screen, through a table that FFmpeg applies.

FFmpeg's scaler can do it too, but takes seconds to build a table of its own.
"""

import functools
from fractions import Fraction
from typing import Any

import av
import av.filter
import numpy as np
from numpy.typing import NDArray

FORMAT = "gbrp16le"
"""The one for which FFmpeg's look-up is fast."""

_PQ, _HLG = 16, 18
"""Transfer characteristics in ITU-T H.273."""
_LEVEL = 6
"""Of the Hald image that holds the table: the square root of its steps in each channel."""
_WHITE_NITS = 203
"""Reference white in ITU-R BT.2408."""
_HLG_PEAK_NITS = 1000
_KNEE = 0.6
"""Light above this share of white is compressed, to make room for highlights."""
_GAMMA = 2.4
_BT2020_TO_BT709 = np.array(
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]]
)
_BT2020_LUMINANCE = np.array([0.2627, 0.678, 0.0593])

_Colours = NDArray[np.float64]


def tone_map(width: int, height: int, transfer: int, wide: bool) -> "LookUp":
    """`wide` says that the primaries are BT.2020's."""
    return LookUp(width, height, _table(transfer, wide)[..., _channel_order()])


class LookUp:
    """Replaces the colours of pictures of one size in FORMAT by those of a Hald image."""

    def __init__(self, width: int, height: int, hald: NDArray[np.uint16]) -> None:
        table = av.VideoFrame.from_ndarray(np.ascontiguousarray(hald), "rgb48le")
        table.pts = self._count = 0
        self._graph = graph = av.filter.Graph()
        self._input = graph.add_buffer(width=width, height=height, format=FORMAT, time_base=Fraction(1))
        tables = graph.add_buffer(
            width=table.width, height=table.height, format="rgb48le", time_base=Fraction(1)
        )
        look_up = graph.add("haldclut", "clut=first")
        self._input.link_to(look_up, 0, 0)
        tables.link_to(look_up, 0, 1)
        look_up.link_to(graph.add("buffersink"))
        graph.configure()
        tables.push(table)
        tables.push(None)

    def apply(self, picture: Any) -> Any:
        picture.pts = self._count = self._count + 1
        self._input.push(picture)
        return self._graph.pull()


@functools.cache
def _channel_order() -> list[int]:
    """Where each channel of a table comes out. FFmpeg 8.1 mixes them up in planar formats."""
    marks = np.full((8, 8, 3), (0, 30000, 60000), np.uint16)
    black = av.VideoFrame.from_ndarray(np.zeros_like(marks), "rgb48le").reformat(format=FORMAT)
    return [int(each) for each in np.argsort(LookUp(8, 8, marks).apply(black).to_ndarray(format="rgb24")[0, 0])]


@functools.lru_cache(4)
def _table(transfer: int, wide: bool) -> NDArray[np.uint16]:
    steps = np.linspace(0, 1, _LEVEL**2)
    signal = np.stack(np.meshgrid(steps, steps, steps, indexing="ij")[::-1], axis=-1)
    light = _light(signal, transfer)
    light = (light @ _BT2020_TO_BT709.T).clip(0) if wide else light
    if transfer in (_PQ, _HLG):  # All channels shrink alike, which keeps the hue.
        brightest = light.max(axis=-1, keepdims=True).clip(_KNEE)
        excess = (brightest - _KNEE) / (1 - _KNEE)
        light *= (_KNEE + (1 - _KNEE) * excess / (1 + excess)) / brightest
    shown = light.clip(0, 1) ** (1 / _GAMMA) * 65535
    return np.asarray(shown.round(), np.uint16).reshape(_LEVEL**3, _LEVEL**3, 3)


def _light(signal: _Colours, transfer: int) -> _Colours:
    """What a reference display gives out, by ITU-R BT.2100. White is 1."""
    if transfer == _PQ:
        root = signal ** (1 / 78.84375)
        ratio = (root - 0.8359375).clip(0) / (18.8515625 - 18.6875 * root)
        return np.asarray(ratio ** (16384 / 2610) * 10000 / _WHITE_NITS)
    if transfer == _HLG:
        upper = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        scene = np.where(signal <= 0.5, signal**2 / 3, upper)
        return np.asarray(scene * (scene @ _BT2020_LUMINANCE)[..., None] ** 0.2 * _HLG_PEAK_NITS / _WHITE_NITS)
    return signal**_GAMMA
