"""A map of 200,000 lines in two layers, beside PDFium alone. Run: python benchmarks/layers.py"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from common import peak_megabytes, timed

import pdfmedia
from pdfmedia.testing import PdfBuilder

LINES_A_LAYER, ROUNDS = 100_000, 5


def make_map(path: Path) -> Path:
    pdf, chance = PdfBuilder(), random.Random(1)
    roads, rivers = (pdf.add(f"<</Type/OCG /Name({name})>>") for name in ("Roads", "Rivers"))
    pdf.catalog = f"/OCProperties<</OCGs[{roads} {rivers}] /D<</OFF[{rivers}]>>>>"
    content = []
    for name in ("Roads", "Rivers"):
        starts = ((chance.uniform(0, 400), chance.uniform(0, 300)) for _ in range(LINES_A_LAYER))
        lines = (f"{x:.2f} {y:.2f} m {x + 2:.2f} {y + 1:.2f} l {x + 3:.2f} {y - 1:.2f} l S" for x, y in starts)
        content += f"/OC/{name} BDC", *lines, "EMC"
    pdf.page("\n".join(content), f"/Resources<</Properties<</Roads {roads} /Rivers {rivers}>>>>")
    return pdf.save(path)


def ours(path: str) -> list[float]:
    """The first drawing includes the start of the worker."""
    with pdfmedia.open(path) as document:
        first = timed(lambda: document.render_page(1, 2))
        zoomed = timed(lambda: document.render_page(1, 2.1))
        document.layers.set("Roads", False)
        document.layers.set("Rivers", True)
        switched = timed(lambda: document.render_page(1, 2.1))
        return [first, zoomed, switched, peak_megabytes(os.getpid())]


def theirs(path: str) -> list[float]:
    import pypdfium2

    return [timed(lambda: pypdfium2.PdfDocument(path)[0].render(2))]


def in_new_process(side: str, path: Path) -> list[float]:
    return json.loads(
        subprocess.run([sys.executable, __file__, side, path], capture_output=True, check=True).stdout
    )


def main(path: Path) -> None:
    rounds = [in_new_process("theirs", path) + in_new_process("ours", path) for _ in range(ROUNDS)]
    alone, *times, memory = map(statistics.median, zip(*rounds, strict=True))
    print(f"PDFium alone: {alone:.2f} s")
    for name, seconds in zip(("First drawing", "A new zoom", "The other layer"), times, strict=True):
        print(f"{name}: {seconds:.2f} s, {seconds / alone:.2f} of PDFium alone")
    print(f"Peak memory of host and worker: {memory:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps({"ours": ours, "theirs": theirs}[sys.argv[1]](sys.argv[2])))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(make_map(Path(scratch) / "map.pdf"))
