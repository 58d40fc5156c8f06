"""Loops, a crowded slide and large pictures, beside mpv. Run: python benchmarks/slide.py

It also needs xdotool and mpv. `sound.py` has the measure of a steady tone.
"""

import argparse
import contextlib
import itertools
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import family, ffmpeg
from cost import MPV, make_talk, presenting, running, ticks, until, xdotool

from pdfmedia.testing import PdfBuilder, Studio

RECORDED_RATE = 48000
ACROSS, DOWN = 4, 3


def counting_clip(
    path: Path, size: tuple[int, int], rate: int, seconds: int, megabits: int, sound: bool
) -> Path:
    """A moving picture with a patch in its middle, whose red and green count the frames in sixteens."""
    patch = f"color=s=2x2:r={rate},format=gbrp,geq=r=8+16*mod(N\\,16):g=8+16*mod(floor(N/16)\\,16):b=128"
    patch += f",scale={size[0] // 4}:{size[1] // 4}:out_color_matrix=bt709,format=yuv420p"
    picture = f"testsrc2=s={size[0]}x{size[1]}:r={rate}[a];{patch}[b];[a][b]overlay=(W-w)/2:(H-h)/2"
    sources = "-f", "lavfi", "-i", picture, *("-f", "lavfi", "-i", "sine=440:r=48000") * sound
    encoding = "-b:v", f"{megabits}M", "-preset", "veryfast", "-pix_fmt", "yuv420p", "-colorspace", "bt709"
    return ffmpeg(path, *sources, "-t", seconds, *encoding)


def frame_at(studio: Studio, across: float = 0.5, down: float = 0.5) -> int:
    """The number on the patch at this share of the screen, or -1 if there is none."""
    red, green, blue = studio.pixel(int(across * studio.size[0]), int(down * studio.size[1]))
    return red // 16 + 16 * (green // 16) if 100 < blue < 156 else -1


def changes(studio: Studio, seconds: float) -> list[tuple[float, int]]:
    """Each new frame, with the time at which it was first seen."""
    seen, end = [(0.0, frame_at(studio))], time.perf_counter() + seconds
    while (now := time.perf_counter()) < end:
        if (number := frame_at(studio)) != seen[-1][1]:
            seen.append((now, number))
        time.sleep(0.002)
    return seen[1:]


@contextlib.contextmanager
def looping(studio: Studio, program: str, clip: Path) -> Iterator[int]:
    with contextlib.ExitStack() as stack:
        if program == "mpv":
            pid = stack.enter_context(running([*MPV, "--no-osc", "--loop", clip]))
        else:
            talk = make_talk(clip.with_suffix(".pdf"), clip, play="/RC 0")
            pid = stack.enter_context(presenting(studio, program, talk))
            xdotool("key", "Next")
        time.sleep(2)
        yield pid


def screen(width: int, height: int) -> Studio:
    studio = Studio()
    studio.size = width, height
    return studio


def seam(folder: Path) -> None:
    clip = counting_clip(folder / "loop.mov", (1280, 720), 30, 1, 4, sound=True)
    with Studio() as studio:
        for program in ("pdfmedia", "mpv"):
            with looping(studio, program, clip):
                mark, seen = studio.mark(), changes(studio, 6)
                loud = np.flatnonzero(np.abs(studio.samples(mark)) > 0.015)
            stays = [then - now for (now, last), (then, first) in itertools.pairwise(seen) if first < last - 20]
            stay, silence = statistics.median(stays), np.diff(loud).max() / RECORDED_RATE
            print(
                f"{program}: the last frame stays {1000 * stay:.0f} ms, and the gap is {1000 * silence:.1f} ms"
            )


def crowd(folder: Path) -> None:
    data, pdf = (
        counting_clip(folder / "small.mp4", (640, 480), 30, 8, 1, sound=False).read_bytes(),
        PdfBuilder(),
    )
    for colour in ("0 1 0", "1 1 1"):
        pdf.page(f"{colour} rg 0 0 640 360 re f", "/MediaBox[0 0 640 360]")
    places = list(itertools.product(range(ACROSS), range(DOWN)))
    for x, y in places:
        rect = 640 / ACROSS * x, 360 / DOWN * y, 640 / ACROSS * (x + 1), 360 / DOWN * (y + 1)
        pdf.screen(pdf.rendition(data, play="/RC 0"), rect, autostart=True)

    def frames() -> list[int]:
        return [frame_at(studio, (x + 0.5) / ACROSS, (y + 0.5) / DOWN) for x, y in places]

    with Studio() as studio, presenting(studio, "pdfmedia", pdf.save(folder / "crowd.pdf")) as pid:
        began = time.perf_counter()
        xdotool("key", "--delay", 0, "Next")
        wait, apart = until(lambda: min(frames()) > 0) - began, []
        for _ in range(100):
            time.sleep(0.03)
            apart.append(np.ptp(frames()))
        shares = (Path(f"/proc/{each}/smaps_rollup").read_text().split("Pss:")[1] for each in family(pid))
        megabytes = sum(int(each.split()[0]) for each in shares) / 1024
        print(f"12 clips all move after {wait:.2f} s, and lie {statistics.median(apart):.0f} frames apart")
        print(f"They take {megabytes:.0f} MB in {len(family(pid))} processes")


def processor(folder: Path, rate: int, megabits: int, monitor: tuple[int, int], rounds: int) -> None:
    clip = counting_clip(folder / "large.mp4", (1920, 1080), rate, 12, megabits, sound=True)

    def measure(program: str) -> tuple[float, float]:
        with looping(studio, program, clip) as pid:
            before, shown = ticks(pid), len(changes(studio, 6))
            return (ticks(pid) - before) / os.sysconf("SC_CLK_TCK") / 6, shown / 6

    with screen(*monitor) as studio:
        found = np.median([[measure("pdfmedia"), measure("mpv")] for _ in range(rounds)], axis=0)
    (ours, our_rate), (theirs, their_rate) = found
    print(f"1080p{rate} on {monitor[0]} by {monitor[1]}: {our_rate:.0f} frames a second on {ours:.2f} cores")
    share = ours / our_rate / (theirs / their_rate)
    print(f"mpv shows {their_rate:.0f} on {theirs:.2f}, so a frame costs us {share:.2f} of what it costs mpv")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="processor time is the median of this many")
    parser.add_argument("--only", choices=("seam", "crowd", "1080p60", "4K"), help="take this measure alone")
    chosen = parser.parse_args()
    measures = {
        "seam": seam,
        "crowd": crowd,
        "1080p60": lambda folder: processor(folder, 60, 12, (1920, 1080), chosen.rounds),
        "4K": lambda folder: processor(folder, 30, 8, (3840, 2160), chosen.rounds),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name in [chosen.only] if chosen.only else measures:
            measures[name](Path(scratch))
