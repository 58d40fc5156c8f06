"""200 vector frames at 30 a second in the viewer, by each method. Run: python benchmarks/animation.py"""

import itertools
import math
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import peak_megabytes

from pdfmedia.testing import PdfBuilder, Studio

FRAMES, RATE, LOOPS = 200, 30, 2
CURVES, LINES_BEHIND = 12, 20_000
WIDTH, HEIGHT = 400, 240
RECT = (40, 15, 40 + WIDTH, 15 + HEIGHT)
MARK = 77
"""The blue of the square in the middle of each frame, whose red is the frame's number."""

# What finds the frames, and what goes from frame `at` to frame `to`, in the manner of LaTeX's animate.
FIELDS = f"for (var i = 0; i < {FRAMES}; i++) frames[i] = this.getField('0.' + i)"
METHODS = {
    "icon": (f"{FIELDS}.buttonGetIcon(); var face = this.getField('anm0');", "face.buttonSetIcon(frames[to]);"),
    "widget": (f"{FIELDS};", "frames[at].display = display.hidden; frames[to].display = display.visible;"),
    "ocg": (
        "this.getOCGs(this.pageNum).forEach(function (each) { frames[each.name.slice(2)] = each; });",
        "frames[at].state = false; frames[to].state = true;",
    ),
}


def drawing(number: int) -> bytes:
    """Travelling waves of 100 segments each."""
    parts = []
    for curve in range(CURVES):
        phase = 2 * math.pi * number / FRAMES * (curve % 3 + 1)
        heights = (HEIGHT * (curve + 1) / (CURVES + 1) + 16 * math.sin(step / 6 - phase) for step in range(101))
        points = (f"{WIDTH * step / 100:.2f} {y:.2f} {'l' if step else 'm'}" for step, y in enumerate(heights))
        parts += f"{curve / CURVES:.2f} 0.3 0.6 RG", *points, "S"
    parts.append(f"{number / 255:f} 0 {MARK / 255:f} rg {WIDTH / 2 - 50} {HEIGHT / 2 - 50} 100 100 re f")
    return " ".join(parts).encode()


def document(method: str, path: Path) -> Path:
    """The frames lie over a heavy drawing that does not change. A next page is there to be drawn ahead."""
    pdf, chance = PdfBuilder(), random.Random(1)
    starts = ((chance.randrange(480), chance.randrange(270)) for _ in range(LINES_BEHIND))
    content = "q 0.9 G 0.2 w " + "".join(f"{x} {y} m {x + 3} {y + 2} l S " for x, y in starts) + "Q "
    groups = [pdf.add(f"<</Type/OCG /Name(0.{number})>>") for number in range(FRAMES * (method == "ocg"))]
    entries = f"/Subtype/Form /BBox[0 0 {WIDTH} {HEIGHT}]"
    forms = [
        pdf.stream(drawing(number), entries + (f"/OC {groups[number]}" if groups else ""), flate=True)
        for number in range(FRAMES)
    ]
    names = "".join(f"/F{number} {form}" for number, form in enumerate(forms))
    if groups:
        content += f"1 0 0 1 {RECT[0]} {RECT[1]} cm " + "".join(f"/F{n} Do " for n in range(FRAMES))
        pdf.catalog = f"/OCProperties<</OCGs[{' '.join(groups)}] /D<</OFF[{' '.join(groups[1:])}]>>>>"
    pdf.page(content, f"/MediaBox[0 0 480 270] /Resources<</XObject<<{names}>>>>")

    def button(name: str, face: str, more: str) -> str:
        look = f"/AP<</N {face}>> /MK<</I {face} /TP 1 /IF<</S/A /FB true>>>>"
        return pdf.annotation(f"/Subtype/Widget /FT/Btn /Ff 65536 /T({name}) {look} {more}", RECT)

    find, step = METHODS[method]
    script = (
        f"var frames = [], at = 0; {find} function next() {{ var to = (at + 1) % {FRAMES}; {step} at = to; }}"
        f"var timer = app.setInterval('next()', 1000 / {RATE});"
    )
    fields = [] if groups else [button(f"0.{number}", form, "/F 2") for number, form in enumerate(forms)]
    start = f"/AA<</PO<</S/JavaScript /JS {pdf.stream(script.encode())}>>>>"
    fields.append(button("anm0", pdf.stream(b"", entries), start))
    pdf.catalog += f"/AcroForm<</Fields[{' '.join(fields)}]>>"
    pdf.page(entries="/MediaBox[0 0 480 270]")
    return pdf.save(path)


def watch(studio: Studio, seconds: float) -> list[int]:
    """The number of each frame that reaches the screen."""
    seen, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        red, _, blue = studio.pixel(studio.size[0] // 2, studio.size[1] // 2)
        seen += [red] if blue == MARK else []
        time.sleep(0.002)
    return [number for number, _ in itertools.groupby(seen)]


def measure(studio: Studio, method: str, path: Path) -> None:
    with subprocess.Popen([sys.executable, "-m", "pdfmedia", "view", path]) as viewer:
        try:
            if not any(len(watch(studio, 0.2)) > 1 for _ in range(100)):
                sys.exit(f"The {method} animation did not start.")
            subprocess.run(["xdotool", "key", "F5"], check=True)
            time.sleep(1.5)
            seconds = LOOPS * FRAMES / RATE
            shown = watch(studio, seconds)
            memory = peak_megabytes(viewer.pid)
        finally:
            viewer.terminate()
    skipped = sum((after - before - 1) % FRAMES for before, after in itertools.pairwise(shown))
    print(
        f"| {method} | {len(shown) / seconds:.1f} | {skipped / (len(shown) + skipped):.1%} | {memory:.0f} MB |"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, Studio() as stage:
        print("| Method | Frames shown a second | Frames dropped | Peak memory of all processes |")
        for name in sys.argv[1:] or METHODS:
            measure(stage, name, document(name, Path(scratch) / f"{name}.pdf"))
