"""The monitors, from the Wayland compositor or from screeninfo, and a way to keep them awake."""

import ctypes
import os
import sys
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from pdfmedia.plugin import Monitor, hookimpl

from .awake import awake
from .outputs import wayland_monitors

if TYPE_CHECKING:
    import screeninfo

_USUAL_DEPTH = 24


@hookimpl(trylast=True)
def pdfmedia_keep_awake() -> AbstractContextManager[None]:
    return awake()


@hookimpl(trylast=True)
def pdfmedia_monitors() -> list[Monitor] | None:
    if found_on_wayland := wayland_monitors():  # XWayland would give scaled sizes.
        return found_on_wayland
    on_x11 = sys.platform not in ("win32", "darwin")
    if on_x11 and not os.environ.get("DISPLAY"):
        return None
    import screeninfo

    found = _enumerate(None)
    if on_x11:
        # RandR outputs know which is primary, but only Xinerama sees monitors that share one output.
        split = _enumerate(screeninfo.Enumerator.Xinerama)
        found = split if len(split) > len(found) else found
    depth = _x11_depth() if on_x11 else _windows_depth()
    return [Monitor(m.x, m.y, m.width, m.height, depth, bool(m.is_primary)) for m in found] or None


def _enumerate(enumerator: "screeninfo.Enumerator | None") -> "list[screeninfo.Monitor]":
    import screeninfo

    try:
        return list(screeninfo.get_monitors(enumerator))
    except screeninfo.ScreenInfoError:
        return []


def _x11_depth() -> int:
    try:
        xlib = ctypes.CDLL("libX11.so.6")
    except OSError:
        return _USUAL_DEPTH
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    display = ctypes.c_void_p(xlib.XOpenDisplay(None))
    if not display:
        return _USUAL_DEPTH
    depth: int = xlib.XDefaultDepth(display, xlib.XDefaultScreen(display))
    xlib.XCloseDisplay(display)
    return depth


def _windows_depth() -> int:
    if sys.platform == "win32":
        user, gdi, bits_a_pixel = ctypes.WinDLL("user32"), ctypes.WinDLL("gdi32"), 12
        user.GetDC.restype = ctypes.c_void_p
        context = ctypes.c_void_p(user.GetDC(None))
        depth: int = gdi.GetDeviceCaps(context, bits_a_pixel)
        user.ReleaseDC(None, context)
        return depth or _USUAL_DEPTH
    return _USUAL_DEPTH
