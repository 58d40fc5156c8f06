"""The overlays in a reader's own widgets, with a fake player."""

import contextlib
import os
import subprocess
import sys
import time

import pytest

import pdfmedia
from pages import with_a_layer_off, with_late_links
from pdfmedia import Frame, Plugins, Policy, State
from pdfmedia.scene import SceneOptions
from pdfmedia.testing import FakePlayer, PdfBuilder

pytest.importorskip("PySide6")
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QSlider, QWidget

from pdfmedia.qt import MediaOverlay, QtHost, ViewportOverlay, to_qimage

PAGE = QRect(0, 0, 400, 300)
GREY = 0xFF808080
RED_WITH_NO_ALPHA = b"\0\0\xff\0"


class Page(QWidget):
    """Notes the input that reaches the reader."""

    def __init__(self):
        super().__init__(focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.resize(400, 300)
        self.got = []
        self.show()

    def mousePressEvent(self, event):
        self.got.append("press")

    def keyPressEvent(self, event):
        self.got.append(event.key())


class Reader:
    def __init__(self, stack):
        pdf = PdfBuilder()
        for _ in range(2):
            pdf.page()
            pdf.screen(pdf.rendition(play="/RC 0 /C true"))
            pdf.annotation("/Subtype/Link /A<</S/Named /N/LastPage>>", (0, 270, 30, 300))
        self.stack, self.player = stack, FakePlayer()
        self.page = self.new_page()
        self.host = QtHost(self.page, Plugins([self.player], discover=False))
        self.document = stack.enter_context(pdfmedia.open(pdf.to_bytes(), host=self.host))

    def new_page(self):
        self.stack.callback((page := Page()).close)
        return page

    def until(self, done):
        assert self.host.run_until(done, 20)

    def play(self):
        session = self.document.play(self.document.media(1)[0])
        self.until(lambda: session.state is State.PLAYING)
        return session

    def click(self, x, y):
        QTest.mouseClick(self.page.windowHandle(), Qt.MouseButton.LeftButton, pos=QPoint(x, y))


@pytest.fixture
def reader(studio):
    QApplication.instance() or QApplication(["test"])
    with contextlib.ExitStack() as stack:
        yield Reader(stack)


def drawn(widget, x=200, y=120):
    image = QImage(widget.size(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    widget.render(image, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
    return image.pixel(x, y)


def test_a_second_overlay_and_a_rebuilt_one_show_the_clip_that_plays(reader):
    first = MediaOverlay(reader.page, reader.document, 1)
    reader.play()
    second = MediaOverlay(reader.new_page(), reader.document, 1)
    reader.until(lambda: (drawn(first), drawn(second)) == (GREY, GREY))
    first.deleteLater()
    assert (drawn(MediaOverlay(reader.new_page(), reader.document, 1)), len(reader.player.requests)) == (
        GREY,
        1,
    )


@pytest.mark.parametrize("size", [(320, 180), (32, 18)], ids=["unscaled", "scaled"])
def test_an_opaque_frame_is_opaque_whatever_its_alpha_bytes(reader, size):
    overlay = MediaOverlay(reader.page, reader.document, 1)
    reader.play()
    frame = Frame(RED_WITH_NO_ALPHA * size[0] * size[1], *size, 4 * size[0], size)
    reader.player.requests[0].surface.show(frame)
    reader.until(lambda: drawn(overlay) != GREY)
    copy = to_qimage(frame)
    assert (drawn(overlay), bytes(copy.bits()[:4])) == (0xFFFF0000, b"\0\0\xff\xff")


@pytest.mark.parametrize("media_only", [False, True])
def test_media_only_leaves_links_and_the_focus_to_the_reader(reader, media_only):
    overlay = MediaOverlay(reader.page, reader.document, 1, options=SceneOptions(media_only=media_only))
    pages = []
    overlay.action.connect(lambda action: pages.append(action.page))
    reader.click(10, 10)
    assert (pages, reader.page.got) == (([], ["press"]) if media_only else ([2], []))
    stops = [each for each in overlay.findChildren(QWidget) if each.focusPolicy() != Qt.FocusPolicy.NoFocus]
    assert bool(stops) != media_only


def test_a_clicked_clip_takes_its_keys_and_no_others(reader):
    MediaOverlay(reader.page, reader.document, 1, options=SceneOptions(media_only=True))
    session = reader.play()
    reader.page.activateWindow()
    reader.until(reader.page.hasFocus)
    reader.click(200, 120)
    reader.until(lambda: session.state is State.PAUSED)
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Space):
        QTest.keyClick(reader.page, key)
    reader.until(lambda: session.state is State.PLAYING)
    assert (reader.page.got, reader.page.hasFocus()) == ([Qt.Key.Key_Return], True)


def test_a_screen_reader_can_move_a_slider(reader):
    overlay = MediaOverlay(reader.page, reader.document, 1)
    session = reader.play()
    session.pause()
    reader.until(lambda: overlay.findChildren(QSlider) and session.state is State.PAUSED)
    next(each for each in overlay.findChildren(QSlider) if each.accessibleName() == "Position").setValue(90)
    reader.until(lambda: session.position == 9)


def test_a_viewport_follows_scrolling_and_tells_the_document(reader):
    top = 0
    overlay = ViewportOverlay(
        reader.page, reader.document, lambda: {n: QRect(0, 300 * (n - 1) - top, 400, 300) for n in (1, 2)}
    )
    session = reader.play()
    top = 100
    reader.page.scroll(0, -100)
    reader.until(lambda: drawn(overlay, y=10) == GREY)
    assert (overlay.pos(), drawn(overlay, y=160)) == (QPoint(), 0)
    reader.click(200, 10)
    reader.until(lambda: session.state is State.PAUSED)
    top = 300
    reader.page.update()
    reader.until(lambda: session.state is State.ENDED)


def test_a_clip_that_carries_on_is_in_the_first_painting_of_the_next_page(reader):
    pdf, page, painted = PdfBuilder(), 1, []
    pdf.catalog = "/PageLabels<</Nums[0<</P(7)>>]>>"
    for _ in range(2):
        pdf.page()
        pdf.screen(pdf.rendition(play="/RC 0"), autostart=True)
    with pdfmedia.open(
        pdf.to_bytes(), host=reader.host, policy=Policy(continue_across_overlays=True)
    ) as slides:

        class Watched(ViewportOverlay):
            def paintEvent(self, event):
                painted.append([session.media.page for session in slides.sessions])
                super().paintEvent(event)

        overlay = Watched(reader.page, slides, lambda: {page: reader.page.rect()})
        reader.until(lambda: drawn(overlay) == GREY and reader.page.windowHandle().isExposed())
        page, painted = 2, []
        reader.page.update()
        reader.until(lambda: painted)
        assert painted[0] == [2]


def test_the_widgets_of_many_links_follow_when_scrolling_has_stopped(reader):
    pdf, top = PdfBuilder(), 0
    for x in range(200):
        pdf.annotation("/Subtype/Link /A<</S/Named /N/LastPage>>", (x, 100, x + 1, 200))
    with pdfmedia.open(pdf.to_bytes(), host=reader.host) as index:
        overlay = ViewportOverlay(
            reader.page, index, lambda: {1: QRect(0, -top, 400, 300)}, options=SceneOptions()
        )
        link, top = overlay.findChild(QAbstractButton), 30
        reader.page.grab()
        assert link.y() == 100
        reader.until(lambda: link.y() == 70)


def test_the_focus_goes_back_to_the_page_when_its_control_goes(reader):
    overlay = MediaOverlay(reader.page, reader.document, 1)
    session = reader.play()
    reader.page.setFocus()
    reader.page.activateWindow()
    reader.until(lambda: reader.page.hasFocus() and overlay.findChildren(QSlider))
    names = []
    for _ in range(3):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        names.append(QApplication.focusWidget().accessibleName())
    assert names == ["clip", "Pause", "Stop"]
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    reader.until(lambda: session.state is State.ENDED and reader.page.hasFocus())
    reader.until(lambda: len(overlay.findChildren(QAbstractButton)) == 2)


def test_a_floating_clip_stops_if_its_window_is_destroyed_with_the_readers(reader):
    pdf, window = PdfBuilder(), QWidget()
    pdf.screen(pdf.rendition(play="/RC 0", screen="/W 0 /F<</D[320 180]>>"))
    host = QtHost(window, Plugins([reader.player], discover=False))
    with pdfmedia.open(pdf.to_bytes(), host=host, policy=Policy(floating="allow")) as document:
        session = document.play(document.media()[0])
        reader.until(lambda: session.state is State.PLAYING)
        host.dispatch(window.deleteLater)
        reader.until(lambda: session.state is State.ENDED)


def python(code, **variables):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | variables
    )


def test_screens_and_frames_count_physical_pixels(studio):
    code = """
import pdfmedia, pdfmedia.testing as testing
from pdfmedia.qt import MediaOverlay, QtHost
from PySide6.QtWidgets import QApplication, QWidget
application, page, pdf, player = QApplication([]), QWidget(), testing.PdfBuilder(), testing.FakePlayer()
pdf.screen(pdf.rendition())
page.resize(400, 300)
host = QtHost(page, pdfmedia.Plugins([player], discover=False))
with pdfmedia.open(pdf.to_bytes(), host=host) as document:
    MediaOverlay(page, document, 1)
    document.play(document.media()[0])
    host.run_until(lambda: player.requests)
    print(*document.system().monitors[0].rect[2:], *player.requests[0].surface.size)
"""
    assert python(code, QT_SCALE_FACTOR="2").stdout.split() == ["1280", "720", "640", "360"]


def test_with_neither_binding_it_says_what_to_install():
    done = python("import sys; sys.modules.update(PySide6=None, PyQt6=None); import pdfmedia.qt")
    assert "needs PySide6 or PyQt6. Run: pip install" in done.stderr


def open_beside(reader, pdf, **options):
    return reader.stack.enter_context(pdfmedia.open(pdf.to_bytes(), host=reader.host, **options))


def test_a_patch_is_painted(reader):
    document = open_beside(reader, with_a_layer_off(), policy=Policy(isolation="none"))
    overlay = MediaOverlay(reader.page, document, 1, options=SceneOptions())
    assert drawn(overlay) == 0
    document.layers.set("Red", True)
    reader.until(lambda: drawn(overlay) == 0xFFFF0000)


@pytest.mark.parametrize("kind", ["page", "viewport"])
def test_a_late_action_arrives_once_and_tells_what_began_it(reader, kind):
    reader.host = QtHost(reader.page, Plugins([FakePlayer(duration=0.01)], discover=False))
    document, heard = open_beside(reader, with_late_links()), []
    overlays = [
        MediaOverlay(page, document, 1)
        if kind == "page"
        else ViewportOverlay(page, document, lambda: {1: PAGE})
        for page in (reader.page, reader.new_page(), reader.new_page())
    ]
    for overlay in overlays[1:]:
        overlay.action.connect(lambda action: heard.append((action.target, action.by_user)))
    document.view(1)
    reader.until(lambda: heard)
    document.click(1, 200, 150)
    reader.until(lambda: len(heard) > 1)
    assert heard == [("x:opened", False), ("x:clicked", True)]


@pytest.mark.parametrize("timeout", [0, 0.05])
def test_run_until_returns_though_calls_come_faster_than_they_run(reader, timeout):
    ran = []

    def repaint():
        ran.append(time.sleep(0.03))
        if len(ran) < 50:
            reader.host.dispatch(repaint)

    reader.host.dispatch(repaint)
    reader.host.run_until(lambda: False, timeout)
    count = len(ran)
    ran += [None] * 50
    assert 1 <= count <= 3
