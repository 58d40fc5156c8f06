"""A private X screen and sound server, to see and hear what real players do. Linux only."""

import shlex
import subprocess
import sys
from typing import TYPE_CHECKING

import numpy as np

from ..errors import UnavailableError
from ._card import Sight, find_card
from ._rig import Rig

if TYPE_CHECKING:
    from PIL.Image import Image


class Studio(Rig):
    """A private X screen and loudspeaker. Inside its `with`, this process's environment points at them."""

    display: str
    """The screen's name, as in the variable DISPLAY."""
    size = (1280, 720)
    """Of the screen, in pixels."""

    def __init__(self) -> None:
        super().__init__(
            {
                "Xvfb": "xvfb",
                "openbox": "openbox",
                "pulseaudio": "pulseaudio",
                "pactl": "pulseaudio-utils",
                "parec": "pulseaudio-utils",
            }
        )

    def screenshot(self) -> "Image":
        """The whole screen, in RGB."""
        from PIL import ImageGrab

        return ImageGrab.grab(xdisplay=self.display)

    def glance(self) -> Sight | None:
        """The test card on the screen now. It is far quicker than a screenshot, but may be half drawn."""
        return find_card(self._pixels.copy()[..., 2::-1])  # Or each channel could be of another picture.

    def pixel(self, x: int, y: int) -> tuple[int, int, int]:
        """The red, green and blue on the screen now, quickly enough to see every frame of an animation."""
        blue, green, red, _ = self._pixels[y, x].tolist()
        return red, green, blue

    def _start(self) -> None:
        self._start_screen()
        self._start_pulseaudio()
        self._start_recording()
        self._stack.callback(_close_qt)

    def _start_screen(self) -> None:
        folder, (width, height) = self._folder, self.size
        server = self._serve(
            *("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", str(folder)),
            *("-screen", "0", f"{width}x{height}x24"),
            stdout=subprocess.PIPE,
        )
        assert server.stdout
        with server.stdout:
            if not (number := server.stdout.readline().decode().strip()):
                raise UnavailableError("The studio's X server did not start.")
        self.display = f":{number}"
        dump = np.memmap(folder / "Xvfb_screen0", mode="r")  # An XWD file, which ends with the pixels as BGRX.
        self._pixels = np.asarray(dump[-4 * width * height :]).reshape(height, width, 4)
        self._set(DISPLAY=self.display, WAYLAND_DISPLAY=None, QT_QPA_PLATFORM="xcb")
        # With no GPU, SDL would take a whole core to draw through OpenGL.
        self._set(SDL_RENDER_DRIVER="software", SDL_FRAMEBUFFER_ACCELERATION="0")
        # Openbox names itself on the root window before it can manage a window, and runs this command after.
        self._serve("openbox", "--startup", shlex.join(["touch", str(folder / "managed")]))
        self._await((folder / "managed").exists, "The window manager")


def _close_qt() -> None:
    """Qt ends the process if its X server goes away first."""
    if (widgets := sys.modules.get("PySide6.QtWidgets")) and (application := widgets.QApplication.instance()):
        application.shutdown()
    if (widgets := sys.modules.get("PyQt6.QtWidgets")) and (application := widgets.QApplication.instance()):
        sys.modules["PyQt6.sip"].delete(application)
