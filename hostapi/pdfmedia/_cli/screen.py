"""Whether Qt can show a window here. Qt itself aborts the process if it cannot."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from pdfmedia_core.cures import extra_cure, system_cure
from pdfmedia_core.errors import UnavailableError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_LIBRARIES = "libegl1 libgl1 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"


def has_screen() -> bool:
    if sys.platform in ("win32", "darwin") or os.environ.get("QT_QPA_PLATFORM", "xcb") not in (
        "",
        "xcb",
        "wayland",
    ):
        return True
    return _has_wayland() or _has_x11()


def _has_wayland() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return bool(name) and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name or "").exists()


def _has_x11() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return False
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    _connections.append(connection)  # A bare X server resets when its last client leaves, so this one stays.
    return not xcb.xcb_connection_has_error(connection)


_connections: list[ctypes.c_void_p] = []


def application() -> "QApplication":
    """Raises UnavailableError if Qt or a library of its is missing."""
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        raise UnavailableError("Windows need PySide6.", extra_cure("qt"))
    plugin = Path(spec.origin).parent / "Qt/plugins/platforms/libqxcb.so"
    try:
        from PySide6.QtWidgets import QApplication

        if plugin.exists() and not _has_wayland() and os.environ.get("QT_QPA_PLATFORM", "xcb") in ("", "xcb"):
            ctypes.CDLL(str(plugin))
    except (ImportError, OSError) as error:
        cure = system_cure("the library that it names", apt=_LIBRARIES)
        raise UnavailableError(f"Qt cannot start: {error}.", cure) from None
    existing = QApplication.instance()
    return existing if isinstance(existing, QApplication) else QApplication(["pdfmedia"])
