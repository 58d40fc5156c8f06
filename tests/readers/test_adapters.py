"""The same abilities on GTK 3, GTK 4 and PyQt6: windows, the prompt, input and accessible names."""

import ast
import contextlib
import subprocess

import pytest

from desktop import geometry, launched, see, window_named, xdotool
from kit import ROOT, clip_pdf, eventually
from pages import with_a_layer_off, with_late_links
from pdfmedia.testing import PdfBuilder, card_video
from talk import BORDER, CLIP, NEXT_PAGE, POSTER, SECOND_BORDER, Area, box_of, make_talk, paint

pytestmark = pytest.mark.readers

PROGRAMS = ROOT / "tests" / "readers" / "programs"
HOSTS = {
    "gtk3": ("pympress", "gtk_host.py"),
    "gtk4": ("gtk4", "gtk_host.py"),
    "pyqt6": ("qpageview", "qt_host.py"),
}
on_gtk = pytest.mark.parametrize("toolkit", ["gtk3", "gtk4"])


@pytest.fixture(params=HOSTS)
def toolkit(request):
    return request.param


@pytest.fixture
def start(toolkit, desktop_session, installed, tmp_path):
    """Starts the toolkit's host on a document. The function that comes back has it evaluate an expression."""
    with contextlib.ExitStack() as stack:

        def start_host(pdf, mode="page"):
            (example, program), path = HOSTS[toolkit], pdf.save(tmp_path / "talk.pdf")
            command = installed[example], PROGRAMS / program, toolkit, path, mode
            process = stack.enter_context(launched(*command, stdin=subprocess.PIPE))

            def evaluate(expression):
                print(expression, file=process.stdin, flush=True)
                return ast.literal_eval(process.stdout.readline())

            return evaluate

        yield start_host


@pytest.fixture
def screen_reader(installed):
    """What assistive technology is told, as (role, name, description). It presses the button that is named."""

    def read(*press):
        command = [installed["gtk4"], PROGRAMS / "screen_reader.py", *press]
        return ast.literal_eval(subprocess.check_output(command, text=True))

    return read


def in_a_window(screen, play=""):
    pdf = PdfBuilder()
    pdf.page(paint(POSTER, *CLIP[:2], 400, 260))
    pdf.screen(pdf.rendition(card_video(), play="/RC 0 " + play, screen=screen, must_honour=False), CLIP)
    return pdf


def answer(studio, key):
    Area(studio).click(POSTER)
    xdotool("windowactivate", "--sync", window_named("Allow this document"), "key", key)


def states(host):
    return host("[each.state.name.lower() for each in document.sessions]")


def test_tab_enter_and_a_clips_keys(studio, start):
    host, screen = start(make_talk()), Area(studio)
    screen.find(POSTER)
    assert states(host) == []
    xdotool("windowactivate", "--sync", window_named("Test host"), "key", "Tab", "Return")
    eventually(lambda: states(host) == ["playing"])
    xdotool("key", "k")
    eventually(lambda: states(host) == ["paused"])
    xdotool("key", "Tab", "Return")
    screen.see_clip(SECOND_BORDER)


def test_the_reader_is_given_the_clicks_that_the_scene_does_not_use(studio, start):
    host, screen = start(make_talk()), Area(studio)
    screen.click(POSTER)
    eventually(lambda: states(host) == ["playing"])
    screen.point_at(screen.see_clip(), -0.2, -0.2)
    xdotool("click", 1)
    eventually(lambda: host("len(clicks)"))
    assert (host("len(clicks)"), states(host)) == (1, ["playing"])


def test_a_screen_reader_finds_and_works_the_controls(studio, start, screen_reader):
    pdf = clip_pdf(card_video(), play="/RC 0 /C true", clip="/Alt[()(Four colours)]")
    pdf.screen(pdf.rendition(card_video(), name="Odd", play="/Novel 1"), (10, 10, 40, 40))
    host = start(pdf)
    eventually(lambda: any(name == "Play Odd" and "Novel" in why for _, name, why in screen_reader()))
    screen_reader("Play Four colours")
    see(studio)
    wanted = {("push button", "Pause"), ("push button", "Stop"), ("slider", "Position")}
    eventually(lambda: wanted <= {(role, name) for role, name, _ in screen_reader()})
    screen_reader("Pause")
    eventually(lambda: states(host) == ["paused"])


