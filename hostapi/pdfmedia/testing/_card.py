"""The test card: media that tells which second and which frame is out."""

import functools
import io
import wave
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pdfmedia_core.geometry import Rect

if TYPE_CHECKING:
    from PIL.Image import Image

WIDTH, HEIGHT, FRAME_RATE, SAMPLE_RATE = 320, 180, 25, 48000
COLOURS = ((230, 30, 30), (30, 230, 30), (30, 30, 230), (230, 230, 30))
TONES = (400, 600, 900, 1300)
AMPLITUDE = 0.5
_BITS, _CELL = 8, 16
_STRIP_X, _STRIP_Y = (WIDTH - _BITS * _CELL) // 2, (HEIGHT - _CELL) // 2


class Sight(NamedTuple):
    second: int
    """From 0 to 3, by the colour."""
    frame: int
    """Right only where the whole card is in view."""
    box: Rect


def _samples(seconds: int, rate: int) -> NDArray[np.float64]:
    times = np.arange(seconds * rate) / rate
    return np.asarray(AMPLITUDE * np.sin(2 * np.pi * times * np.array(TONES)[times.astype(int) % 4]))


def card_sound(seconds: int = 4, rate: int = SAMPLE_RATE) -> bytes:
    """A WAV file at half amplitude: a second each of 400, 600, 900 and 1300 Hz."""
    out = io.BytesIO()
    with wave.open(out, "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((_samples(seconds, rate) * 32767).astype("<i2").tobytes())
    return out.getvalue()


@functools.cache
def card_video(seconds: int = 4, *, sound: bool = True) -> bytes:
    """An MP4 file, 320 by 180 at 25 frames a second, with the sound of `card_sound`. It needs PyAV.

    Its seconds are red, green, blue and yellow, and are chapters of those names. Only frame 0 is a key frame.
    """
    import av

    out = io.BytesIO()
    with av.open(out, "w", format="mp4") as container:
        options = {"g": "1000", "bf": "2", "sc_threshold": "0", "crf": "18"}
        video = container.add_stream("h264", FRAME_RATE, options)
        codec = video.codec_context
        codec.width, codec.height, codec.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        audio = container.add_stream("aac", SAMPLE_RATE, layout="mono") if sound else None
        names = ("red", "green", "blue", "yellow")[:seconds]
        container.set_chapters(
            [
                {
                    "id": n,
                    "start": n * 1000,
                    "end": (n + 1) * 1000,
                    "time_base": Fraction(1, 1000),
                    "metadata": {"title": name},
                }
                for n, name in enumerate(names)
            ]
        )
        for number in range(seconds * FRAME_RATE):
            frame = av.VideoFrame.from_ndarray(_picture(number), "rgb24")
            frame.pts = number
            container.mux(video.encode(frame))
        container.mux(video.encode(None))
        if audio:
            whole = av.AudioFrame.from_ndarray(
                _samples(seconds, SAMPLE_RATE).astype("float32")[None], "fltp", "mono"
            )
            whole.sample_rate, whole.pts = SAMPLE_RATE, 0
            container.mux([*audio.encode(whole), *audio.encode(None)])
    return out.getvalue()


def _picture(number: int) -> NDArray[np.uint8]:
    picture = np.full((HEIGHT, WIDTH, 3), COLOURS[number // FRAME_RATE % 4], np.uint8)
    for bit in range(_BITS):
        left = _STRIP_X + bit * _CELL
        picture[_STRIP_Y : _STRIP_Y + _CELL, left : left + _CELL] = 255 * (number >> bit & 1)
    return picture


def read_card(image: "Image") -> Sight | None:
    """Find the card in a frame or a screenshot."""
    pixels = np.asarray(image.convert("RGB"))
    coarse = pixels[::4, ::4].astype(np.int16)
    counts = [int((np.abs(coarse - colour).max(axis=2) < 50).sum()) for colour in COLOURS]
    second = int(np.argmax(counts))
    if counts[second] < 100:
        return None
    rows, columns = np.nonzero(np.abs(coarse - COLOURS[second]).max(axis=2) < 50)
    left, top = int(columns.min()) * 4, int(rows.min()) * 4
    box = Rect(
        left,
        top,
        min(int(columns.max()) * 4 + 4, image.width) - left,
        min(int(rows.max()) * 4 + 4, image.height) - top,
    )
    cells = (left + (_STRIP_X + (bit + 0.5) * _CELL) * box.width / WIDTH for bit in range(_BITS))
    row = pixels[top + int(box.height / 2)]
    return Sight(second, sum(int(row[int(x)].min() > 128) << bit for bit, x in enumerate(cells)), box)
