"""A user at the studio's screen."""

import contextlib
import subprocess

from kit import eventually, need
from pdfmedia.testing import read_card


def xdotool(*arguments):
    need("xdotool")
    return subprocess.run(
        ["xdotool", *map(str, arguments)], capture_output=True, text=True, timeout=20
    ).stdout.strip()


@contextlib.contextmanager
def launched(*arguments, **options):
    xdotool("mousemove", 1279, 719)
    with subprocess.Popen(
        list(map(str, arguments)), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            yield process
        finally:
            process.terminate()
            complaints = process.communicate(timeout=20)[1]
            print(complaints)  # Pytest shows it if the test has failed.
    assert "Traceback" not in complaints


def window_named(pattern):
    return eventually(lambda: xdotool("search", "--onlyvisible", "--name", pattern)).split()[-1]


def geometry(window):
    values = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", window).split())
    return tuple(int(values[name]) for name in ("X", "Y", "WIDTH", "HEIGHT"))


def see(studio, wanted=lambda sight: True):
    """Wait until the test card is on screen as wanted."""
    return eventually(lambda: (sight := read_card(studio.screenshot())) and wanted(sight) and sight)


def find_colour(studio, colour):
    """The centre of what has this colour on screen, once something has."""

    def look():
        picture = studio.screenshot().point([255 * (level == part) for part in colour for level in range(256)])
        return picture.convert("L").point(lambda level: level == 255).getbbox()

    left, top, right, bottom = eventually(look)
    return (left + right) // 2, (top + bottom) // 2
