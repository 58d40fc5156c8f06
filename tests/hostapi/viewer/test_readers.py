"""The viewer and the example readers, under real clicks and keys."""

import sys

import pytest

from desktop import find_colour, launched, see, window_named, xdotool
from kit import ROOT, command, eventually
from pdfmedia import Policy, State
from pdfmedia.testing import PdfBuilder, card_video, read_card

POSTER, LINK, SECOND_PAGE, BUTTON = (255, 0, 255), (0, 255, 255), (51, 102, 153), (102, 0, 102)
CLIP = (40, 100, 360, 280)


def paint(colour, x, y, width, height):
    return "{} {} {} rg ".format(*(part / 255 for part in colour)) + f"{x} {y} {width} {height} re f "


@pytest.fixture
def talk(tmp_path):
    """A clip and a link; then a clip on a layer that starts by itself, a full-screen button, and a refusal."""
    pdf = PdfBuilder()
    clip, group = pdf.embed(card_video()), pdf.add("<</Type/OCG /Name(Film)>>")
    pdf.catalog = f"/OCProperties<</OCGs[{group}] /D<</Order[{group}]>>>>"
    pdf.page(paint(POSTER, 40, 100, 320, 180) + paint(LINK, 40, 20, 80, 40))
    pdf.screen(pdf.rendition(clip, play="/RC 0"), CLIP)
    pdf.annotation("/Subtype/Link /A<</S/GoTo /D[1/Fit]>>", (40, 20, 120, 60))
    pdf.page(paint(SECOND_PAGE, 0, 0, 20, 20) + paint(BUTTON, 40, 20, 80, 40))
    screen = pdf.screen(
        pdf.rendition(clip, begin=2, play="/RC 0"), CLIP, autostart=True, entries=f"/OC {group}"
    )
    large = pdf.rendition(clip, screen="/W 1", play="/RC 0")
    pdf.annotation(f"/Subtype/Link /A<</S/Rendition /OP 0 /AN {screen} /R {large}>>", (40, 20, 120, 60))
    pdf.screen(pdf.rendition(clip, play="/Novel 1"), (140, 10, 390, 90))
    return pdf.save(tmp_path / "talk.pdf")


def middle(box):
    return box.x + box.width / 2, box.y + box.height / 2


def click(point):
    xdotool("mousemove", *point, "click", 1)


@pytest.mark.parametrize("reader", ["viewer", "qt_reader.py", "tk_reader.py"])
def test_a_click_plays_in_place_and_a_link_leads_to_an_autostart(studio, talk, reader):
    arguments = (
        command("view", talk) if reader == "viewer" else [sys.executable, ROOT / "examples" / reader, talk]
    )
    with launched(*arguments):
        x, y = find_colour(studio, POSTER)
        assert read_card(studio.screenshot()) is None
        mark = studio.mark()
        click((x, y))
        see(studio, lambda sight: sight.second == 1)
        see(studio, lambda sight: middle(sight.box) == pytest.approx((x, y), abs=5))
        assert studio.tones(mark)[0].second == 0
        click(find_colour(studio, LINK))
        find_colour(studio, SECOND_PAGE)
        see(studio, lambda sight: sight.second == 2)


def test_the_viewer_by_keyboard_with_zoom_and_presentation(studio, talk):
    with launched(*command("view", talk, "--allow", "fullscreen")) as process:
        find_colour(studio, POSTER)
        xdotool("key", "Tab", "Return")
        width = see(studio).box.width
        xdotool("key", "ctrl+minus")
        see(studio, lambda sight: sight.box.width == pytest.approx(width / 1.25, abs=8))
        xdotool("key", "F5")
        see(studio, lambda sight: sight.box.width == pytest.approx(320 * 720 / 300, abs=8))
        xdotool("key", "s")
        find_colour(studio, POSTER)
        xdotool("key", "ctrl+q")
        assert process.wait(20) == 0


def test_tab_fires_a_widgets_focus_triggers(studio, tmp_path):
    pdf = PdfBuilder()
    pdf.page(paint(POSTER, 40, 100, 320, 180))
    rendition = pdf.rendition(card_video(), play="/RC 0")
    screen = pdf.annotation("/Subtype/Screen", CLIP)
    play, stop = (f"<</S/Rendition /OP {op} /AN {screen} /R {rendition}>>" for op in (0, 1))
    pdf.annotation(f"/Subtype/Widget /AA<</Fo{play} /Bl{stop}>>", (40, 20, 120, 60))
    with launched(*command("view", pdf.save(tmp_path / "form.pdf"))):
        find_colour(studio, POSTER)
        xdotool("key", "Tab")
        see(studio)
        xdotool("key", "shift+Tab")
        find_colour(studio, POSTER)


@pytest.mark.parametrize(("flags", "colour"), [((), SECOND_PAGE), (("--page", 1), POSTER)])
def test_the_users_page_comes_before_the_documents(studio, tmp_path, flags, colour):
    pdf = PdfBuilder()
    pdf.page(paint(POSTER, 0, 0, 400, 300))
    pdf.catalog = f"/OpenAction[{pdf.page(paint(SECOND_PAGE, 0, 0, 400, 300))}/Fit]"
    with launched(*command("view", pdf.save(tmp_path / "a.pdf"), *flags)):
        assert find_colour(studio, colour)


def test_the_viewer_asks_before_full_screen(studio, talk):
    with launched(*command("view", talk, "--page", 2)):
        click(find_colour(studio, BUTTON))
        xdotool("windowactivate", "--sync", window_named("Allow this document"), "key", "alt+a")
        see(studio, lambda sight: sight.box[2:] == studio.size)
        xdotool("key", "Escape")
        find_colour(studio, BUTTON)
        eventually(lambda: read_card(studio.screenshot()) is None)


