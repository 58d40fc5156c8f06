"""Media for a Qt reader: a host, and an overlay for each page widget. It needs the `qt` extra."""

from ._host import QtHost
from ._overlay import MediaOverlay
from ._picture import to_qimage

__all__ = ["MediaOverlay", "QtHost", "to_qimage"]
