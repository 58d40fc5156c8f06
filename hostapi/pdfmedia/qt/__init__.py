"""Media for a Qt reader, on PySide6 or PyQt6: a host, and overlays for its pages."""

from ._host import QtHost
from ._overlays import MediaOverlay, ViewportOverlay
from ._painting import to_qimage
from ._pdf_view import PdfViewOverlay

__all__ = ["MediaOverlay", "PdfViewOverlay", "QtHost", "ViewportOverlay", "to_qimage"]
