"""A video on a page with many small sounds, in Qt with a fake player. Run: python benchmarks/crowded.py"""

import time
from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QWidget

import pdfmedia
from pdfmedia.qt import MediaOverlay, QtHost
from pdfmedia.testing import FakePlayer, PdfBuilder, Studio

FRAMES = 100


def course_page(sounds: int) -> bytes:
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(play="/C true /RC 0"), (40, 200, 200, 290))
    for index in range(sounds):
        x, y = index % 50 * 8, index // 50 * 9
        pdf.screen(pdf.rendition(content_type="audio/wav"), (x, y, x + 7, y + 8))
    return pdf.to_bytes()


def busy(work: Callable[[], object]) -> float:
    """Seconds of processor time on the host's thread."""
    began = time.thread_time()
    work()
    return time.thread_time() - began


def measure(sounds: int) -> tuple[float, float]:
    """The cost of reading and showing the page, and of one frame."""
    player, page = FakePlayer(), QWidget()
    page.resize(800, 600)
    page.show()
    host = QtHost(page, pdfmedia.Plugins([player], discover=False))
    with pdfmedia.open(course_page(sounds), host=host) as document:

        def show_page() -> None:
            MediaOverlay(page, document, 1)
            document.view(1)
            host.run_until(lambda: False, 2)

        def show_frames() -> None:
            for shade in range(FRAMES):
                pixels = bytes([shade, 0, 0, 255]) * 320 * 180
                player.requests[0].surface.show(pdfmedia.Frame(pixels, 320, 180, 1280, (320, 180)))
                host.run_until(lambda: False, 0.03)

        showing = busy(show_page)
        document.play(document.media(1)[0])
        host.run_until(lambda: False, 1)
        return showing, busy(show_frames) / FRAMES


if __name__ == "__main__":
    with Studio():
        application = QApplication([])
        for count in (0, 100, 1000):
            to_show, a_frame = measure(count)
            print(f"{count} sounds: {to_show:.2f} s to show the page, {1000 * a_frame:.1f} ms a frame")
