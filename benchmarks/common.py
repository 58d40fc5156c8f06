"""What the benchmarks share. They need FFmpeg, the studio's programs, and about 4 GB of temporary space."""

import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from pdfmedia.testing import PdfBuilder

NOISE = "nullsrc=s=1280x720:r=25:d=2,geq=random(1)*255:128:128,drawbox=w=400:h=720:c=red:t=fill"


def ffmpeg(output: Path, *arguments: object) -> Path:
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, arguments), output], check=True)
    return output


def short_clip(folder: Path) -> Path:
    """Two seconds of noise beside a red bar, about 16 MB."""
    encoding = "-preset", "ultrafast", "-b:v", "40M", "-pix_fmt", "yuv420p"
    return ffmpeg(folder / "short.mp4", "-f", "lavfi", "-i", NOISE, *encoding)


def long_clip(short: Path, *, index_first: bool) -> Path:
    """The short clip over and over, to 600 MB."""
    loops, flags = 600_000_000 // short.stat().st_size, ["-movflags", "faststart"] * index_first
    return ffmpeg(short.with_name("long.mp4"), "-stream_loop", loops, "-i", short, "-c", "copy", *flags)


def embed(clip: Path, *, flate: bool = False) -> Path:
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(pdf.embed(clip.read_bytes(), flate=flate)))
    return pdf.save(clip.with_suffix(".pdf"))


def timed(call: Callable[[], object], rounds: int = 1) -> float:
    """The median, in seconds."""
    times = []
    for _ in range(rounds):
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def family(pid: int) -> list[int]:
    """A process and all its descendants."""
    listings = Path(f"/proc/{pid}/task").glob("*/children")
    return [
        pid,
        *(each for file in listings for child in file.read_text().split() for each in family(int(child))),
    ]


def peak_megabytes(pid: int) -> float:
    """Summed over a process and its descendants, so memory that they share counts more than once."""
    peaks = (Path(f"/proc/{each}/status").read_text().partition("VmHWM:")[2] for each in family(pid))
    return sum(int(each.split()[0]) for each in peaks if each) / 1024
