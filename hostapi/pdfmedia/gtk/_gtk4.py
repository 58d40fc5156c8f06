"""What is done one way on GTK 4 and another on GTK 3."""

from collections.abc import Callable
from contextlib import ExitStack

from .. import Ability, Rect
from ._binding import Gdk, Gtk
from ._input import PIXELS_A_NOTCH, Input
from ._painting import Piece

from gi.repository import Graphene  # isort: skip

LACKS = frozenset({Ability.WINDOW_CONTROLS})
"""GTK 4 cannot hold a window to a shape."""

# Widgets


class Layer(Gtk.Fixed):
    """A widget in a Gtk.Overlay that records each piece once, and lets the pointer through."""

    def __init__(self) -> None:
        super().__init__()
        self._recordings: dict[tuple[Piece, tuple[int, int]], Gdk.Paintable] = {}
        self._earlier = self._recordings
        """GTK keeps a recording until after the next, and Cairo copies a recorded surface that is freed."""

    def lay_on(self, overlay: Gtk.Overlay, undo: ExitStack) -> None:
        self.set_can_target(False)
        overlay.add_overlay(self)
        undo.callback(lambda: self.get_parent() and overlay.remove_overlay(self))

    def _pieces(self) -> list[Piece]:
        raise NotImplementedError

    def do_snapshot(self, snapshot: Gtk.Snapshot) -> None:
        """GTK asks for everything each time, and draws again only the recordings that are new."""
        self._earlier, size = self._recordings, (self.get_width(), self.get_height())
        keys = [(piece, size) for piece in self._pieces()]
        self._recordings = {key: self._earlier.get(key) or _record(*key) for key in keys}
        for recording in self._recordings.values():
            recording.snapshot(snapshot, *size)
        if not keys:
            self._earlier = {}

    def repaint(self, region: Rect) -> None:
        self.queue_draw()

    def add_control(self, control: Gtk.Widget) -> None:
        self.put(control, 0, 0)


def _record(piece: Piece, size: tuple[int, int]) -> Gdk.Paintable:
    snapshot = Gtk.Snapshot()
    piece.paint(snapshot.append_cairo(Graphene.Rect().init(*piece.area)), piece.area)
    return snapshot.to_paintable(Graphene.Size().init(*size))


def add_style(css: bytes) -> None:
    provider = Gtk.CssProvider()
    if hasattr(provider, "load_from_string"):
        provider.load_from_string(css.decode())
    else:
        provider.load_from_data(*((css,) if Gtk.get_minor_version() < 9 else (css.decode(), -1)))
    Gtk.StyleContext.add_provider_for_display(
        Gdk.Display.get_default(), provider, Gtk.STYLE_PROVIDER_PRIORITY_APPLICATION
    )


def describe(widget: Gtk.Widget, name: str, description: str) -> None:
    kinds = Gtk.AccessibleProperty
    widget.update_property([kinds.LABEL, kinds.DESCRIPTION], [name, description])


def bounds(widget: Gtk.Widget, seen_from: Gtk.Widget) -> Rect:
    corner = widget.compute_point(seen_from, Graphene.Point())[1]
    return Rect(corner.x, corner.y, widget.get_width(), widget.get_height())


# Input


def listen_to_pointer(widget: Gtk.Widget, to: Input, undo: ExitStack) -> None:
    pointer = _Pointer(widget, to)
    _capture(widget, Gtk.EventControllerMotion(), undo, motion=pointer.moved, leave=pointer.left)
    drag = Gtk.GestureDrag(button=Gdk.BUTTON_PRIMARY)
    _capture(
        widget, drag, undo, drag_begin=pointer.pressed, drag_update=pointer.dragged, drag_end=pointer.released
    )
    wheel = Gtk.EventControllerScroll(flags=Gtk.EventControllerScrollFlags.BOTH_AXES)
    _capture(widget, wheel, undo, scroll=pointer.scrolled)
    undo.callback(pointer.show_hand, False)


