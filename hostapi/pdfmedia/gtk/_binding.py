"""GTK 3 or 4. They cannot share a process, so the one that the host has loaded or required comes first."""

from contextlib import ExitStack
from typing import Any

from ..plugin import extra_cure, system_cure

__all__ = ["GTK4", "GLib", "GObject", "Gdk", "Gtk", "Pango", "PangoCairo", "cairo", "connect"]

try:
    import cairo
    import gi

    gi.require_foreign("cairo")
    _loaded = gi.Repository.get_default()
    if "Gtk" in _loaded.get_loaded_namespaces():
        _version = _loaded.get_version("Gtk")
    else:
        _version = gi.get_required_version("Gtk") or max(_loaded.enumerate_versions("Gtk"), default="")
    if _version not in ("3.0", "4.0"):
        raise ValueError("Neither GTK 3 nor GTK 4 can be loaded")
    gi.require_versions({"Gtk": _version, "Gdk": _version, "Pango": "1.0", "PangoCairo": "1.0"})
    from gi.repository import Gdk, GLib, GObject, Gtk, Pango, PangoCairo
except (ImportError, ValueError) as error:
    _cure = system_cure("them", apt="python3-gi-cairo gir1.2-gtk-4.0", brew="pygobject3 gtk4")
    raise ModuleNotFoundError(
        f"pdfmedia.gtk needs PyGObject, Pycairo and GTK 3 or 4. {error}. {_cure.rstrip('.')}. "
        "A virtual environment sees them only if that system's Python made it with --system-site-packages. "
        f"They can also be built, where GTK's headers are installed. {extra_cure('gtk')}",
        name="gi",
    ) from error

GTK4: bool = _version == "4.0"


def connect(undo: ExitStack, source: GObject.Object, signal: str, handler: Any, *, after: bool = False) -> None:
    """Connect a handler until `undo` is closed. A widget that is destroyed drops its handlers sooner."""
    number = (source.connect_after if after else source.connect)(signal, handler)
    undo.callback(lambda: source.handler_is_connected(number) and source.disconnect(number))
