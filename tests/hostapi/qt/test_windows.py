"""What the command shows on a real screen: fit, background, controller, and each kind of window."""

import contextlib
import json
import os
import subprocess

import pytest

from desktop import geometry, launched, see, window_named, xdotool
from kit import clip_pdf, command, eventually, need, real_player, run
from pdfmedia.testing import card_video, read_card

CORNER = "/W 0 /F<</D[{}] /RT 3 /P 0 /T false>>"


@pytest.fixture
def show(studio, tmp_path):
    with contextlib.ExitStack() as processes:

        def start(player="builtin", play="", screen=""):
            real_player(player)
            path = clip_pdf(card_video(), play="/RC 0 " + play, screen=screen).save(tmp_path / "talk.pdf")
            allowed = "--allow", "floating", "--allow", "fullscreen"
            process = processes.enter_context(
                launched(*command("play", path, "--events", "--player", player, *allowed))
            )
            assert json.loads(process.stdout.readline())["event"] == "started"
            see(studio)
            return process

        yield start
    eventually(lambda: read_card(studio.screenshot()) is None)


def next_event(process, name):
    return next(event for event in map(json.loads, process.stdout) if event["event"] == name)


@pytest.mark.parametrize("player", ["builtin", "vlc"])
@pytest.mark.parametrize(
    ("fit", "box"),
    [(0, (0, 88, 400, 224)), (1, (0, 0, 400, 400)), (2, (0, 0, 400, 400)), (4, (40, 110, 320, 180))],
)
def test_fit_and_background(studio, show, player, fit, box):
    show(player, f"/F {fit}", CORNER.format("400 400") + "/B[1 0 1]")
    see(studio, lambda sight: sight.box == pytest.approx(box, abs=5))
    assert (studio.screenshot().getpixel((395, 395)) == (255, 0, 255)) == (fit in (0, 4))


def test_scrolling(studio, show):
    show(play="/F 3", screen=CORNER.format("400 100"))

    def strip_is_in_view():
        return min(map(sum, (studio.screenshot().getpixel((250, y)) for y in range(45, 75)))) < 30

    assert not strip_is_in_view()
    xdotool("mousemove", 100, 60, "click", 5)
    xdotool("click", 4)
    xdotool("mousemove", 393, 40, "click", 1)
    eventually(strip_is_in_view)


@pytest.mark.parametrize("player", ["builtin", "vlc"])
def test_the_controller_pauses_seeks_and_stops(studio, show, player):
    process = show(player, "/C true", CORNER.format("640 360"))
    xdotool("mousemove", 300, 200, "mousemove", 16, 345, "click", 1)
    next_event(process, "paused")
    xdotool("mousemove", 400, 345, "click", 1)
    position = next_event(process, "seeked")["position"]
    see(studio, lambda sight: sight.second == int(position) == 3)
    xdotool("mousemove", 44, 345, "click", 1)
    assert process.wait(20) == 0


def test_a_player_that_draws_by_itself_follows_its_window(studio, show):
    pytest.importorskip("pdfmedia_mpv")
    process = show("mpv", screen="/W 0 /F<</D[320 180] /P 0 /R 2>>")
    window = window_named("Media in")
    xdotool("windowsize", window, 640, 360)
    see(studio, lambda sight: sight.box[2:] == pytest.approx((640, 360), abs=5))
    xdotool("windowactivate", "--sync", window, "key", "Escape")
    assert process.wait(20) == 0


def test_a_floating_window_says_whose_it_is_and_closes(show):
    process = show(screen="/W 0 /F<</D[320 180] /TT[()($HOME %s)]>>")
    window = window_named("Media in talk.pdf")
    assert xdotool("getwindowname", window) == "Media in talk.pdf: $HOME %s"
    xdotool("windowactivate", "--sync", window, "key", "alt+F4")
    assert process.wait(20) == 0


@pytest.mark.parametrize(("mode", "size"), [(0, (320, 180)), (1, (640, 360)), (2, (640, 200))])
def test_resize_modes(studio, show, mode, size):
    show(play="/F 2", screen=f"/W 0 /F<</D[320 180] /P 0 /R {mode}>>")
    window = window_named("Media in")
    xdotool("windowsize", window, 640, 200)
    first = see(studio).second
    see(studio, lambda sight: sight.second != first and geometry(window)[2:] == size)


@pytest.fixture
def two_monitors(studio):
    need("xrandr")
    subprocess.run(
        ["xrandr", "--setmonitor", "L", "480/127x720/190+0+0", "screen"], check=True, capture_output=True
    )
    subprocess.run(
        ["xrandr", "--setmonitor", "R", "800/212x720/190+480+0", "none"], check=True, capture_output=True
    )
    yield
    for name in "LR":
        subprocess.run(["xrandr", "--delmonitor", name], check=True)


def test_the_provider_sees_both_monitors_and_their_depth(two_monitors, tmp_path):
    pdf = clip_pdf(screen="/W 1 /M 6", entries="/MH<</C<</D<</V 24>>>>>>").save(tmp_path / "a.pdf")
    (entry,) = json.loads(run("inspect", pdf, "--json", "--allow", "fullscreen", env=os.environ).stdout)[
        "media"
    ]
    assert entry["window_rect"] == [480, 0, 800, 720]


@pytest.mark.parametrize("player", ["builtin", "ffplay"])
def test_full_screen_on_the_chosen_monitor_and_esc_leaves(studio, two_monitors, show, player):
    process = show(player, screen="/W 1 /M 6")
    see(studio, lambda sight: sight.box == pytest.approx((480, 135, 800, 450), abs=6))
    xdotool("key", "Escape")
    assert process.wait(20) == 0


@pytest.mark.parametrize("closable", [True, False])
def test_a_title_bar_lies_within_the_position_and_may_lack_its_close_button(studio, show, closable):
    show(screen=f"/W 0 /F<</D[320 180] /RT 3 /P 0 /UC {str(closable).lower()}>>")
    see(studio, lambda sight: sight.box.x <= 4 and 10 < sight.box.y < 50)
    hints = subprocess.check_output(["xprop", "-id", window_named("Media in"), "_MOTIF_WM_HINTS"], text=True)
    functions = int(hints.split(",")[1], 0)
    every_function, close = 1, 32
    assert bool(functions & (every_function | close)) == closable


def test_a_movie_is_turned_as_its_annotation_says(studio, tmp_path, pdf_builder):
    movie = f"/Movie<</F {pdf_builder.embed(card_video())} /Rotate 90>> /A<</Mode/Repeat>>"
    pdf_builder.annotation(f"/Subtype/Movie {movie}", (0, 0, 320, 320))
    with launched(*command("play", pdf_builder.save(tmp_path / "a.pdf"))):
        see(studio, lambda sight: sight.box[2:] == pytest.approx((180, 320), abs=5))
