"""A talk in plain colours, and ways to find them on the studio's screen."""

import numpy as np

from desktop import xdotool
from kit import eventually
from pdfmedia import Rect
from pdfmedia.testing import PdfBuilder, Studio, card_video, read_card

POSTER, BORDER, SECOND_BORDER = (255, 0, 255), (102, 0, 102), (51, 102, 153)
NEXT_PAGE, SWITCH, LAYER = (0, 255, 255), (153, 102, 51), (255, 153, 0)
CLIP = (200, 80, 520, 260)
SCREEN = (0, 0, 1280, 720)


def paint(colour, left, bottom, right, top):
    return "{} {} {} rg ".format(*(part / 255 for part in colour)) + (
        f"{left} {bottom} {right - left} {top - bottom} re f "
    )


def make_talk(width=720):
    """A clip with a poster, and a layer with its switch; then a clip that starts by itself; then no media.

    The reader itself draws a border 10 points wide around each clip.
    """
    pdf = PdfBuilder()
    clip, group = pdf.embed(card_video()), pdf.add("<</Type/OCG /Name(Square)>>")
    pdf.catalog = f"/OCProperties<</OCGs[{group}] /D<</OFF[{group}]>>>>"
    page = f"/MediaBox[0 0 {width} 405] /Resources<</Properties<</Square {group}>>>>"
    border, button, switch = (190, 70, 530, 270), (560, 180, 660, 260), (560, 80, 660, 160)
    square = f"/OC /Square BDC {paint(LAYER, 60, 120, 160, 220)} EMC"
    pdf.page(paint(BORDER, *border) + paint(NEXT_PAGE, *button) + paint(SWITCH, *switch) + square, page)
    poster = pdf.stream(paint(POSTER, 0, 0, 1, 1).encode(), "/Subtype/Form /BBox[0 0 1 1]")
    pdf.screen(pdf.rendition(clip, play="/RC 0"), CLIP, entries=f"/AP<</N {poster}>>")
    pdf.annotation("/Subtype/Link /Border[0 0 0] /A<</S/Named /N/NextPage>>", button)
    pdf.annotation(f"/Subtype/Link /Border[0 0 0] /A<</S/SetOCGState /State[/Toggle {group}]>>", switch)
    pdf.page(paint(SECOND_BORDER, *border), page)
    pdf.screen(pdf.rendition(clip, begin=2, end=3, play="/RC 0"), CLIP, autostart=True)
    pdf.page("", page)
    return pdf


def box_of(picture, colour):
    """The rectangle around what has this colour, or None."""
    pixels = np.asarray(picture)
    found = (pixels[..., 0] == colour[0]) & (pixels[..., 1] == colour[1]) & (pixels[..., 2] == colour[2])
    rows, columns = (np.flatnonzero(found.sum(axis=axis) > 4) for axis in (1, 0))
    if not (rows.size and columns.size):
        return None
    return Rect(*map(int, (columns[0], rows[0], columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1)))


class _XPointer:
    @staticmethod
    def point(x, y):
        xdotool("mousemove", x, y)

    @staticmethod
    def click():
        xdotool("click", 1)


class Area:
    """A part of the screen that shows one view of the talk. Rectangles count from its top left."""

    def __init__(self, studio, corners=SCREEN):
        self._studio, self._corners = studio, corners
        self._hand = _XPointer if isinstance(studio, Studio) else studio

    def picture(self):
        return self._studio.screenshot().crop(self._corners)

    def find(self, colour):
        return eventually(lambda: box_of(self.picture(), colour))

    def lose(self, colour):
        eventually(lambda: box_of(self.picture(), colour) is None)

    def point_at(self, box, across=0.5, down=0.5):
        x, y = self._corners[0] + box.x + box.width * across, self._corners[1] + box.y + box.height * down
        self._hand.point(round(x), round(y))

    def click(self, colour):
        self.point_at(self.find(colour))
        self._hand.click()

    def see_clip(self, border=BORDER, wanted=lambda box, sight: True):
        """Wait until the card fills this border as wanted, and give the border's rectangle."""

        def look():
            picture = self.picture()
            if not ((box := box_of(picture, border)) and (sight := read_card(picture))):
                return None
            edge = box.width / 34
            inside = box.x + edge, box.y + edge, box.width - 2 * edge
            return np.allclose(sight.box[:3], inside, atol=6) and wanted(box, sight) and box

        return eventually(look)

    def lose_clip(self):
        eventually(lambda: read_card(self.picture()) is None)
