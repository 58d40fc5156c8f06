"""Slides that tell their number by their colour, and a speaker who presents them on X11 or Wayland."""

import contextlib

import desktop
from kit import command, eventually
from pdfmedia.testing import PdfBuilder, card_video, read_card
from talk import box_of, paint

BLACK, NOTES = (0, 0, 0), (255, 153, 0)
FULL_SCREEN, FLOATING = "/W 1", "/W 0 /F<</D[320 180]>>"
ALLOW = "--allow", "fullscreen", "--allow", "floating"
BARE, ON_CLIP = (100, 60), (640, 360)
"""Points on a monitor of 1280 by 720 that a slide fills."""


def colour(page):
    return 51, 51, 100 + 8 * page


def make_deck(*pages, notes=False):
    """A page for each item: None, more of the page's entries, or the `PdfBuilder.rendition` keywords of a clip.

    The clip starts with its page and repeats.
    """
    pdf = PdfBuilder()
    clip = pdf.embed(card_video()) if any(isinstance(each, dict) for each in pages) else None
    for number, page in enumerate(pages, 1):
        content = paint(colour(number), 0, 0, 640, 360) + paint(NOTES, 640, 0, 1280, 360)
        pdf.page(
            content, f"/MediaBox[0 0 {1280 if notes else 640} 360] {page if isinstance(page, str) else ''}"
        )
        if isinstance(page, dict):
            pdf.screen(pdf.rendition(clip, play="/RC 0", **page), (160, 90, 480, 270), autostart=True)
    return pdf


class X11:
    """The studio, with the methods of `Laptop` that a talk needs."""

    def __init__(self, studio):
        self.launched, self._studio = desktop.launched, studio

    def screenshot(self, output=None):
        return self._studio.screenshot()

    def key(self, *keys):
        desktop.xdotool("key", *keys)

    def click(self, x, y):
        desktop.xdotool("mousemove", x, y, "click", 1)

    def titles(self):
        found = desktop.xdotool("search", "--onlyvisible", "--class", "pdfmedia").split()
        return [desktop.xdotool("getwindowname", each) for each in found]

    def focused(self):
        return desktop.xdotool("getactivewindow", "getwindowname")


class Speaker:
    """Somebody at a `Laptop` or an `X11`, who waits for what the audience should see on `output`."""

    def __init__(self, desk, folder, output=1):
        self.desk, self.path, self.output = desk, folder / "talk.pdf", output
        self.key, self.click = desk.key, desk.click

    @contextlib.contextmanager
    def viewing(self, pdf, *options):
        with self.desk.launched(*command("view", pdf.save(self.path), *options)) as process:
            yield process

    def picture(self):
        return self.desk.screenshot(self.output)

    def titles(self):
        return self.desk.titles() if isinstance(self.desk, X11) else [w.title for w in self.desk.windows()]

    def await_focus(self, title):
        if isinstance(self.desk, X11):
            eventually(lambda: title in self.desk.focused())
        else:
            eventually(lambda: any(each.focused and title in each.title for each in self.desk.windows()))

    def see(self, page):
        """Wait until this page fills the monitor, or with None until all is black."""
        wanted = colour(page) if page else BLACK

        def look():
            picture = self.picture()
            corners = picture.getpixel((picture.width - 2, 1)), picture.getpixel((1, picture.height - 2))
            return corners == (wanted, wanted) and (page or read_card(picture) is None)

        eventually(look)

    def see_in_window(self, page):
        eventually(
            lambda: box_of(seen := self.picture(), colour(page)) and seen.getpixel((1, 1)) != colour(page)
        )

    def see_clip(self, wanted=lambda sight: True):
        return eventually(lambda: (sight := read_card(self.picture())) and wanted(sight) and sight)

    def see_clip_move(self):
        first = self.see_clip()
        return self.see_clip(lambda sight: sight.second != first.second)
