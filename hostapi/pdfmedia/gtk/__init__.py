"""Media for a reader on GTK 3 or 4, through PyGObject and Cairo: a host, and overlays for its pages."""

from ._host import GtkHost
from ._overlays import MediaOverlay, ViewportOverlay
from ._painting import to_surface

__all__ = ["GtkHost", "MediaOverlay", "ViewportOverlay", "to_surface"]