@pytest.fixture
def viewer(studio, talk):
    from PySide6.QtWidgets import QApplication

    from pdfmedia._viewer.origin import Origin
    from pdfmedia._viewer.window import Viewer

    QApplication.instance() or QApplication(["test"])
    made = Viewer(Policy(fullscreen="allow"))
    made.show()
    made.open(Origin(talk), 2)
    yield made
    made.close()
    made.host.run_until(lambda: False, 0)


def test_a_remote_control_turns_pages_after_a_click_on_a_clip(viewer):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    until, sheet = viewer.host.run_until, viewer.pages.sheet
    viewer.present(True)
    for key, page in [("Left", 1), ("Space", 2), ("Backspace", 1), ("Right", 2)]:
        session = viewer.reading.document.play(viewer.reading.document.media(viewer.reading.page)[0])
        assert until(lambda: session.picture and viewer.isActiveWindow() and sheet.height() == 720, 20)  # noqa: B023
        middle_of_clip = sheet.mapTo(viewer, sheet.rect().center())
        QTest.mouseClick(viewer.windowHandle(), Qt.MouseButton.LeftButton, pos=middle_of_clip)
        assert until(lambda: session.state is State.PAUSED, 20)  # noqa: B023
        QTest.keyClick(viewer.windowHandle(), getattr(Qt.Key, f"Key_{key}"))
        assert viewer.reading.page == page


def test_a_remote_control_turns_pages_while_a_clips_window_has_the_keyboard(studio, tmp_path):
    pdf = PdfBuilder()
    pdf.page(paint(POSTER, 0, 0, 400, 300))
    pdf.page()
    pdf.screen(pdf.rendition(card_video(), play="/RC 0", screen="/W 0 /F<</D[320 180]>>"), autostart=True)
    pdf.page(paint(SECOND_PAGE, 0, 0, 400, 300))
    with launched(*command("view", pdf.save(tmp_path / "a.pdf"), "--allow", "floating")):
        find_colour(studio, POSTER)
        xdotool("key", "F5")
        eventually(lambda: studio.screenshot().getpixel((640, 2)) == POSTER)
        xdotool("key", "Right")
        xdotool("windowactivate", "--sync", window_named("Media in"), "key", "Right")
        assert find_colour(studio, SECOND_PAGE)


def test_a_page_number_and_a_presentation_leave_the_window_and_its_keys_as_they_were(viewer):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QSpinBox

    until, number = viewer.host.run_until, viewer.findChild(QSpinBox)
    viewer.showMaximized()
    assert until(lambda: viewer.isActiveWindow() and viewer.width() == 1280, 20)
    number.setFocus()
    number.selectAll()
    QTest.keyClick(number, Qt.Key.Key_1)
    QTest.keyClick(number, Qt.Key.Key_Return)
    assert (viewer.reading.page, viewer.pages.hasFocus()) == (1, True)
    viewer.present(True)
    assert until(lambda: viewer.pages.height() == 720, 20)
    viewer.present(False)
    assert until(lambda: viewer.isMaximized() and not viewer.isFullScreen(), 20)


@pytest.mark.parametrize("zoom", [None, 2])
def test_the_page_before_is_drawn_ahead(viewer, zoom):
    viewer.pages.set_zoom(zoom)
    drawings, sheet = viewer.pages._drawings, viewer.pages.sheet
    assert viewer.host.run_until(lambda: drawings.get(1), 20)
    viewer.reading.go_to(1)
    assert sheet.grab().toImage().pixelColor(sheet.width() // 5, sheet.height() // 3).getRgb()[:3] == POSTER


def test_a_click_in_the_layers_panel_stops_the_clip(viewer):
    document, tree = viewer.reading.document, viewer.panels.layers.widget().tree
    assert document.host.run_until(
        lambda: document.sessions[0].state is State.PLAYING and viewer.isActiveWindow(), 20
    )
    row = tree.visualItemRect(tree.topLevelItem(0))
    corner = tree.viewport().mapToGlobal(row.topLeft())
    click((corner.x() + 8, corner.y() + row.height() // 2))
    assert document.host.run_until(lambda: not document.sessions, 20)
    assert not document.layers.is_on("Film")


def test_a_refusal_stands_on_its_clip_and_every_control_has_a_name(viewer):
    from PySide6.QtWidgets import QAbstractButton

    def buttons():
        return [each for each in viewer.findChildren(QAbstractButton) if each.isVisible()]

    assert viewer.host.run_until(lambda: any("Novel" in each.accessibleDescription() for each in buttons()), 20)
    assert all(each.accessibleName() or each.text() for each in buttons())


@pytest.mark.parametrize(
    ("opacity", "expected"), [(0, (255, 0, 255)), (0.5, (127, 127, 255)), (1, (0, 255, 255))]
)
def test_the_page_shows_through_a_translucent_background(studio, tmp_path, opacity, expected):
    pdf = PdfBuilder()
    pdf.page(paint(POSTER, 0, 0, 400, 300))
    pdf.screen(
        pdf.rendition(card_video(), play="/RC 0", screen=f"/B[0 1 1] /O {opacity}"),
        (50, 0, 350, 300),
        autostart=True,
    )
    with launched(*command("view", pdf.save(tmp_path / "a.pdf"))):
        find_colour(studio, POSTER)
        box = see(studio).box
        assert studio.screenshot().getpixel((box.x + 50, box.y - 20)) == pytest.approx(expected, abs=2)


def test_the_tk_reader_is_short_and_free_of_qt():
    source = (ROOT / "examples" / "tk_reader.py").read_text()
    assert (source.count("\n") < 60, "qt" in source.lower()) == (True, False)
