"""Debian's pympress, with working media in both windows. Run: examples/readers/run pympress FILE"""

from contextlib import ExitStack

from gi.repository import Gio
from pympress import __main__, document, extras

import pdfmedia
from pdfmedia import gtk, scene


def create_document(gui, uri):
    def annotations(page):  # Poppler crashes on some screen annotations, and pympress copies others to disk.
        kinds = {each.kind for each in media.media(page.get_index() + 1)}
        return [] if pdfmedia.MediaKind.RENDITION in kinds else own_annotations(page)

    created, host = own_create(gui, uri), gtk.GtkHost(gui.p_da_cur)
    opened.close()
    if path := uri and Gio.File.new_for_uri(uri).get_path():
        consents = dict.fromkeys(pdfmedia.Consent, "ask")
        policy = pdfmedia.Policy(scripts=True, buttons=True, keep_awake=True, ask=host.ask_consent, **consents)
        cover(gui, gui.c_da, media := opened.enter_context(pdfmedia.open(path, host=host, policy=policy)))
        cover(gui, gui.p_da_cur, media)
        document.Poppler.Page.get_annot_mapping = annotations
    return created


def cover(gui, area, media):
    def size():
        return area.get_allocated_width(), area.get_allocated_height()

    def slide():
        hidden = gui.blanked if area is gui.c_da else gui.preview_page != gui.current_page
        half, (width, height) = gui.notes_mode.complement(), size()
        whole = pdfmedia.Rect(*half.to_screen(0, 0), *half.scale().to_screen(1, 1))
        to_pixels = scene.Transform(a=width, d=height).then(scene.Transform(*gui.zoom.get_matrix(*size())))
        return {} if hidden else {gui.current_page + 1: to_pixels.bounds(whole)}

    options = scene.SceneOptions(media_only=True, presenting=True, controller=area is gui.p_da_cur)
    overlay = gtk.ViewportOverlay(area, media, slide, current=lambda: gui.current_page + 1, options=options)
    overlay.connect("action", lambda _, action: action.page and gui.goto_page(action.page - 1))
    overlay.connect_after("draw", lambda _, context: gui.laser.render_pointer(context, *size()))
    overlay.takes_input = lambda: not (gui.zoom.zoom_selecting or gui.scribbler.scribbling_mode)
    opened.callback(overlay.close)


own_create, own_annotations = document.Document.create, document.Poppler.Page.get_annot_mapping
document.Document.create, extras.Media.replace_media_overlays = create_document, lambda *_: None
with ExitStack() as opened:
    __main__.main()
