"""Invisible widgets that stand for a scene's controls, for Tab and for screen readers."""

import functools
from collections.abc import Hashable, Sequence

from .. import Rect
from ..scene import Control
from ._binding import Gtk
from ._rects import in_layer
from ._toolkit import toolkit

_STYLE = b"""
#pdfmedia-control, #pdfmedia-control * { min-width: 0; min-height: 0; margin: 0; padding: 0; border: none; }
#pdfmedia-translucent { background: none; }
"""


@functools.cache
def load_style() -> None:
    toolkit.add_style(_STYLE)


class _Proxy:
    """The button or slider that stands for one control."""

    def __init__(self, layer: toolkit.Layer, control: Control, tabbed: bool) -> None:
        self._layer, self.control, self._focused = layer, control, False
        self._words: tuple[str, str] | None = None
        self._rect: Rect | None = None
        if control.value is None:
            self.widget = Gtk.Button()
            self.widget.connect("clicked", lambda _: self.control.activate())
        else:
            self.widget = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, 0, 100, 1)
            self.widget.set_draw_value(False)
            self.widget.connect("value-changed", self._on_value)
        self.widget.set_name("pdfmedia-control")
        self.widget.set_can_focus(tabbed)
        self.widget.connect("notify::has-focus", self._on_focus)
        layer.add_control(self.widget)

    def show(self, control: Control, rect: Rect) -> None:
        self.control = control
        if (control.name, control.description) != self._words:
            self._words = control.name, control.description
            toolkit.describe(self.widget, *self._words)
        if rect != self._rect:
            self._rect = rect
            self._layer.move(self.widget, rect.x, rect.y)
            self.widget.set_size_request(rect.width, rect.height)
        if control.value is not None:
            self.widget.set_value(round(100 * control.value))

    def remove(self) -> None:
        if self.widget.is_focus():  # Left to itself, GTK would pass the focus to another annotation.
            self.widget.get_ancestor(Gtk.Window).set_focus(None)
        if self.widget.get_parent():
            self._layer.remove(self.widget)

    def _on_value(self, slider: Gtk.Scale) -> None:
        if round(slider.get_value()) != round(100 * (self.control.value or 0)):
            self.control.set_value(slider.get_value() / 100)

    def _on_focus(self, widget: Gtk.Widget, _: object) -> None:
        """A window that goes to the background keeps its focus."""
        if (focused := widget.has_focus() or widget.is_focus()) != self._focused:
            self._focused = focused
            self.control.set_focus(focused)


class ControlWidgets:
    """An invisible child of `layer` for each control. The layer paints them and takes their keys."""

    def __init__(self, layer: toolkit.Layer, *, tabbed: bool) -> None:
        load_style()
        self._layer, self._tabbed = layer, tabbed
        self._proxies: dict[Hashable, _Proxy] = {}
        self._placing: tuple[Rect, Rect] | None = None

    def show(self, controls: Sequence[Control], offset: Rect, visible: Rect) -> None:
        """`offset` is where the scene lies in the layer, and `visible` is the part of it in view."""
        before, has_moved, self._placing = self._proxies, self._placing != (offset, visible), (offset, visible)
        self._proxies = now = {
            each.key: before.get(each.key) or _Proxy(self._layer, each, self._tabbed) for each in controls
        }
        for control in controls:
            proxy = now[control.key]
            if has_moved or proxy.control is not control or control.key not in before:
                proxy.show(control, in_layer(control.rect, offset, visible))
        for key in before.keys() - now.keys():
            before[key].remove()

    def move_focus(self, direction: Gtk.DirectionType) -> bool:
        """Tab follows the scene's order, and the arrows stay the reader's. False passes the focus on."""
        if not self._tabbed or direction not in (Gtk.DirectionType.TAB_FORWARD, Gtk.DirectionType.TAB_BACKWARD):
            return False
        widgets = [proxy.widget for proxy in self._proxies.values()]
        if direction == Gtk.DirectionType.TAB_BACKWARD:
            widgets.reverse()
        after = next((index + 1 for index, widget in enumerate(widgets) if widget.is_focus()), 0)
        if after < len(widgets):
            widgets[after].grab_focus()
        return after < len(widgets)
