"""A player that draws into a native window, on a real screen."""

import contextlib
from functools import partial

import pytest

import pdfmedia
from kit import eventually, real_player
from pdfmedia import Plugins, Policy, State
from pdfmedia.testing import PdfBuilder, card_video, read_card

pytest.importorskip("PySide6")
pytest.importorskip("pdfmedia_mpv")
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QWidget

from desktop import xdotool
from pdfmedia.qt import MediaOverlay, QtHost


class Reader:
    """Two overlays of one slide, on a page that lies in a viewport in a larger window."""

    def __init__(self, studio, stack):
        pdf = PdfBuilder()
        pdf.catalog = "/PageLabels<</Nums[0<</P(7)>>]>>"
        rendition = pdf.rendition(card_video(), play="/RC 0")
        for _ in range(2):
            pdf.page()
            pdf.screen(rendition, autostart=True)
        self.studio, self.stack = studio, stack
        self.build_window()
        self.host = QtHost(self.page, Plugins([real_player("mpv")], discover=False))
        policy = Policy(continue_across_overlays=True)
        self.document = stack.enter_context(pdfmedia.open(pdf.to_bytes(), host=self.host, policy=policy))
        self.overlay = MediaOverlay(self.page, self.document, 1)
        self.document.view(1)
        (self.session,) = self.document.sessions
        self.sees(40, 60, 320, 180)

    def build_window(self):
        self.window = QWidget()
        self.window.resize(500, 400)
        self.viewport = QWidget(self.window)
        self.viewport.setGeometry(50, 50, 400, 300)
        self.page = QWidget(self.viewport)
        self.page.resize(400, 300)
        self.window.show()
        self.stack.callback(self.close, self.window)

    @staticmethod
    def close(window):
        with contextlib.suppress(RuntimeError):
            window.close()

    def sees(self, x, y, width, height):
        """Wait until the test card takes this part of the viewport."""

        def look():
            self.host.run_until(lambda: False, 0.01)
            corner, sight = self.viewport.mapToGlobal(QPoint(x, y)), read_card(self.studio.screenshot())
            return sight and sight.box == pytest.approx((corner.x(), corner.y(), width, height), abs=5)

        eventually(look)


@pytest.fixture
def reader(studio):
    QApplication.instance() or QApplication(["test"])
    with contextlib.ExitStack() as stack:
        yield Reader(studio, stack)


def test_it_carries_on_takes_clicks_and_is_cut_off_by_the_viewport(reader):
    reader.overlay.set_page(2)
    reader.document.view(2)
    middle = reader.page.mapToGlobal(QPoint(200, 100))
    xdotool("mousemove", middle.x(), middle.y(), "click", 1)
    assert reader.host.run_until(lambda: reader.session.state is State.PAUSED, 20)
    reader.page.move(0, -90)
    reader.sees(40, 0, 320, 150)
    assert not any(each.internalWinId() for each in reader.window.findChildren(QWidget))


def test_it_outlives_the_widgets_that_showed_it(reader):
    reader.host.dispatch(reader.overlay.deleteLater)
    assert reader.host.run_until(lambda: not reader.page.children(), 20)
    for way_out in (QWidget.close, QWidget.deleteLater):
        MediaOverlay(reader.page, reader.document, 1)
        reader.sees(40, 60, 320, 180)
        reader.host.dispatch(partial(way_out, reader.window))
        eventually(lambda: reader.host.run_until(lambda: not read_card(reader.studio.screenshot()), 0))
        reader.build_window()
    MediaOverlay(reader.page, reader.document, 1)
    reader.sees(40, 60, 320, 180)
    assert reader.session.state is State.PLAYING
