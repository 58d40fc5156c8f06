"""Colours and sizes of converted pictures. The samples are worked out here from the ITU-R formulas."""

import av
import numpy as np
import pytest

from pdfmedia.plugin import Surface
from pdfmedia_plugins._shared.convert import Converter
from pdfmedia_plugins._shared.orientation import Orientation

COLOURS = np.array([[200, 30, 30], [30, 200, 30], [30, 30, 200], [190, 190, 190]])
BT601, BT709, BT2020 = (0.299, 0.114), (0.2126, 0.0722), (0.2627, 0.0593)
SD, HD = (640, 360), (1280, 720)
TO_BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]])


def picture(size, weights, signal=COLOURS / 255, full=False, form="yuv420p", **tags):
    """A colour in each quarter."""
    red, blue = weights
    luma = signal @ [red, 1 - red - blue, blue]
    chroma = (signal[:, 2] - luma) / (2 - 2 * blue), (signal[:, 0] - luma) / (2 - 2 * red)
    values = [
        luma * 255 if full else 16 + luma * 219,
        *(128 + each * (255 if full else 224) for each in chroma),
    ]
    frame, deep = av.VideoFrame(*size, form), "10" in form
    for plane, four in zip(frame.planes, values, strict=True):
        rows = np.frombuffer(plane, "<u2" if deep else "u1").reshape(plane.height, -1)[:, : plane.width]
        corners = (four * (4 if deep else 1)).round().reshape(2, 2)
        rows[:] = corners[
            np.ix_(np.arange(plane.height) * 2 // plane.height, np.arange(plane.width) * 2 // plane.width)
        ]
    for name, value in tags.items():
        setattr(frame, name, value)
    return frame


def quarters(frame):
    image = frame.to_image()
    return np.array(
        [image.getpixel((frame.width * x // 4, frame.height * y // 4)) for y in (1, 3) for x in (1, 3)]
    )


def convert(picture, size=None, **more):
    return Converter(lambda natural: size or tuple(map(round, natural)), Surface().canvas).convert(
        picture, **more
    )


@pytest.mark.parametrize("drawn", [None, (333, 187), (40, 22)])
@pytest.mark.parametrize(
    ("size", "weights", "more"),
    [
        (HD, BT709, {}),
        (SD, BT601, {}),
        ((321, 181), BT601, {}),
        (SD, BT709, {"colorspace": 1}),
        (HD, BT601, {"colorspace": 6}),
        (HD, BT709, {"full": True, "color_range": 2}),
        (SD, BT601, {"full": True, "form": "yuvj422p"}),
        (HD, BT709, {"form": "yuv444p"}),
        (HD, BT709, {"form": "yuv420p10le"}),
        (HD, BT709, {"form": "yuv420p10le", "full": True, "color_range": 2}),
        *((HD, BT709, {"colorspace": n, "color_trc": n, "color_primaries": n}) for n in (0, 3, 8, 14, 200)),
    ],
)
def test_colours_follow_the_tags_or_else_the_size(size, weights, more, drawn):
    frame = convert(picture(size, weights, **more), drawn)
    assert (frame.width, frame.height, frame.natural_size) == (*(drawn or size), size)
    assert np.abs(quarters(frame) - COLOURS).max() <= 4


def pq(light):
    power = (light * 203 / 10000) ** 0.1593017578125
    return ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375


def hlg(light):
    scene = light * 0.203 * (light * 0.203 @ [0.2627, 0.678, 0.0593])[:, None] ** (-0.2 / 1.2)
    return np.where(
        scene <= 1 / 12, np.sqrt(3 * scene), 0.17883277 * np.log(abs(12 * scene - 0.28466892)) + 0.55991073
    )


@pytest.mark.parametrize(("transfer", "encode"), [(16, pq), (18, hlg), (14, lambda light: light ** (1 / 2.4))])
def test_hdr_and_wide_colours_are_brought_to_the_screen(transfer, encode):
    signal = encode((COLOURS / 255) ** 2.4 @ TO_BT2020.T)
    stored = picture(
        SD, BT2020, signal, form="yuv420p10le", colorspace=9, color_primaries=9, color_trc=transfer
    )
    sizes = [(333, 187), (333, 187), (700, 394)]
    converter = Converter(lambda _: sizes.pop(), Surface().canvas)
    while sizes:
        assert np.abs(quarters(converter.convert(stored)) - COLOURS).max() <= 16


def test_highlights_stay_apart():
    signal = pq(np.repeat([[0.5], [1], [2], [5]], 3, axis=1))
    greys = quarters(convert(picture(SD, BT2020, signal, form="yuv420p10le", color_trc=16)))[:, 1]
    assert greys[1] > 225
    assert (np.diff(greys) > 3).all()


def test_wide_pixels_are_widened_before_a_turn():
    frame = convert(picture(SD, BT601), aspect=2, orientation=Orientation(transposed=True, flip_x=True))
    assert (frame.width, frame.height) == frame.natural_size == (360, 1280)
    assert np.abs(quarters(frame) - COLOURS[[2, 0, 3, 1]]).max() <= 4


def test_a_huge_enlargement_is_left_to_the_surface():
    frame = convert(picture(SD, BT601), (16000, 9000))
    assert (frame.width, frame.height) == SD
