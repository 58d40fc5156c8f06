"""The name and icon by which the desktop knows the viewer."""

import ctypes
import sys
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QIcon

_NAME = "pdfmedia"


def name_application() -> None:
    """Call it before the first window is shown. The desktop would otherwise take the viewer for Python."""
    QGuiApplication.setApplicationName(_NAME)
    QGuiApplication.setDesktopFileName(_NAME)  # Wayland's app id.
    QGuiApplication.setWindowIcon(QIcon(str(Path(__file__).with_name(f"{_NAME}.svg"))))
    if sys.platform == "win32":
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(_NAME)
