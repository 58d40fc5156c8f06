"""Holes in a steady tone beside mpv, and the mixer's speed and cost. Run: python benchmarks/sound.py"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from common import embed, ffmpeg

import pdfmedia

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from kit import children
from laptop import Loudspeaker

SECONDS, RATE = 8, 16000
LOUD = 0.02


def holes(speaker: Loudspeaker, wait: Callable[[float], object]) -> int:
    """Silences of more than a millisecond."""
    while np.abs(speaker.samples(speaker.mark())).max() < LOUD:
        wait(0.1)
    mark = speaker.mark()
    wait(SECONDS)
    loud = np.flatnonzero(np.abs(speaker.samples(mark)) > LOUD)
    return int((np.diff(loud) > RATE // 1000).sum())


def keep_busy(seconds: float) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass


def silent_after(speaker: Loudspeaker, silence: Callable[[], object], restore: Callable[[], object]) -> str:
    """Counted in the recording, whose own delay is part of the figure."""
    times = []
    for turn in range(9):
        time.sleep(0.6 + turn / 100)
        mark = speaker.mark()
        silence()
        time.sleep(0.3)
        times.append(1000 * np.flatnonzero(np.abs(speaker.samples(mark)) > LOUD).max(initial=0) / RATE)
        restore()
    return f"{statistics.median(times):.0f} ms (at most {max(times):.0f})"


def cost_of_mixer() -> str:
    (folder,) = (
        each for pid in children() if b"Mixer" in ((each := Path(f"/proc/{pid}")) / "cmdline").read_bytes()
    )

    def used() -> float:
        return sum(int(each.read_text().split()[0]) for each in folder.glob("task/*/schedstat")) / 1e9

    before = used()
    time.sleep(5)
    size = int((folder / "smaps_rollup").read_text().partition("Pss:")[2].split()[0]) / 1024
    return f"{(used() - before) / 5:.1%} of a core and {size:.0f} MB"


def measure(server: str, clip: Path) -> None:
    with Loudspeaker(server) as speaker:
        mpv = "mpv", "--no-config", "--no-terminal", "--ao=pulse", clip
        with speaker.launched(*mpv, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL):
            theirs = holes(speaker, time.sleep)
        time.sleep(0.5)
        host = pdfmedia.Host()
        host.headless = False
        with pdfmedia.open(embed(clip), host=host) as document:
            session = document.play(document.media()[0])
            ours = holes(speaker, lambda seconds: host.run_until(lambda: False, seconds))
            print(f"{server}: {ours} holes, and {holes(speaker, keep_busy)} with a busy host; mpv has {theirs}")
            print(f"  the mixer takes {cost_of_mixer()}")
            print(f"  a pause is heard after {silent_after(speaker, session.pause, session.resume)}")
            mute = silent_after(speaker, lambda: document.set_volume(0), lambda: document.set_volume(100))
            print(f"  a change of volume is heard after {mute}")


if __name__ == "__main__":
    os.environ.setdefault("CI", "1")  # So that a missing program is an error, and no skipped test.
    with tempfile.TemporaryDirectory() as scratch:
        tone = ffmpeg(
            Path(scratch, "tone.mp4"), "-f", "lavfi", "-i", "aevalsrc=0.4*sin(2000*PI*t):s=48000:d=90"
        )
        for name in sys.argv[1:] or ("pipewire", "pulseaudio"):
            measure(name, tone)
