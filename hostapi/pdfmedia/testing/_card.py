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
NAMES = ("red", "green", "blue", "yellow")
TONES = (400, 600, 900, 1300)
AMPLITUDE = 0.5
_BITS, _CELL = 8, 16
_STRIP_X, _STRIP_Y = (WIDTH - _BITS * _CELL) // 2, (HEIGHT - _CELL) // 2
_LEVELS = np.digitize(np.arange(256), (80, 181)).astype(np.uint8)
"""Each value of a channel as low, middling or high."""


class Sight(NamedTuple):
    """The test card, as found in a picture."""

    second: int
    """From 0 to 3, by the colour."""
    frame: int
    """Right only where the whole card is in view."""
    box: Rect
    """Where it is, to within 4 pixels."""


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
def card_video(seconds: int = 4, *, sound: bool = True, tracks: bool = False) -> bytes:
    """An MP4 file, 320 by 180 at 25 frames a second, with the sound of `card_sound`. It needs PyAV.

    Its seconds are red, green, blue and yellow, and are chapters of those names. Only frame 0 is a key frame.
    `tracks` adds a German sound track that is two tones ahead, and English subtitles that name each second.
    """
    import av

    out = io.BytesIO()
    with av.open(out, "w", format="mp4") as container:
        options = {"g": "1000", "bf": "2", "sc_threshold": "0", "crf": "18", "preset": "veryfast"}
        video = container.add_stream("h264", FRAME_RATE, options)
        codec = video.codec_context
        codec.width, codec.height, codec.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        sounds = [
            container.add_stream("aac", SAMPLE_RATE, layout="mono") for _ in range(sound + tracks * sound)
        ]
        for audio, language in zip(sounds if tracks else (), ("eng", "deu"), strict=False):
            audio.metadata["language"] = language
        text = container.add_mux_stream("mov_text") if tracks else None
        if text:
            text.metadata["language"], text.time_base = "eng", Fraction(1, 1000)
        container.set_chapters(
            [
                {
                    "id": n,
                    "start": n * 1000,
                    "end": (n + 1) * 1000,
                    "time_base": Fraction(1, 1000),
                    "metadata": {"title": name},
                }
                for n, name in enumerate(NAMES[:seconds])
            ]
        )
        for number in range(seconds * FRAME_RATE):
            frame = av.VideoFrame.from_ndarray(_picture(number), "rgb24")
            frame.pts = number
            container.mux(video.encode(frame))
        container.mux(video.encode(None))
        if text:
            for second, name in enumerate(NAMES[:seconds]):
                cue = av.Packet(len(name).to_bytes(2) + name.encode())
                cue.stream, cue.time_base, cue.pts, cue.dts, cue.duration = text, Fraction(1), second, second, 1
                container.mux(cue)
        for number, audio in enumerate(sounds):
            samples = _samples(seconds + 2 * number, SAMPLE_RATE)[2 * number * SAMPLE_RATE :]
            whole = av.AudioFrame.from_ndarray(samples.astype("float32")[None], "fltp", "mono")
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
    return find_card(np.asarray(image if image.mode == "RGB" else image.convert("RGB")))


def find_card(pixels: NDArray[np.uint8]) -> Sight | None:
    """The same, in rows of red, green and blue."""
    red, green, blue = (_LEVELS.take(pixels[::4, ::4, channel]) for channel in range(3))
    codes = 9 * red + 3 * green + blue
    masks = [codes == int(_LEVELS[list(colour)] @ (9, 3, 1)) for colour in COLOURS]
    counts = [np.count_nonzero(mask) for mask in masks]
    second = int(np.argmax(counts))
    if counts[second] < 100:
        return None
    rows, columns = (np.flatnonzero(masks[second].any(axis=axis)) * 4 for axis in (1, 0))
    left, top, (height, width) = int(columns[0]), int(rows[0]), pixels.shape[:2]
    box = Rect(left, top, min(int(columns[-1]) + 4, width) - left, min(int(rows[-1]) + 4, height) - top)
    cells = (left + (_STRIP_X + (bit + 0.5) * _CELL) * box.width / WIDTH for bit in range(_BITS))
    row = pixels[top + int(box.height / 2)]
    return Sight(second, sum(int(row[int(x)].min() > 128) << bit for bit, x in enumerate(cells)), box)