class _Pointer:
    def __init__(self, widget: Gtk.Widget, to: Input) -> None:
        self._widget, self._to = widget, to
        self._at = self._start = (-1.0, -1.0)
        self._hand, self._replaced = Gdk.Cursor.new_from_name("pointer"), None

    def moved(self, _: Gtk.EventController, x: float, y: float) -> None:
        # GTK repeats the last motion after each frame, which would keep a controller from giving way.
        if (x, y) != self._at:
            self._at = x, y
            self.show_hand(self._to.moved(x, y))

    def left(self, _: Gtk.EventController) -> None:
        self._at = (-1, -1)
        self._to.left()
        self.show_hand(False)

    def pressed(self, drag: Gtk.GestureDrag, x: float, y: float) -> None:
        self._start = x, y
        if self._to.pressed(x, y, drag.get_current_event_state()):
            drag.set_state(Gtk.EventSequenceState.CLAIMED)

    def dragged(self, drag: Gtk.GestureDrag, across: float, down: float) -> None:
        self.moved(drag, self._start[0] + across, self._start[1] + down)

    def released(self, _: Gtk.GestureDrag, across: float, down: float) -> None:
        self._to.released(self._start[0] + across, self._start[1] + down)

    def scrolled(self, wheel: Gtk.EventControllerScroll, across: float, down: float) -> bool:
        in_pixels = hasattr(wheel, "get_unit") and wheel.get_unit() == Gdk.ScrollUnit.SURFACE
        notch = 1 if in_pixels else PIXELS_A_NOTCH
        return self._to.scrolled(*self._at, across * notch, down * notch, wheel.get_current_event_state())

    def show_hand(self, shown: bool) -> None:
        cursor = self._widget.get_cursor()
        if shown and cursor is not self._hand:
            self._replaced = cursor
            self._widget.set_cursor(self._hand)
        elif not shown and cursor is self._hand:
            self._widget.set_cursor(self._replaced)


def listen_to_keys(window: Gtk.Window, to: Input, undo: ExitStack) -> None:
    def on_key(_: Gtk.EventController, keyval: int, code: int, state: Gdk.ModifierType) -> bool:
        return to.key_pressed(keyval, state)

    _capture(window, Gtk.EventControllerKey(), undo, key_pressed=on_key)


def _capture(
    widget: Gtk.Widget, controller: Gtk.EventController, undo: ExitStack, **handlers: Callable[..., object]
) -> None:
    """Ahead of the reader's own controllers."""
    controller.set_propagation_phase(Gtk.PropagationPhase.CAPTURE)
    for signal, handler in handlers.items():
        controller.connect(signal, handler)
    widget.add_controller(controller)
    undo.callback(lambda: controller.get_widget() and widget.remove_controller(controller))


# Monitors and windows


def monitors() -> list[Gdk.Monitor]:
    return list(Gdk.Display.get_default().get_monitors())


def colour_depth() -> int:
    """GTK 4 does not tell."""
    return 24


def monitor_of(widget: Gtk.Widget) -> Gdk.Monitor | None:
    surface = widget.get_native() and widget.get_native().get_surface()
    return widget.get_display().get_monitor_at_surface(surface) if surface else None


def on_desktop(widget: Gtk.Widget) -> Rect | None:
    """GTK 4 tells only which monitor a window is on."""
    return None


def prepare(window: Gtk.Window, content: Gtk.Widget, closed: Callable[[], object], translucent: bool) -> None:
    """Fill a new window. `closed` is called in place of closing it."""
    window.set_child(content)
    window.connect("close-request", lambda _: closed() or True)


def follow_frame(window: Gtk.Window, changed: Callable[[tuple[int, int, int, int]], None]) -> None:
    """The frame matters only to a window's position, which GTK 4 leaves to the window manager."""


def set_geometry(window: Gtk.Window, rect: Rect, *, positioned: bool, keep_aspect: bool) -> None:
    window.set_default_size(rect.width, rect.height)


def fill_monitor(window: Gtk.Window, monitor: Gdk.Monitor) -> None:
    window.fullscreen_on_monitor(monitor)
