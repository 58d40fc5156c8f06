"""Time from starting the command to its first picture on screen. Run: python benchmarks/startup.py [STREAM]"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import embed, long_clip, peak_megabytes, short_clip

from pdfmedia.testing import Studio

ROUNDS = 3
EXTRACT_THEN_PLAY = (
    "import os, pathlib, sys, pikepdf; pdf = pikepdf.open(sys.argv[1]);"
    "pathlib.Path(sys.argv[2]).write_bytes(pdf.pages[0].Annots[0].A.R.C.D.EF.F.read_bytes());"
    "os.execvp('ffplay', ['ffplay', sys.argv[2]])"
)


def is_red_on_screen(studio: Studio) -> bool:
    sample = studio.screenshot().resize((64, 36), 0).tobytes()
    return any(red > 200 and green < 60 for red, green in zip(sample[::3], sample[1::3], strict=True))


def first_picture(studio: Studio, command: list[object]) -> tuple[float, float]:
    """Seconds, and the peak memory until then."""
    while is_red_on_screen(studio):
        time.sleep(0.02)
    began = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL) as process:
        while not is_red_on_screen(studio):
            if process.poll() is not None:
                sys.exit(f"No picture came from {command}.")
            time.sleep(0.01)
        found = time.perf_counter() - began, peak_megabytes(process.pid)
        process.terminate()
    return found


def main(folder: Path, studio: Studio) -> None:
    short = short_clip(folder)
    small = embed(short)
    print(
        "| Stream | Player | First picture | Of a 2 s clip | Of extract-then-play | Of the bare file | Memory |"
    )
    for name, flate, index_first in (
        ("Unfiltered", False, False),
        ("Flate, index first", True, True),
        ("Flate, index last", True, False),
    ):
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        clip = long_clip(short, index_first=index_first)
        large = embed(clip, flate=flate)
        for player in ("builtin", "vlc"):
            play = [sys.executable, "-m", "pdfmedia", "play", "--player", player]
            extract = [sys.executable, "-c", EXTRACT_THEN_PLAY, large, folder / "copy.mp4"]
            commands = [*play, large], [*play, small], extract, ["ffplay", clip]
            rounds = [[first_picture(studio, command) for command in commands] for _ in range(ROUNDS)]
            ours, *others = (statistics.median(each[index][0] for each in rounds) for index in range(4))
            ratios = " | ".join(f"{ours / other:.2f}" for other in others)
            print(
                f"| {name} | {player} | {ours:.2f} s | {ratios} | {max(each[0][1] for each in rounds):.0f} MB |"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, Studio() as stage:
        main(Path(scratch), stage)
