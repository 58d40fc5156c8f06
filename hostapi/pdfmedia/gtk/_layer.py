"""The widget that paints a scene over another widget, and gives it that widget's input."""

from collections.abc import Callable
from contextlib import ExitStack

from .. import Rect
from ..scene import ItemGroup, SceneOptions, View
from ._binding import Gdk, GLib, Gtk, connect
from ._controls import ControlWidgets
from ._input import Input
from ._painting import Piece
from ._rects import in_layer, moved, within
from ._toolkit import toolkit

_NOWHERE = Rect(0, 0, 0, 0)


class SceneLayer(toolkit.Layer):
    """A widget that paints a scene over `widget`, in that one's coordinates.

    `place` is given the visible part of `widget` and its pixel ratio.
    """

    takes_input: Callable[[], bool]
    """Set it to a function that is false while a tool of the reader, such as a pen, needs all input."""

    def __init__(
        self, view: View, widget: Gtk.Widget, options: SceneOptions, place: Callable[[Rect, float], None]
    ) -> None:
        overlay = widget.get_parent()
        if not isinstance(overlay, Gtk.Overlay) or overlay.get_child() is not widget:
            raise ValueError("Make the widget the child of a Gtk.Overlay first.")
        super().__init__()
        self._view, self._widget, self._tell_place = view, widget, place
        self._input = Input(view, widget, self, options)
        self._painted: dict[tuple[ItemGroup, Rect, Rect], Piece] = {}
        self._controls, self._controls_due = ControlWidgets(self, tabbed=not options.media_only), False
        self._offset = self._visible = _NOWHERE
        self.takes_input = lambda: True
        self._undo, self._while_mapped = ExitStack(), ExitStack()
        view.on_change, view.on_controls = self._on_change, self._on_controls
        self.lay_on(overlay, self._undo)
        toolkit.describe(self, "Media", "")
        toolkit.listen_to_pointer(widget, self._input, self._undo)
        widget.set_has_tooltip(True)
        connect(self._undo, widget, "query-tooltip", self._on_tooltip)
        connect(self._undo, widget, "destroy", lambda _: self.close())
        connect(self._undo, self, "map", self._on_map)
        connect(self._undo, self, "unmap", self._on_unmap)
        if self.get_mapped():
            self._on_map(self)

    def close(self) -> None:
        """Take it off the widget and let go of the document, whose clips play on."""
        self._while_mapped.close()
        self._view.close()
        self._controls.show((), _NOWHERE, _NOWHERE)
        self._painted = {}
        self._undo.close()

    def _on_map(self, _: Gtk.Widget) -> None:
        """Nothing tells of all that can move a page, so each frame asks, once it is laid out."""
        clock, undo = self.get_frame_clock(), self._while_mapped
        connect(undo, clock, "before-paint", lambda _: clock.request_phase(Gdk.FrameClockPhase.LAYOUT))
        connect(undo, clock, "layout", lambda _: self._place(), after=True)
        toolkit.listen_to_keys(self.get_ancestor(Gtk.Window), self._input, undo)
        self.queue_draw()

    def _on_unmap(self, _: Gtk.Widget) -> None:
        self._while_mapped.close()
        self._tell_place(_NOWHERE, 1)

    def _place(self) -> None:
        widget, before = self._widget, self._offset
        self._offset, self._visible = toolkit.bounds(widget, self), toolkit.bounds(widget, widget)
        if scroller := widget.get_ancestor(Gtk.ScrolledWindow):
            self._visible = within(self._visible, toolkit.bounds(scroller, widget))
        self._tell_place(self._visible, self.get_scale_factor())
        if self._offset != before:
            self.queue_draw()
            self._on_controls()

    def _on_change(self, region: Rect) -> None:
        self.repaint(moved(region, self._offset))

    def _pieces(self) -> list[Piece]:
        before, offset, font = self._painted, self._offset, self.get_pango_context().get_font_description()
        keys = [(group, offset, self._in_layer(group.bounds)) for group in self._view.groups()]
        self._painted = {key: before.get(key) or Piece(*key, font) for key in keys}
        return list(self._painted.values())

    def _in_layer(self, rect: Rect) -> Rect:
        return in_layer(rect, self._offset, self._visible)

    def _on_controls(self) -> None:
        """Widgets must not come and go in the middle of a frame."""
        if not self._controls_due:
            self._controls_due = True
            GLib.idle_add(self._show_controls, priority=GLib.PRIORITY_DEFAULT)

    def _show_controls(self) -> None:
        self._controls_due = False
        self._controls.show(self._view.controls(), self._offset, self._visible)

    def do_focus(self, direction: Gtk.DirectionType) -> bool:
        return self._controls.move_focus(direction)

    def _on_tooltip(self, _: Gtk.Widget, x: int, y: int, by_key: bool, tooltip: Gtk.Tooltip) -> bool:
        if self._view.tooltip:
            tooltip.set_text(self._view.tooltip)
        return bool(self._view.tooltip)
