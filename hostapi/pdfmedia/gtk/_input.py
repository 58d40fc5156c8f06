"""Which of a widget's input goes to its scene. Each method returns whether the scene used it."""

from ..scene import SceneOptions, View
from ._binding import Gdk, Gtk

PIXELS_A_NOTCH = 60
_SHIFT = Gdk.ModifierType.SHIFT_MASK


class Input:
    """`widget` has the pointer, and `layer` lies over it."""

    def __init__(self, view: View, widget: Gtk.Widget, layer: Gtk.Widget, options: SceneOptions) -> None:
        self._view, self._widget, self._layer, self._options = view, widget, layer, options
        self._focus_at_click: Gtk.Widget | None = None

    def moved(self, x: float, y: float) -> bool:
        """The reader sees all motion too, so this only says whether to show a hand."""
        if not self._layer.takes_input():
            self.left()
            return False
        self._view.pointer_moved(x, y)
        return self._view.clickable

    def left(self) -> None:
        self._view.pointer_left()

    def pressed(self, x: float, y: float, state: Gdk.ModifierType) -> bool:
        self._focus_at_click = self._window.get_focus()
        return self._is_plain(state & ~_SHIFT) and self._view.pointer_pressed(x, y, shift=bool(state & _SHIFT))

    def released(self, x: float, y: float) -> bool:
        return self._view.pointer_released(x, y)

    def scrolled(self, x: float, y: float, across: float, down: float, state: Gdk.ModifierType) -> bool:
        return self._is_plain(state) and self._view.scrolled(x, y, across, down)

    def key_pressed(self, keyval: int, state: Gdk.ModifierType) -> bool:
        """It comes ahead of the reader's shortcuts, unless the reader is presenting."""
        name, application = Gdk.keyval_name(keyval), self._window.get_application()
        if not (name and self._is_plain(state) and self._has_keys()) or not self._view.key_command(name):
            return False
        if self._options.presenting and application and application.get_actions_for_accel(name):
            return False
        return self._view.key_pressed(name)

    @property
    def _window(self) -> Gtk.Window:
        return self._widget.get_ancestor(Gtk.Window)

    def _is_plain(self, state: Gdk.ModifierType) -> bool:
        return bool(self._layer.takes_input()) and not state & Gtk.accelerator_get_default_mod_mask()

    def _has_keys(self) -> bool:
        """A click on a page need not move the focus, so the keys are ours until something else moves it."""
        focus = self._window.get_focus()
        if isinstance(focus, Gtk.Editable | Gtk.TextView) and focus.get_mapped():
            return False
        near = focus in (None, self._widget, self._focus_at_click)
        return bool(near or focus.is_ancestor(self._layer) or self._widget.is_ancestor(focus))
