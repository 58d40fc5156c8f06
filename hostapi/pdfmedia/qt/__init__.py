"""Media for a Qt reader, on PySide6 or PyQt6: a host, and overlays for its pages."""

from ._host import QtHost
from ._overlays import MediaOverlay, ViewportOverlay
from ._painting import to_qimage

__all__ = ["MediaOverlay", "QtHost", "ViewportOverlay", "to_qimage"]
