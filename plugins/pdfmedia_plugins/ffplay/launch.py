"""Starting FFmpeg's programs so that they can reach the clip and nothing else."""

import os
from urllib.parse import urlsplit

from pdfmedia.plugin import FFMPEG_DEMUXERS, ChildProcess, Grants, Request

INPUT_LIMITS = ("-format_whitelist", FFMPEG_DEMUXERS, "-protocol_whitelist", "http,tcp")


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
    return kept | ({} if loudspeaker else {"SDL_AUDIODRIVER": "dummy"})
