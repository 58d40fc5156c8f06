"""Starting FFmpeg's programs so that they can reach the clip and nothing else."""

import os
import sys
from urllib.parse import urlsplit

from pdfmedia.plugin import FFMPEG_DEMUXERS, ChildProcess, Grants, Request

INPUT_LIMITS = ("-format_whitelist", FFMPEG_DEMUXERS, "-protocol_whitelist", "http,tcp")
_DISPLAYS = {"DISPLAY": "x11", "WAYLAND_DISPLAY": "wayland"}


def start(
    command: list[str], url: str, request: Request, *, screen: bool, loudspeaker: bool, **pipes: int
) -> ChildProcess:
    """Confined to the clip's server and its own outputs."""
    grants = Grants(screen=screen, sound=loudspeaker, ports=(urlsplit(url).port or 0,))
    variables = _environment(screen, loudspeaker)
    return ChildProcess(command, grants=grants, isolation=request.isolation, env=variables, **pipes)


def _environment(screen: bool, loudspeaker: bool) -> dict[str, str]:
    """No proxy may see the secret URL, and no report file may hold it."""
    kept = {name: value for name, value in os.environ.items() if name.lower() not in ("http_proxy", "ffreport")}
    kept |= {"AV_LOG_FORCE_NOCOLOR": "1"} | ({} if screen else {"SDL_VIDEODRIVER": "dummy"})
    if sys.platform == "linux" and not kept.get("SDL_VIDEODRIVER"):
        # Left to choose, SDL falls back on a driver that shows nothing, and reports no error.
        drivers = [driver for name, driver in _DISPLAYS.items() if kept.get(name)]
        kept["SDL_VIDEODRIVER"] = ",".join(drivers or ["wayland", "kmsdrm"])
    return kept | ({} if loudspeaker else {"SDL_AUDIODRIVER": "dummy"})


def why_no_window(request: Request) -> str:
    """The sentences for an ffplay that has found no display."""
    displays = " or ".join(filter(None, map(os.environ.get, _DISPLAYS))) or "this machine, which has no display"
    confined = " Its confinement may be the cause." if _is_confined(request) else ""
    return f"ffplay cannot open a window on {displays}.{confined}"


def why_silent(request: Request) -> str:
    """The notice for an ffplay that has found no sound device."""
    if _is_confined(request) and os.path.exists("/dev/snd"):
        return (
            "ffplay can open no sound device, so the clip plays silently. Its confinement lets it use a sound "
            "server or a card, but not ALSA's dmix. The builtin player can use all three."
        )
    return "There is no sound device, so the clip plays silently."


def _is_confined(request: Request) -> bool:
    return sys.platform == "linux" and request.isolation != "none"
