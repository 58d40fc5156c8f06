"""The example readers that scroll, under real clicks and keys."""

import subprocess

import pytest

from desktop import launched, xdotool
from kit import ROOT
from talk import BORDER, LAYER, NEXT_PAGE, POSTER, SECOND_BORDER, SWITCH, Area, make_talk

pytestmark = [pytest.mark.readers, pytest.mark.usefixtures("desktop_session")]

RUN = ROOT / "examples" / "readers" / "run"
ZOOM_IN = {
    "qpdfview": ("key", "ctrl+plus"),
    "qpageview": ("keydown", "ctrl", "click", "--repeat", 2, 4, "keyup", "ctrl"),
    "gtk4": ("key", "plus"),
}


@pytest.fixture(params=ZOOM_IN)
def reader(request, desktop_session, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_talk().save("a talk.pdf")
    with launched(RUN, request.param, "a talk.pdf"):
        yield request.param


def test_a_click_plays_and_the_clip_follows_scrolling_and_zooming(studio, reader):
    screen, mark = Area(studio), studio.mark()
    screen.click(POSTER)
    first = screen.see_clip(BORDER, lambda _, sight: sight.second == 1)
    assert studio.tones(mark)
    xdotool("click", 5)
    screen.see_clip(BORDER, lambda box, _: box.y < first.y - 30)
    xdotool(*ZOOM_IN[reader])
    screen.see_clip(BORDER, lambda box, _: box.width > 1.15 * first.width)


def test_a_layer_shows_and_a_button_turns_to_an_autostart_that_ends_out_of_view(studio, reader):
    screen = Area(studio)
    screen.find(POSTER)
    screen.click(SWITCH)
    screen.find(LAYER)
    screen.click(SWITCH)
    screen.lose(LAYER)
    screen.click(NEXT_PAGE)
    screen.see_clip(SECOND_BORDER, lambda _, sight: sight.second == 2)
    xdotool("click", "--repeat", 15, "--delay", 20, 4)
    screen.find(POSTER)
    screen.lose_clip()


def test_the_overlay_knows_qpdfviews_layout_in_every_mode(installed, pdf_builder, tmp_path):
    for number, (width, height) in enumerate([(301, 203), (150, 420), (777, 111), (301, 203)]):
        pdf_builder.page(f"1 0 {number / 5} rg 0 0 {width} {height} re f", f"/MediaBox[0 0 {width} {height}]")
    program = ROOT / "tests" / "readers" / "programs" / "pdf_view_layout.py"
    subprocess.run([installed["qpdfview"], program, pdf_builder.save(tmp_path / "a.pdf")], check=True)


@pytest.mark.parametrize(("arguments", "said"), [(["okular"], "Usage"), (["gtk4", "absent.pdf"], "absent.pdf")])
def test_the_script_names_what_is_wrong(arguments, said):
    done = subprocess.run([RUN, *arguments], capture_output=True, text=True)
    assert (done.returncode, said in done.stderr) == (2, True)
