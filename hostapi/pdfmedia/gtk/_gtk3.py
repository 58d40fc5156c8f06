"""What is done one way on GTK 3 and another on GTK 4."""

from collections.abc import Callable
from contextlib import ExitStack

from .. import Ability, Rect
from ._binding import Gdk, Gtk, cairo, connect
from ._input import PIXELS_A_NOTCH, Input
from ._painting import Piece
from ._rects import from_gdk, moved, whole_pixels

LACKS: frozenset[Ability] = frozenset()

_Type, _Mask, _Way = Gdk.EventType, Gdk.EventMask, Gdk.ScrollDirection
_NOTCHES = {_Way.UP: (0, -1), _Way.DOWN: (0, 1), _Way.LEFT: (-1, 0), _Way.RIGHT: (1, 0)}

# Widgets


class Layer(Gtk.Fixed):
    """A widget in a Gtk.Overlay that paints only what is exposed, and lets the pointer through."""

    def lay_on(self, overlay: Gtk.Overlay, undo: ExitStack) -> None:
        overlay.add_overlay(self)
        overlay.set_overlay_pass_through(self, True)
        undo.callback(self.destroy)
        self.show()

    def _pieces(self) -> list[Piece]:
        raise NotImplementedError

    def do_draw(self, context: cairo.Context) -> bool:
        left, top, right, bottom = context.clip_extents()
        for piece in self._pieces():
            piece.paint(context, Rect(left, top, right - left, bottom - top))
        return False

    def repaint(self, region: Rect) -> None:
        self.queue_draw_area(*whole_pixels(region))

    def add_control(self, control: Gtk.Widget) -> None:
        control.connect_after("realize", self._let_pointer_through)
        self.put(control, 0, 0)
        control.show()

    def _let_pointer_through(self, control: Gtk.Widget) -> None:
        """Only a button tells which window takes its events. The few sliders' are among all the others."""
        is_button = isinstance(control, Gtk.Button)
        for window in [control.get_event_window()] if is_button else self.get_window().get_children():
            window.set_pass_through(True)


def add_style(css: bytes) -> None:
    provider = Gtk.CssProvider()
    provider.load_from_data(css)
    Gtk.StyleContext.add_provider_for_screen(
        Gdk.Screen.get_default(), provider, Gtk.STYLE_PROVIDER_PRIORITY_APPLICATION
    )


def describe(widget: Gtk.Widget, name: str, description: str) -> None:
    widget.get_accessible().set_name(name)
    widget.get_accessible().set_description(description)


def bounds(widget: Gtk.Widget, seen_from: Gtk.Widget) -> Rect:
    x, y = widget.translate_coordinates(seen_from, 0, 0) or (0, 0)
    return Rect(x, y, widget.get_allocated_width(), widget.get_allocated_height())


# Input


def listen_to_pointer(widget: Gtk.Widget, to: Input, undo: ExitStack) -> None:
    """The signal `event` comes before those to which a reader connects."""
    listener = widget if widget.get_has_window() else _in_event_box(widget, undo)
    listener.add_events(_Mask.POINTER_MOTION_MASK | _Mask.LEAVE_NOTIFY_MASK | _Mask.SCROLL_MASK)
    listener.add_events(_Mask.BUTTON_PRESS_MASK | _Mask.BUTTON_RELEASE_MASK)
    if widget.get_ancestor(Gtk.ScrolledWindow):
        listener.add_events(_Mask.SMOOTH_SCROLL_MASK)
    pointer = _Pointer(widget, to)
    connect(undo, listener, "event", pointer.before)
    connect(undo, listener, "event-after", pointer.after)
    undo.callback(pointer.restore_cursor)


