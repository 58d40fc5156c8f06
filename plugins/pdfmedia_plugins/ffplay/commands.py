"""The command line that makes ffplay play a span."""

import math
from dataclasses import dataclass

from pdfmedia.plugin import Request, WindowKind

from . import picture
from .launch import INPUT_LIMITS
from .probe import EPSILON, Probe

_SHORTEST_SOUND = 0.25
"""ffplay's clock follows the sound, and does not start until there is enough of it to fill a buffer."""


@dataclass(frozen=True)
class Stretch:
    """What one ffplay process plays. `loops` of 0 is endless."""

    start: float
    end: float | None
    loops: int
    gain: float
    rate: float


def play_command(url: str, request: Request, media: Probe, take: Stretch) -> list[str]:
    """-ss reaches only a key frame, so filters cut the exact span and stamp it from zero."""
    jump = max(take.start - (10 if media.format.startswith("mpeg") else 0.2), 0)
    command = ["ffplay", "-hide_banner", "-loglevel", "warning", "-stats", *INPUT_LIMITS, "-sn"]
    command += ["-loop", str(take.loops), *(["-ss", f"{jump:.6f}"] if jump else [])]
    first, last = take.start + media.origin, ""
    if take.end is None:
        command.append("-autoexit")
    elif take.end < (media.info.duration or math.inf) or take.end - take.start < _SHORTEST_SOUND * take.rate:
        command += ["-t", f"{take.end - jump + 1:.6f}"]
        last = f":end={take.end + media.origin - EPSILON:.6f}"
    if video := media.video:
        filters = [
            *picture.deinterlacer(video),
            f"trim=start={_frame_start(media, take.start) + media.origin:.6f}{last}",
            f"setpts='max(PTS-{first:.6f}/TB,0)/{take.rate}'",
            *picture.filters(video, request),
        ]
        command += ["-vst", str(video["index"]), "-noautorotate", "-vf", ",".join(filters)]
        command += ["-vcodec", decoder] if (decoder := picture.alpha_decoder(video)) else []
    if media.video and media.sound and 0 < media.stated_end(media.sound) < take.start + EPSILON:
        command.append("-an")
    elif sound := media.sound:
        stages = math.ceil(abs(math.log2(take.rate)))
        filters = [
            f"atrim=start={first:.6f}{last}",
            f"asetpts=PTS-{first:.6f}/TB",
            # On the way to integers, FFmpeg scales a mix so that it cannot clip.
            *["aformat=sample_fmts=s16:channel_layouts=stereo"] * (sound.get("channels", 0) > 2),
            *(f"atempo={take.rate ** (1 / stages)}" for _ in range(stages)),
            f"volume={take.gain:.6f}",
            f"apad=whole_dur={_SHORTEST_SOUND}",
        ]
        command += ["-ast", str(sound["index"]), "-af", ",".join(filters)]
    return [*command, *_window_options(request, media), "-i", url]


def _frame_start(media: Probe, time: float) -> float:
    """Just before the frame that is on show at this time."""
    listed = media.frame_time(time, 0) if time and media.is_indexed else None
    return time - 1 / (media.info.frame_rate or 1000) + EPSILON if listed is None else listed - EPSILON


def _window_options(request: Request, media: Probe) -> list[str]:
    window, size = request.window, picture.window_size(request)
    if not media.info.has_picture:
        return ["-nodisp"]
    options = ["-window_title", request.title]
    options += ["-x", str(size[0]), "-y", str(size[1])] if size else []
    options += (
        ["-left", str(round(window.rect.x)), "-top", str(round(window.rect.y))] if window.rect and size else []
    )
    return options + ["-fs"] * (window.kind is WindowKind.FULLSCREEN) + ["-noborder"] * (not window.title_bar)
