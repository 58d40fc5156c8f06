"""Dropped frames and lip sync of 1080p30 in the viewer. Run: python benchmarks/smoothness.py"""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from common import ffmpeg
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QApplication

import pdfmedia
from pdfmedia._viewer.origin import Origin
from pdfmedia._viewer.window import Viewer
from pdfmedia.qt import MediaOverlay
from pdfmedia.testing import PdfBuilder, Studio

SECONDS, RATE = 30, 16000
FLASHES = "drawbox=w=200:h=200:c=black:t=fill,drawbox=w=200:h=200:c=white:t=fill:enable='eq(mod(n,30),15)'"
BEEPS = "aevalsrc='0.5*sin(2*PI*1000*t)*between(mod(t,1),0.5,0.6)':s=48000"


class LargeStudio(Studio):
    size = (1920, 1080)


def document(folder: Path) -> Path:
    sources = "-f", "lavfi", "-i", f"testsrc2=s=1920x1080:r=30,{FLASHES}", "-f", "lavfi", "-i", BEEPS
    clip = ffmpeg(folder / "clip.mp4", *sources, "-t", SECONDS, "-preset", "veryfast", "-b:v", "8M")
    pdf = PdfBuilder()
    pdf.page(entries="/MediaBox[0 0 960 540]")
    pdf.screen(pdf.rendition(clip.read_bytes()), (0, 0, 960, 540))
    return pdf.save(folder / "clip.pdf")


def measure(studio: Studio, path: Path, full_screen: bool) -> None:
    painted: list[tuple[float, bool]] = []
    origins: list[float] = []
    paint, last = MediaOverlay.paintEvent, None

    def note(view: MediaOverlay, event: QPaintEvent) -> None:
        nonlocal last
        paint(view, event)
        if (frame := next((each.picture for each in viewer.reading.sessions), None)) and frame is not last:
            last = frame
            painted.append((time.monotonic(), frame.data[20 * frame.stride + 80] > 128))

    def listen() -> bool:
        origins.append(time.monotonic() - studio.mark() / RATE)
        return not viewer.reading.sessions

    MediaOverlay.paintEvent = note
    viewer = Viewer(pdfmedia.Policy())
    viewer.show()
    viewer.open(Origin(path), present=full_screen)
    viewer.host.run_until(lambda: False, 1)
    mark, opened = studio.mark(), viewer.reading.document
    opened.play(opened.media(1)[0])
    viewer.host.run_until(listen)
    viewer.close()
    MediaOverlay.paintEvent = paint

    loud = np.flatnonzero(np.abs(studio.samples(mark)) > 0.12)
    beeps = min(origins) + (mark + loud[np.diff(loud, prepend=-RATE) > RATE / 2]) / RATE
    offsets = [1000 * min(beeps - at, key=abs) for at, is_flash in painted if is_flash]
    dropped = 1 - len(painted) / (30 * SECONDS)
    print(
        f"{'Full screen' if full_screen else 'Window'}: {dropped:.1%} of frames dropped; "
        f"sound lags by {statistics.median(offsets):.0f} ms (from {min(offsets):.0f} to {max(offsets):.0f})"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, LargeStudio() as stage:
        application, made = QApplication([]), document(Path(scratch))
        for presenting in (False, True):
            measure(stage, made, presenting)
