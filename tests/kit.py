"""What the tests share: a described machine, small documents, the command, and media made by FFmpeg."""

import contextlib
import functools
import io
import os
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pikepdf
import pytest

import pdfmedia
from pdfmedia import Ability, Consent, Monitor, Rect, System
from pdfmedia._pytest_plugin import skip_outside_ci
from pdfmedia.testing import PdfBuilder, RecordingHost
from pdfmedia_core.model.system import PlayerProfile

ROOT = Path(__file__).parent.parent
DEMO = ROOT / "examples" / "demo.pdf"
CENTRE = (200, 150)
"""A point inside the builder's usual rectangle."""
_NOT_BY_DEFAULT = ("vlc", "ffplay", "system-audio", "mpv")

needs_unix_files = pytest.mark.skipif(
    sys.platform == "win32",
    reason="Windows has no named pipes among its files, and makes links only by privilege.",
)
names_its_certificate = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux obeys SSL_CERT_FILE.")


def profile(name, *, version=(1,), types=("video/mp4", "audio/wav", "image/png"), cannot=(), needs_file=False):
    abilities = frozenset(Ability) - set(map(Ability, cannot))
    return PlayerProfile(name, name, version, frozenset(types), abilities, needs_file)


MACHINE = System(
    players=(profile("One", version=(2, 5)), profile("Two", version=(7,))),
    monitors=(
        Monitor(0, 0, 1600, 900, 24),
        Monitor(1600, 0, 1000, 1800, 30, primary=True),
        Monitor(2600, 0, 2400, 600, 32),
    ),
    document_window=Rect(800, 100, 1000, 600),
    application_window=Rect(700, 0, 1200, 800),
    allowed=frozenset({Consent.FLOATING, Consent.FULLSCREEN}),
    reader_name="Reader",
    reader_version=(3, 1),
    language="en-GB",
    bandwidth=1_000_000,
    subtitles=True,
    described=True,
)


def decide(pdf, *, strict=False, **machine):
    """The decision on the document's first clip, for MACHINE with these changes."""
    data = pdf.to_bytes() if isinstance(pdf, PdfBuilder) else pdf
    with pdfmedia.open(data, policy=pdfmedia.Policy(strict=strict)) as document:
        return document.decide(document.media()[0], replace(MACHINE, **machine))


def clip_pdf(*arguments, **options):
    """One screen annotation, with the arguments of `PdfBuilder.rendition`."""
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(*arguments, **options))
    return pdf


def seconds(value):
    return f"<</S/T /T<</S/S /V {value}>>>>"


def named(name, more=""):
    """A media player info dictionary."""
    return f"<</PID<</U(vnd.adobe.swname:{name}) {more}>>>>"


def words(reasons):
    return " ".join(map(str, reasons))


def encrypted(pdf, *, user="", **options):
    with pikepdf.open(io.BytesIO(pdf.to_bytes())) as opened:
        encryption = pikepdf.Encryption(user=user, owner="owner", **options)
        opened.save(out := io.BytesIO(), encryption=encryption, compress_streams=False)
    return out.getvalue()


def command(*arguments):
    return [sys.executable, "-m", "pdfmedia", *map(str, arguments)]


def no_screen():
    return {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}


def run(*arguments, env=None, **options):
    """The command, with no screen unless `env` gives one."""
    done = subprocess.run(
        command(*arguments), capture_output=True, encoding="utf-8", env=env or no_screen(), **options
    )
    assert "Traceback" not in done.stderr
    return done


def lacking(reason):
    """Skip for want of a program. On Linux, CI installs them all, so there it fails instead."""
    (skip_outside_ci if sys.platform == "linux" else pytest.skip)(reason)


def need(program):
    if shutil.which(program) is None:
        lacking(f"{program} is not installed.")


def ffmpeg(output, *arguments):
    need("ffmpeg")
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, arguments), output], check=True, timeout=60)
    return Path(output).read_bytes()


@functools.cache
def real_player(player_id):
    status = pdfmedia.Plugins().players([player_id])[0]
    if status.version is None:
        (lacking if player_id in _NOT_BY_DEFAULT else skip_outside_ci)(f"{status.problem} {status.cure}")
    return status.player


@contextlib.contextmanager
def playing(player_id, source, *, paused=None, headless=True, **options):
    """A real player at work on the document's first clip, in real time."""
    host = RecordingHost(real_player(player_id))
    host.headless, host.detached = headless, True
    with host.open(source, **options) as document:
        yield host, document.play(document.media()[0], paused=paused)


def eventually(look, timeout=40):
    """For what another process does, of which no event tells. Looking leaves most of a core to that process."""
    deadline = time.monotonic() + timeout
    while True:
        began = time.thread_time()
        if found := look():
            return found
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(min(0.02 + 3 * (time.thread_time() - began), 0.1))


def our_threads():
    return [thread.name for thread in threading.enumerate() if thread.name.startswith("pdfmedia")]


def children(pid="self"):
    if sys.platform != "linux":
        pytest.skip("It finds child processes in /proc.")
    found = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            found += map(int, listing.read_text().split())
    return found
