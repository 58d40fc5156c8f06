"""Invisible widgets that stand for a scene's controls, for Tab and for screen readers."""

import functools
from collections.abc import Callable, Hashable, Sequence

from .. import Rect
from ..scene import Control
from ._binding import Gtk
from ._toolkit import toolkit

_STYLE = b"""
#pdfmedia-control, #pdfmedia-control * { min-width: 0; min-height: 0; margin: 0; padding: 0; border: none; }
#pdfmedia-translucent { background: none; }
"""


@functools.cache
def load_style() -> None:
    toolkit.add_style(_STYLE)


class _Proxy:
    def __init__(self, layer: toolkit.Layer, control: Control, tabbed: bool) -> None:
        self._layer, self._control, self._focused = layer, control, False
        self._words: tuple[str, str] | None = None
        self._rect: Rect | None = None
        if control.value is None:
            self.widget = Gtk.Button()
            self.widget.connect("clicked", lambda _: self._control.activate())
        else:
            self.widget = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, 0, 100, 1)
            self.widget.set_draw_value(False)
            self.widget.connect("value-changed", self._on_value)
        self.widget.set_name("pdfmedia-control")
        self.widget.set_can_focus(tabbed)
        self.widget.connect("notify::has-focus", self._on_focus)
        layer.add_control(self.widget)

    def show(self, control: Control, rect: Rect) -> None:
        self._control = control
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
        if round(slider.get_value()) != round(100 * (self._control.value or 0)):
            self._control.set_value(slider.get_value() / 100)

    def _on_focus(self, widget: Gtk.Widget, _: object) -> None:
        """A window that goes to the background keeps its focus."""
        if (focused := widget.has_focus() or widget.is_focus()) != self._focused:
            self._focused = focused
            self._control.set_focus(focused)


class ControlWidgets:
    """Children of `layer`, which paints them and takes their keys."""

    def __init__(self, layer: toolkit.Layer, *, tabbed: bool) -> None:
        load_style()
        self._layer, self._tabbed = layer, tabbed
        self._proxies: dict[Hashable, _Proxy] = {}

    def show(self, controls: Sequence[Control], place: Callable[[Rect], Rect]) -> None:
        before = self._proxies
        self._proxies = now = {
            each.key: before.get(each.key) or _Proxy(self._layer, each, self._tabbed) for each in controls
        }
        for control in controls:
            now[control.key].show(control, place(control.rect))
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
