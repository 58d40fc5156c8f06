"""Asserts what Cairo makes of each kind of item. Argument: gtk3|gtk4."""

import ctypes
import importlib
import sys

import cairo
import gi
import numpy as np

from pdfmedia import Frame, Rect
from pdfmedia.scene import Fill, Picture, Region, Text, Transform

gi.require_version("Gtk", sys.argv[1][-1] + ".0")
painting = importlib.import_module("pdfmedia.gtk._painting")
WHOLE, ONE = Rect(0, 0, 100, 100), Rect(0, 0, 1, 1)


def painted(*items, clip=WHOLE):
    """Rows of blue, green, red and premultiplied alpha, on a surface that was clear."""
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, 100, 100)
    font = painting.Pango.FontDescription.from_string("Sans")
    painting.Painter().paint(cairo.Context(surface), [Region((clip,)), *items], font)
    return np.frombuffer(surface.get_data(), np.uint8).reshape(100, 100, 4)


def stretched(frame):
    return Picture(frame, ONE, Transform.fitting(ONE, WHOLE))


for stride in 4, 5:
    opaque = Frame(bytes([10, 20, 30, 0, 0]), 1, 1, stride, (1, 1))
    assert (painted(stretched(opaque)) == (10, 20, 30, 255)).all()
    assert tuple(painted(Picture(opaque, ONE, Transform()))[0, 0]) == (10, 20, 30, 255)

translucent = Frame(bytes([200, 100, 0, 128]), 1, 1, 4, (1, 1), opaque=False)
assert (painted(stretched(translucent)) == (100, 50, 0, 128)).all()

data = bytearray(400)
shared = painting.to_surface(Frame(memoryview(data).toreadonly(), 10, 10, 40, (10, 10))).get_data()
assert len({ctypes.addressof(ctypes.c_char.from_buffer(each)) for each in (data, shared)}) == 1

square = ((0, 0), (100, 0), (100, 100), (0, 100))
alpha = painted(Fill((square, square), (0, 0, 0, 0.2)), clip=Rect(0, 0, 50, 100))[..., 3]
assert (alpha[:, :50] == 51).all() and not alpha[:, 50:].any()


def ink(text, align):
    rows, columns = painted(Text(text, WHOLE, Transform(), 12, (0, 0, 0, 1), align))[..., 3].nonzero()
    return columns.min(), rows.min(), columns.max(), rows.max()


assert ink("<b></b>", "centre")[2] > 65
assert ink("Hi", "left")[2] < 20 and ink("Hi", "bottom")[1] > 80 and 40 < ink("Hi", "centre")[1] < 50
assert ink("one two three four five six seven", "centre")[1] < 40
