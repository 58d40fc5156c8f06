"""The viewer on the Windows build of Python, which runs under Wine on the studio's screen."""

import os
import subprocess

import pytest

from desktop import xdotool
from kit import ROOT, eventually
from talk import BORDER, NEXT_PAGE, POSTER, SECOND_BORDER, Area, make_talk

pytestmark = [pytest.mark.wine, pytest.mark.timeout(1200)]

PYTHON = ROOT / "scripts" / "windows-python"


def test_a_click_plays_with_sound_and_a_link_turns_to_an_autostart(studio, tmp_path):
    make_talk().save(tmp_path / "доклад 100%.pdf")
    subprocess.run([PYTHON, "-c", "import pdfmedia.qt"], check=True)  # This may have to set Wine up.
    wine = os.environ | {"WINEPREFIX": str(ROOT / ".venv-windows" / "wine")}
    subprocess.run(["wineserver", "--wait"], env=wine)  # Wine keeps the screen with which it was started.
    command = [PYTHON, "-m", "pdfmedia", "view", "доклад 100%.pdf"]
    environment = {name: value for name, value in os.environ.items() if name != "QT_QPA_PLATFORM"}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True) as viewer:
        try:
            screen, mark = Area(studio), studio.mark()
            eventually(lambda: xdotool("search", "--onlyvisible", "--name", "100%"), 120)
            screen.click(POSTER)
            screen.see_clip(BORDER, lambda _, sight: sight.second == 2)
            eventually(lambda: len(studio.tones(mark)) > 1)
            screen.click(NEXT_PAGE)
            screen.see_clip(SECOND_BORDER, lambda _, sight: sight.second == 2)
            xdotool("key", "ctrl+q")
            assert (viewer.communicate(timeout=60)[1], viewer.returncode) == ("", 0)
        finally:
            subprocess.run(["wineserver", "--kill"], env=wine)
