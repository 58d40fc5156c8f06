"""A host on GTK. Arguments: gtk3|gtk4 FILE page|one|scrolling|detached."""

import importlib
import sys

import gi
import remote

from pdfmedia import Rect

GTK4, MODE = sys.argv[1] == "gtk4", sys.argv[3]
gi.require_versions(dict.fromkeys(("Gtk", "GdkX11"), "4.0" if GTK4 else "3.0"))
Gtk, _ = (importlib.import_module(f"gi.repository.{name}") for name in ("Gtk", "GdkX11"))
gtk = importlib.import_module("pdfmedia.gtk")


def draw(_, context, *size):
    for index, surface in enumerate(surfaces):
        context.set_source_surface(surface, 0, index * height)
        context.paint()


def show(*numbers):
    surfaces[:] = [gtk.to_surface(document.render_page(number)) for number in numbers]
    area.set_size_request(width, height * len(numbers))
    area.queue_draw()


def turn_to(number):
    show(number)
    overlay.set_page(number)
    document.view(number)


def cover():
    numbers = range(1, len(surfaces) + 1)
    pages = {number: Rect(0, (number - 1) * height, width, height) for number in numbers}
    return gtk.ViewportOverlay(area, document, lambda: pages)


def listen(overlay):
    return overlay.connect("action", lambda _, action: remote.actions.append((action.target, action.by_user)))


def set_scale(scale):
    display = area.get_display()
    (display.set_surface_scale if GTK4 else display.set_window_scale)(scale)


# On GTK 3, a box has no window of its own, and so no events.
area, surfaces = Gtk.Box() if MODE == "page" and not GTK4 else Gtk.DrawingArea(), []
area.props.margin_start = area.props.margin_top = 20
content = holder = Gtk.Overlay(child=area)
if MODE == "scrolling":
    content = scroller = Gtk.ScrolledWindow(width_request=760, height_request=480)
    scroller.set_child(holder) if GTK4 else scroller.add(holder)
window = Gtk.Window(title="Test host", child=content)
if GTK4:
    area.set_draw_func(draw)
    window.add_controller(gesture := Gtk.GestureClick())
    gesture.connect("pressed", lambda *details: remote.clicks.append(details))
else:
    area.connect("draw", draw)
    window.connect("button-press-event", lambda *details: remote.clicks.append(details) or True)
    content.show_all()

document = remote.open_document(host := gtk.GtkHost(None if MODE == "detached" else area))
width, height = map(round, document.page_size(1))
if MODE == "page":
    overlay = gtk.MediaOverlay(area, document)
    overlay.connect("action", lambda _, action: action.page and turn_to(action.page))
    turn_to(1)
elif MODE == "one":
    show(1)
elif MODE == "scrolling":
    show(1, 2, 3)
    overlay = cover()
if MODE != "detached":
    window.present()
remote.serve(host, globals())