class _Pointer:
    def __init__(self, widget: Gtk.Widget, to: Input) -> None:
        self._widget, self._to, self._holding = widget, to, False
        self._hand = Gdk.Cursor.new_from_name(widget.get_display(), "pointer")
        self._replaced: tuple[Gdk.Window, Gdk.Cursor | None] | None = None

    def before(self, _: Gtk.Widget, event: Gdk.Event) -> bool:
        if event.type in (_Type.MOTION_NOTIFY, _Type.LEAVE_NOTIFY):
            self.restore_cursor()
            if event.type == _Type.LEAVE_NOTIFY:
                self._to.left()
        elif event.type == _Type.SCROLL:
            wheel = event.scroll
            across, down = _NOTCHES.get(wheel.direction) or (wheel.delta_x, wheel.delta_y)
            steps = across * PIXELS_A_NOTCH, down * PIXELS_A_NOTCH
            return self._to.scrolled(*self._where(event), *steps, wheel.state)
        elif event.get_button() == (True, Gdk.BUTTON_PRIMARY):
            if event.type == _Type.BUTTON_RELEASE:
                return self._to.released(*self._where(event))
            if event.type == _Type.BUTTON_PRESS:  # A double click's extra event goes where its press went.
                self._holding = self._to.pressed(*self._where(event), event.button.state)
            return self._holding
        return False

    def after(self, _: Gtk.Widget, event: Gdk.Event) -> None:
        """The reader has chosen its cursor by now."""
        if event.type == _Type.MOTION_NOTIFY and self._to.moved(*self._where(event)):
            self.restore_cursor()
            self._replaced = event.get_window(), event.get_window().get_cursor()
            event.get_window().set_cursor(self._hand)

    def restore_cursor(self) -> None:
        if self._replaced:
            (window, cursor), self._replaced = self._replaced, None
            window.set_cursor(cursor)

    def _where(self, event: Gdk.Event) -> tuple[float, float]:
        top, window, (x, y) = self._widget.get_toplevel(), event.get_window(), event.get_coords()[-2:]
        while window and window != top.get_window():
            (x, y), window = window.coords_to_parent(x, y), window.get_effective_parent()
        corner = bounds(self._widget, top)
        return x - corner.x, y - corner.y


def _in_event_box(widget: Gtk.Widget, undo: ExitStack) -> Gtk.EventBox:
    """A widget with no window of its own, such as a Gtk.Image, is given no events."""
    overlay, box = widget.get_parent(), Gtk.EventBox(visible_window=False, visible=True)

    def take_out() -> None:
        if widget.get_parent() is box:
            box.remove(widget)
            box.destroy()
            overlay.add(widget)

    overlay.remove(widget)
    box.add(widget)
    overlay.add(box)
    undo.callback(take_out)
    return box


def listen_to_keys(window: Gtk.Window, to: Input, undo: ExitStack) -> None:
    def on_event(_: Gtk.Window, event: Gdk.Event) -> bool:
        return event.type == _Type.KEY_PRESS and to.key_pressed(event.key.keyval, event.key.state)

    connect(undo, window, "event", on_event)


# Monitors and windows


def monitors() -> list[Gdk.Monitor]:
    display = Gdk.Display.get_default()
    return [display.get_monitor(index) for index in range(display.get_n_monitors())]


def colour_depth() -> int:
    return int(Gdk.Screen.get_default().get_system_visual().get_depth())


def monitor_of(widget: Gtk.Widget) -> Gdk.Monitor | None:
    window = widget.get_realized() and widget.get_toplevel().get_window()
    return widget.get_display().get_monitor_at_window(window) if window else None


def on_desktop(widget: Gtk.Widget) -> Rect | None:
    """In logical pixels, and with its frame if it is a window."""
    top = widget.get_toplevel()
    if not (widget.get_realized() and top.get_window()):
        return None
    if widget is top:
        return from_gdk(top.get_window().get_frame_extents())
    x, y = top.get_window().get_origin()[-2:]
    return moved(bounds(widget, top), Rect(x, y, 0, 0))


def prepare(window: Gtk.Window, content: Gtk.Widget, closed: Callable[[], object], translucent: bool) -> None:
    """Fill a new window. `closed` is called in place of closing it."""
    window.add(content)
    content.show_all()
    window.connect("delete-event", lambda *_: closed() or True)
    if translucent and (visual := window.get_screen().get_rgba_visual()):
        window.set_visual(visual)


def follow_frame(window: Gtk.Window, changed: Callable[[tuple[int, int, int, int]], None]) -> None:
    """Tell of the left, top, right and bottom that the window manager adds, in physical pixels."""

    def measure(*_: object) -> None:
        if (outer := on_desktop(window)) and (inner := on_desktop(window.get_child())):
            sides = inner.x - outer.x, inner.y - outer.y, outer.right - inner.right, outer.bottom - inner.bottom
            left, top, right, bottom = (max(round(side * window.get_scale_factor()), 0) for side in sides)
            changed((left, top, right, bottom))

    window.connect("map-event", measure)


def set_geometry(window: Gtk.Window, rect: Rect, *, positioned: bool, keep_aspect: bool) -> None:
    if not window.get_resizable():
        window.get_child().set_size_request(rect.width, rect.height)
    window.resize(rect.width, rect.height)
    if positioned:
        window.move(rect.x, rect.y)
    if keep_aspect:
        hints = Gdk.Geometry()
        hints.min_aspect = hints.max_aspect = rect.width / rect.height
        window.set_geometry_hints(None, hints, Gdk.WindowHints.ASPECT)


def fill_monitor(window: Gtk.Window, monitor: Gdk.Monitor) -> None:
    window.fullscreen_on_monitor(window.get_screen(), monitors().index(monitor))
