"""Seeking in 600 MB of Flate data, and playing 600 MB that is encrypted. Run: python benchmarks/streams.py"""

import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import pikepdf
from common import embed, long_clip, peak_megabytes, short_clip, timed

import pdfmedia

CIPHERS = {"AES-256": {"R": 6}, "AES-128": {"R": 4}, "RC4": {"R": 3, "aes": False, "metadata": False}}
PLAY_SECONDS = 10


def seeks(path: Path) -> None:
    with pdfmedia.open(path) as document:
        source = document.open_file(document.files()[0].spec)
        places = random.Random(0).sample(range(source.size() or 0), 200)
        times = sorted(timed(partial(source.read_at, at, 1 << 16)) for at in places)
    print(f"A seek back in Flate data: median {times[100] * 1000:.0f} ms, worst {times[-1] * 1000:.0f} ms")


def replays(path: Path) -> None:
    def first_picture() -> None:
        session = document.play(document.media()[0])
        assert document.host.run_until(lambda: session.picture is not None, 60)

    with pdfmedia.open(path) as document:
        first, again = timed(first_picture), timed(first_picture, 5)
    print(f"A Flate clip starts in {first:.2f} s, and again in {again:.2f} s")


def encrypted_play(plain: Path, cipher: str) -> None:
    path = plain.with_name("encrypted.pdf")
    with pikepdf.open(plain) as pdf:
        pdf.save(path, encryption=pikepdf.Encryption(owner="owner", **CIPHERS[cipher]), compress_streams=False)
    began = time.perf_counter()
    command = [sys.executable, "-m", "pdfmedia", "play", path, "--headless", "--events"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout and b"started" in process.stdout.readline()
        started = time.perf_counter() - began
        time.sleep(PLAY_SECONDS)
        print(f"{cipher}: starts in {started:.2f} s, and peaks at {peak_megabytes(process.pid):.0f} MB")
        process.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        clip = long_clip(short_clip(Path(scratch)), index_first=False)
        deflated = embed(clip, flate=True)
        seeks(deflated)
        replays(deflated)
        stored = embed(clip)
        for each in CIPHERS:
            encrypted_play(stored, each)
