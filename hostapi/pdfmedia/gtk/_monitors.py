"""GTK's monitors, and where they lie in the desktop's physical pixels."""

from .. import Host, Monitor, Rect
from ..scene import MonitorLayout
from ._binding import Gdk, Gtk
from ._rects import from_gdk, moved
from ._toolkit import toolkit


class GdkMonitors:
    """The monitors as they are now. Keep it for one call only, since a monitor can be unplugged."""

    def __init__(self, host: Host) -> None:
        self._display, self.all = Gdk.Display.get_default(), toolkit.monitors()
        self._on_wayland = "Wayland" in self._display.__gtype__.name
        self._screens = [(from_gdk(each.get_geometry()), each.get_scale_factor()) for each in self.all]
        rounded = self._on_wayland and any(scale > 1 for _, scale in self._screens)
        self.layout = MonitorLayout(self._screens, host.plugins.monitors() if rounded else ())

    def monitors(self) -> list[Monitor]:
        # On GTK 4, only X11 has a primary monitor.
        primary, found = getattr(self._display, "get_primary_monitor", lambda: None)(), []
        for monitor, rect in zip(self.all, self.layout.rects, strict=True):
            x, y, width, height = map(round, rect)
            is_primary = monitor is (primary or self.all[0])
            found.append(Monitor(x, y, width, height, toolkit.colour_depth(), is_primary))
        return found

    def place_of(self, widget: Gtk.Widget) -> Rect | None:
        """Wayland tells only which monitor a window is on, so there the window is taken to be in its corner."""
        if (monitor := toolkit.monitor_of(widget)) not in self.all:
            return None
        index = self.all.index(monitor)
        if (rect := toolkit.on_desktop(widget)) is None:
            return self.layout.rects[index]
        return self.layout.physical(moved(rect, self._screens[index][0]) if self._on_wayland else rect, index)
