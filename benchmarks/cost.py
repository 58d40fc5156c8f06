"""What a speaker waits for, and what presenting costs, beside Okular and mpv. Run: python benchmarks/cost.py

It also needs xdotool, and compares with those of `okular` and `mpv` that are installed.
"""

import argparse
import contextlib
import math
import os
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from common import family, ffmpeg

from pdfmedia.testing import PdfBuilder, Studio

PICTURE = (
    "testsrc2=s=1920x1080:r=30:d=2,hue=s=0,noise=alls=20:allf=t,drawbox=w=500:h=1080:c=red:t=fill,"
    "drawbox=x=1420:w=500:h=1080:c=blue:t=fill:enable='gte(n,1)'"
)
"""Grainy like a camera's. A red band marks every frame, and a blue one every frame but the first."""
RED_AT, BLUE_AT = (150, 360), (1130, 360)
SLIDE = (0, 0, 640, 360)
SPEAKING_SECONDS = 4
READERS = {
    "pdfmedia": [sys.executable, "-m", "pdfmedia", "view"],
    "Okular": ["okular", "--presentation"],
}
MPV = ["mpv", "--no-config", "--vo=x11", "--profile=sw-fast", "--fs"]


def make_clip(folder: Path, seconds: int) -> Path:
    """1080p30 H.264 at 12 Mbit/s with sound, its index last."""
    part = folder / "part.mp4"
    if not part.exists():
        sources = "-f", "lavfi", "-i", PICTURE, "-f", "lavfi", "-i", "sine=d=2"
        rate = "-b:v", "12M", "-maxrate", "12M", "-bufsize", "6M"
        ffmpeg(part, *sources, *rate, "-preset", "veryfast", "-pix_fmt", "yuv420p")
    return ffmpeg(folder / f"{seconds}.mp4", "-stream_loop", seconds // 2 - 1, "-i", part, "-c", "copy")


def make_talk(
    path: Path, clip: Path | None, *, autostart: bool = True, flate: bool = False, play: str = ""
) -> Path:
    """A green slide, and then one that the clip fills. With no clip, the second is red."""
    pdf = PdfBuilder()
    for colour in ("0 1 0", "1 1 1" if clip else "1 0 0"):
        pdf.page(f"{colour} rg 0 0 640 360 re f", "/MediaBox[0 0 640 360]")
    if clip:
        pdf.screen(
            pdf.rendition(pdf.embed(clip.read_bytes(), flate=flate), play=play), SLIDE, autostart=autostart
        )
    return pdf.save(path)


def xdotool(*words: object) -> None:
    subprocess.run(["xdotool", *map(str, words)], check=True)


def until(holds: Callable[[], bool], patience: float = 20) -> float:
    """The moment at which it first held, which is infinite if it never did."""
    deadline = time.perf_counter() + patience
    while not holds():
        if time.perf_counter() > deadline:
            return math.inf
        time.sleep(0.002)
    return time.perf_counter()


def shows(studio: Studio, place: tuple[int, int], channel: int) -> Callable[[], bool]:
    """Whether the pixel is pure red, green or blue."""
    return lambda: all((level > 180) == (n == channel) for n, level in enumerate(studio.pixel(*place)))


@contextlib.contextmanager
def running(command: list[object]) -> Iterator[int]:
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(list(map(str, command)), start_new_session=True, **quiet) as process:
        try:
            yield process.pid
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    time.sleep(0.5)


@contextlib.contextmanager
def presenting(studio: Studio, reader: str, talk: Path) -> Iterator[int]:
    """On the first slide, in full screen, once the speaker has talked for a while."""
    with running([*READERS[reader], talk]) as pid:
        middle = studio.size[0] // 2, studio.size[1] // 2
        if until(shows(studio, middle, 1)) == math.inf:
            sys.exit(f"{reader} did not show the first slide.")
        time.sleep(0.5)
        xdotool("mousemove", *middle, "key", "F5" if reader == "pdfmedia" else "Shift_L")
        time.sleep(SPEAKING_SECONDS - 0.5)
        yield pid


def page_turn(studio: Studio, reader: str, talk: Path) -> float:
    with presenting(studio, reader, talk):
        began = time.perf_counter()
        xdotool("key", "--delay", 0, "Next")
        return until(shows(studio, RED_AT, 0)) - began


def click(studio: Studio, reader: str, talk: Path, *, moving: bool = False) -> float:
    """Until the first frame, or if `moving` until the second, less the time for which the first is due to stay.

    There is nothing to measure in a reader that shows the clip before the click.
    """
    seen = shows(studio, BLUE_AT, 2) if moving else shows(studio, RED_AT, 0)
    with presenting(studio, reader, talk):
        xdotool("key", "Next")
        time.sleep(1)
        if seen():
            return math.inf
        began = time.perf_counter()
        xdotool("mousedown", 1, "mouseup", 1)
        return until(seen) - began - moving / 30


def ticks(pid: int) -> int:
    """Of a process and all its descendants."""
    stats = (Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in family(pid))
    return sum(int(count) for each in stats for count in each[11:15])


def cores(studio: Studio, pid: int) -> float:
    if until(shows(studio, RED_AT, 0)) == math.inf:
        return math.inf
    time.sleep(2)
    before, began = ticks(pid), time.perf_counter()
    time.sleep(8)
    return (ticks(pid) - before) / (time.perf_counter() - began) / os.sysconf("SC_CLK_TCK")


def processor(studio: Studio, program: str, talk: Path, clip: Path) -> float:
    if program == "mpv":
        with running([*MPV, clip]) as pid:
            return cores(studio, pid)
    with presenting(studio, program, talk) as pid:
        xdotool("key", "Next")
        return cores(studio, pid)


def main(folder: Path, studio: Studio, rounds: int, only: str) -> None:
    os.environ.update({f"XDG_{name}_HOME": str(folder / name) for name in ("CONFIG", "DATA", "CACHE")})
    (folder / "CONFIG").mkdir()
    (folder / "CONFIG" / "okular.kmessagebox").write_text("[General]\npresentationInfo=4\n")
    readers = [name for name, command in READERS.items() if shutil.which(command[0])]
    programs = readers + ["mpv"] * bool(shutil.which("mpv"))
    print("| Measure | " + " | ".join(programs) + " |")

    def row(name: str, measure: Callable[[str], float], among: list[str], form: str, scale: int = 1000) -> None:
        found = zip(*([measure(each) for each in among] for _ in range(rounds)), strict=True)
        medians = [statistics.median(each) * scale for each in found]
        cells = [form.format(each) if each < math.inf else "not measurable" for each in medians]
        print(f"| {name} | " + " | ".join(cells + [""] * (len(programs) - len(among))) + " |", flush=True)

    timings = (
        ("Page turn, no media", page_turn, 0, {}),
        ("Page turn, a clip of 3 MB", page_turn, 2, {}),
        ("Page turn, 180 MB of Flate with the index last", page_turn, 120, {"flate": True}),
        ("Click to the first picture, the same clip", click, 120, {"flate": True, "autostart": False}),
        ("Click to motion", partial(click, moving=True), 120, {"flate": True, "autostart": False}),
    )
    for name, measure, seconds, options in timings:
        if only in name:
            talk = make_talk(folder / "talk.pdf", make_clip(folder, seconds) if seconds else None, **options)
            row(name, partial(measure, studio, talk=talk), readers, "{:.0f} ms")
    if only in (name := "Processor, presenting 1080p30"):
        talk = make_talk(folder / "talk.pdf", clip := make_clip(folder, 20))
        row(name, partial(processor, studio, talk=talk, clip=clip), programs, "{:.2f} cores", 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the median of this many")
    parser.add_argument("--only", default="", help="take the measures whose names contain this")
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Studio() as stage:
        main(Path(scratch), stage, chosen.rounds, chosen.only)