def test_the_prompt_is_plain_text_and_enter_refuses(studio, start, screen_reader):
    host = start(in_a_window("/W 1"))
    Area(studio).click(POSTER)
    eventually(lambda: any(name.startswith("<b>a_b</b> This document") for _, name, _ in screen_reader()))
    xdotool("windowactivate", "--sync", window_named("Allow this document"), "key", "Return")
    assert eventually(lambda: host("answers")) == [False]


def test_full_screen_until_esc(studio, start):
    host = start(in_a_window("/W 1"))
    answer(studio, "alt+a")
    see(studio, lambda sight: sight.box[2:] == studio.size)
    xdotool("windowactivate", "--sync", window_named("Media in"), "key", "Escape")
    Area(studio).lose_clip()
    eventually(lambda: states(host) == [])


def test_a_floating_window_has_its_title_size_and_place_and_closes(studio, start, toolkit):
    host = start(in_a_window("/W 0 /F<</D[480 270] /RT 3 /P 8 /TT[()(<b>%s)]>>"))
    answer(studio, "alt+a")
    see(studio, lambda sight: sight.box[2:] == pytest.approx((480, 270), abs=5))
    if toolkit != "gtk4":
        see(studio, lambda sight: 1272 <= sight.box.right <= 1280 and 700 < sight.box.bottom <= 720)
    window = window_named("Media in")
    assert xdotool("getwindowname", window) == "Media in talk.pdf: <b>%s"
    xdotool("windowactivate", "--sync", window, "key", "alt+F4")
    eventually(lambda: states(host) == [])


@pytest.mark.parametrize(("mode", "size"), [(0, (320, 180)), (1, (640, 360))])
def test_a_limit_on_resizing_holds_if_it_is_declared(studio, start, toolkit, mode, size):
    host = start(in_a_window(f"/W 0 /F<</D[320 180] /RT 3 /P 0 /R {mode}>>", "/F 2"))
    assert host("'window_controls' in host.abilities") == (toolkit != "gtk4")
    if toolkit != "gtk4":
        answer(studio, "alt+a")
        first, window = see(studio).second, window_named("Media in")
        xdotool("windowsize", window, 640, 500)
        see(studio, lambda sight: sight.second != first and geometry(window)[2:] == size)


@pytest.mark.parametrize("toolkit", ["gtk3", "pyqt6"])
def test_a_window_may_lack_its_close_button(studio, start):
    start(in_a_window("/W 0 /F<</D[320 180] /UC false>>"))
    answer(studio, "alt+a")
    hints = subprocess.check_output(["xprop", "-id", window_named("Media in"), "_MOTIF_WM_HINTS"], text=True)
    functions, all_but, close = int(hints.split(",")[1], 0), 1, 32
    assert bool(functions & all_but) == bool(functions & close)


def test_the_wheel_scrolls_a_picture_that_is_larger_than_its_box(studio, start):
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(card_video(), play="/RC 0 /F 3"), (40, 100, 360, 170), autostart=True)
    start(pdf)
    screen, box = Area(studio), see(studio).box

    def strip_is_in_view():
        return (
            screen.picture().crop((box.x + 200, box.y, box.x + 210, box.y + 50)).convert("L").getextrema()[0]
            < 9
        )

    assert not strip_is_in_view()
    screen.point_at(box)
    xdotool("click", 5)
    eventually(strip_is_in_view)


def test_a_small_refusal_has_a_tooltip(studio, start):
    pdf = PdfBuilder()
    pdf.page(paint(POSTER, 0, 0, 400, 300))
    pdf.screen(pdf.rendition(card_video(), play="/Novel 1"), (180, 130, 220, 170))
    start(pdf)
    screen = Area(studio)
    page = screen.find(POSTER)
    below = page.x, page.y + 175, page.right, page.bottom
    red = pytest.approx((186, 34, 52), abs=20)  # It is a play badge until the clip has been studied.
    eventually(lambda: screen.picture().getpixel((page.x + 200, page.y + 140)) == red)
    assert screen.picture().crop(below).getcolors(1)
    screen.point_at(page)
    eventually(lambda: screen.picture().crop(below).getcolors(1) is None)


