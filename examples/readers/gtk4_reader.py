"""A reader on GTK 4 and Poppler that scrolls through all the pages. Run: examples/readers/run gtk4 FILE"""

import sys
from pathlib import Path

import gi

import pdfmedia
from pdfmedia.scene import SceneOptions

gi.require_versions({"Gtk": "4.0", "Gdk": "4.0", "Poppler": "0.18"})
from gi.repository import Gdk, Gtk, Poppler  # noqa: E402

from pdfmedia.gtk import GtkHost, ViewportOverlay  # noqa: E402

GAP = 8
ZOOM_KEYS = {Gdk.KEY_plus: 1.25, Gdk.KEY_minus: 0.8}


class Reader(Gtk.Window):
    """It knows nothing of media."""

    def __init__(self, path):
        self.column = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=GAP)
        self.scroller = Gtk.ScrolledWindow(child=Gtk.Overlay(child=self.column))
        super().__init__(title=path.name, child=self.scroller, default_width=1040, default_height=640)
        self.pdf, self.scale = Poppler.Document.new_from_file(path.as_uri()), 4 / 3
        for index in range(self.pdf.get_n_pages()):
            self.column.append(sheet := Gtk.DrawingArea(halign=Gtk.Align.START))
            sheet.set_draw_func(self.draw, self.pdf.get_page(index))
        self.add_controller(keys := Gtk.EventControllerKey())
        keys.connect("key-pressed", lambda _, key, *__: key in ZOOM_KEYS and self.zoom(ZOOM_KEYS[key]))
        self.zoom(1)

    def zoom(self, factor):
        self.scale = min(max(self.scale * factor, 0.25), 6)
        self.places, top = {}, 0
        for index, sheet in enumerate(self.column):
            width, height = (round(side * self.scale) for side in self.pdf.get_page(index).get_size())
            sheet.set_size_request(width, height)
            self.places[index + 1], top = pdfmedia.Rect(0, top, width, height), top + height + GAP

    def draw(self, sheet, context, width, height, page):
        context.set_source_rgb(1, 1, 1)
        context.paint()
        context.scale(self.scale, self.scale)
        page.render(context)

    def go_to(self, page):
        self.scroller.get_vadjustment().set_value(self.places[page].y)


reader = Reader(Path(sys.argv[1]).absolute())
host = GtkHost(reader.column)
policy = pdfmedia.Policy(
    scripts=True, buttons=True, keep_awake=True, ask=host.ask_consent, **dict.fromkeys(pdfmedia.Consent, "ask")
)
with pdfmedia.open(sys.argv[1], host=host, policy=policy) as document:
    overlay = ViewportOverlay(reader.column, document, lambda: reader.places, options=SceneOptions())
    overlay.connect("action", lambda _, action: action.page and reader.go_to(action.page))
    reader.present()
    host.run_until(lambda: not reader.get_visible())
