"""Importing, opening, deciding, inspecting and decoding sound. Run: python benchmarks/reading.py"""

import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from common import timed

import pdfmedia
from pdfmedia.testing import PdfBuilder
from pdfmedia_core.sound.pcm import SampleFormat, WavSource
from pdfmedia_core.sources.base import BytesSource, read_whole

DEMO = Path(__file__).parent.parent / "examples" / "demo.pdf"


def python(*arguments: object, rounds: int) -> float:
    command = [sys.executable, *map(str, arguments)]
    return timed(partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL), rounds)


def imports() -> None:
    base = python("-c", "import pikepdf", rounds=21)
    opened = python("-c", f"import pdfmedia; pdfmedia.open({str(DEMO)!r}).media(1)", rounds=21)
    print(f"Starting, opening and listing a page: {opened / base:.2f} of import pikepdf ({base * 1000:.0f} ms)")


def many_clips(path: Path, count: int) -> None:
    pdf = PdfBuilder()
    for _ in range(count):
        pdf.page()
        pdf.screen(pdf.rendition())
    pdf.save(path)

    def one_page() -> None:
        with pdfmedia.open(path) as document:
            document.media(count // 2)

    opening, inspecting = timed(one_page, 5), python("-m", "pdfmedia", "inspect", path, "--json", rounds=3)
    print(f"{count} pages: open and list one in {opening * 1000:.1f} ms; inspect in {inspecting:.2f} s")


def decision() -> None:
    with pdfmedia.open(DEMO) as document:
        system, media = document.system(), document.media(2)[0]
        seconds = timed(partial(document.decide, media, system), 5001)
    print(f"One decision among {len(system.players)} players: {seconds * 1e6:.0f} microseconds")


def sound() -> None:
    packed = BytesSource(random.Random(0).randbytes(60 * 44100 * 3))
    seconds = timed(partial(read_whole, WavSource(packed, SampleFormat(44100, 2, 12, "Signed")), 1 << 30), 5)
    print(f"44.1 kHz stereo 12-bit sound decodes at {60 / seconds:.0f} times real time")


if __name__ == "__main__":
    imports()
    with tempfile.TemporaryDirectory() as scratch:
        for pages in (100, 1000, 10_000):
            many_clips(Path(scratch, "many.pdf"), pages)
    decision()
    sound()