def test_monitors_and_frames_count_physical_pixels(studio, start, monkeypatch):
    monkeypatch.setenv("GDK_SCALE", "2")
    monkeypatch.setenv("QT_SCALE_FACTOR", "2")
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(card_video(), play="/RC 0"), (40, 100, 168, 172), autostart=True)
    host = start(pdf)
    see(studio, lambda sight: sight.box[2:] == pytest.approx((256, 144), abs=5))
    assert host("[(*each.rect, each.primary) for each in host.monitors()]") == [(0, 0, 1280, 720, True)]
    assert host("host.document_window().width") in (800, 1280)
    eventually(lambda: host("document.sessions[0].picture.width") == 256)


@on_gtk
def test_a_change_of_scale_factor_is_followed(studio, start):
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(card_video(), play="/RC 0"), (40, 200, 168, 272), autostart=True)
    host = start(pdf)
    see(studio)
    eventually(lambda: host("document.sessions[0].picture.width") == 128)
    host("set_scale(2)")
    eventually(lambda: host("document.sessions[0].picture.width") == 256)


def test_waiting_runs_the_toolkits_loop_and_no_other_toolkit_is_loaded(start, toolkit):
    host = start(clip_pdf(card_video(), end=0.2))
    assert host(
        "[(session := document.play(document.media()[0])).wait(30) and session.state.name.lower()]"
    ) == ["ended"]
    assert host("host.run_until(lambda: False, 0.01)") is False
    loaded = host("[name for name in ('gi', 'PyQt6', 'PySide6') if name in sys.modules]")
    assert loaded == ["PyQt6" if toolkit == "pyqt6" else "gi"]


@on_gtk
def test_with_no_widget_an_annotation_gets_a_window(studio, start):
    host = start(clip_pdf(card_video(), play="/RC 0"), "detached")
    host("bool(document.play(document.media()[0]))")
    see(studio)
    xdotool("windowactivate", "--sync", window_named("Media in"), "key", "Escape")
    eventually(lambda: states(host) == [])


@on_gtk
def test_a_scrolled_window_in_media_only_mode_and_an_overlay_that_is_made_again(studio, start):
    host, screen = start(make_talk(), "scrolling"), Area(studio)
    screen.click(NEXT_PAGE)
    eventually(lambda: host("len(clicks)"))
    screen.click(POSTER)
    first = screen.see_clip()
    xdotool("click", 5)
    screen.see_clip(BORDER, lambda box, _: box.y < first.y - 30)
    host("overlay.close()")
    screen.lose_clip()
    host("bool(cover())")
    screen.see_clip()
    host("scroller.get_vadjustment().set_value(405)")
    screen.see_clip(SECOND_BORDER)
    assert box_of(screen.picture(), BORDER) is None


@on_gtk
def test_a_patch_is_painted_and_painted_again(studio, start):
    host, screen = start(with_a_layer_off(), "one"), Area(studio)
    host("bool(cover())")
    host("document.layers.set('Red', True)")
    screen.find((255, 0, 0))
    host("document.layers.set('Red', False)")
    screen.lose((255, 0, 0))


def test_a_late_action_arrives_once_and_tells_what_began_it(start, toolkit):
    host = start(with_late_links(), "one")
    if toolkit != "pyqt6":  # The first has no listener.
        host("bool([cover(), listen(gtk.MediaOverlay(area, document, 1)), listen(cover()), listen(cover())])")
    eventually(lambda: host("actions"))
    host("document.click(1, 200, 150)")
    eventually(lambda: host("len(actions)") > 1)
    assert host("actions") == [("x:opened", False), ("x:clicked", True)]


def test_run_until_returns_though_calls_come_faster_than_they_run(start):
    host = start(clip_pdf())
    assert host("slow_calls_run(host, 0)") <= 3 and 1 <= host("slow_calls_run(host, 0.05)") <= 3


@on_gtk
def test_cairo_paints_each_item(installed, desktop_session, toolkit):
    subprocess.run([installed["gtk4"], PROGRAMS / "gtk_painting.py", toolkit], check=True)
