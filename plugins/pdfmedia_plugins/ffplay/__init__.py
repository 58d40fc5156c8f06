"""A player on the ffplay program, which shows the media in a window of its own."""

import contextlib
import re
import shutil
import subprocess
from typing import Any

from pdfmedia.plugin import (
    AUDIO_TYPES,
    BASIC_ABILITIES,
    VIDEO_TYPES,
    Ability,
    ChildProcess,
    Output,
    Playback,
    Player,
    Request,
    UnavailableError,
    hookimpl,
    system_cure,
)

_GET_FFMPEG = system_cure("FFmpeg", apt="ffmpeg", brew="ffmpeg", winget="Gyan.FFmpeg")


class FFplayPlayer(Player):
    id = "ffplay"
    name = "PDFM_FFplay"
    content_types = VIDEO_TYPES | AUDIO_TYPES
    output = Output.WINDOW
    confines_itself = True
    abilities = BASIC_ABILITIES - {Ability.START_PAUSED} | {
        Ability.VOLUME,
        Ability.FRAME_OFFSETS,
        Ability.MARKER_OFFSETS,
        Ability.RATE,
        Ability.FIT,
        Ability.BACKGROUND,
        Ability.FLOATING,
        Ability.FULLSCREEN,
        Ability.HIDDEN,
    }

    def probe(self) -> str:
        for program in ("ffplay", "ffprobe"):
            if shutil.which(program) is None:
                raise UnavailableError(f"{program} is not on the PATH.", _GET_FFMPEG)
        try:
            pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            with contextlib.closing(ChildProcess(["ffplay", "-version"], **pipes)) as child:
                answer = child.process.communicate(timeout=8)[0].decode(errors="replace")
        except (OSError, subprocess.TimeoutExpired) as error:
            raise UnavailableError(f"ffplay does not run: {error}.", _GET_FFMPEG) from None
        if version := re.search(r"(?m)^ffplay version (\S+)", answer):
            return version[1]
        raise UnavailableError(f"ffplay does not run: {answer[:200].strip()}", _GET_FFMPEG)

    def open(self, request: Request) -> Playback:
        from .playback import FFplayPlayback

        return FFplayPlayback(request)


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [FFplayPlayer()]
