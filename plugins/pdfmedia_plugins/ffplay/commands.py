"""What we ask ffprobe, and the command line that makes ffplay play a span."""

import contextlib
import json
import math
import os
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from urllib.parse import urlsplit

from pdfmedia.plugin import (
    FFMPEG_DEMUXERS,
    ChildProcess,
    Fit,
    Grants,
    MediaInfo,
    PlayerError,
    Request,
    WindowKind,
    check_picture,
)

_CONFINED = ["-format_whitelist", FFMPEG_DEMUXERS, "-protocol_whitelist", "http,tcp"]
_EPSILON = 1e-3
_SMALLEST_WINDOW = 64
_LARGEST_WINDOW = 4096


@dataclass(frozen=True)
class Probed:
    info: MediaInfo
    has_sound: bool
    origin: float
    """The time stamp at which the media starts."""
    seeks_exactly: bool


@dataclass(frozen=True)
class Take:
    """What one ffplay process plays. `loops` of 0 is endless."""

    start: float
    end: float | None
    loops: int
    gain: float
    rate: float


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


def probe(url: str, request: Request) -> Probed:
    command = [
        "ffprobe",
        "-v",
        "error",
        *_CONFINED,
        "-of",
        "json",
        "-show_format",
        "-show_streams",
        "-show_chapters",
        url,
    ]
    child = start(command, url, request, screen=False, loudspeaker=False, stdout=subprocess.PIPE)
    with contextlib.closing(child):
        found = json.loads(child.process.communicate()[0].decode(errors="replace") or "{}")
    streams = [each for each in found.get("streams", ()) if not each["disposition"]["attached_pic"]]
    video, audio = (
        next((s for s in streams if s.get("codec_type") == kind), None) for kind in ("video", "audio")
    )
    if not (video or audio):
        raise PlayerError("The media is damaged or in an unknown format.")
    if any("codec_name" not in stream for stream in (video, audio) if stream):
        raise PlayerError("There is no decoder for the media.")
    frame_rate = None
    if video:
        check_picture(video.get("width", 0), video.get("height", 0))
        with contextlib.suppress(ZeroDivisionError):
            frame_rate = float(Fraction(video["r_frame_rate"])) or None
    chapters = reversed(found.get("chapters", ()))
    markers = {each.get("tags", {}).get("title", ""): max(float(each["start_time"]), 0) for each in chapters}
    form = found["format"]
    guessed = form["format_name"] in ("mpegvideo", "m4v", "h264")  # From a bit rate, and can be far out.
    info = MediaInfo(
        None if guessed else max(float(form.get("duration", 0)), 0) or None, bool(video), frame_rate, markers
    )
    return Probed(
        info, bool(audio), float(form.get("start_time", 0)), not form["format_name"].startswith("mpeg")
    )


def play_command(url: str, request: Request, media: Probed, take: Take) -> list[str]:
    """-ss reaches only a key frame, so filters cut the exact span and stamp it from zero."""
    jump = max(take.start - (0.2 if media.seeks_exactly else 10), 0)
    command = [
        "ffplay",
        "-hide_banner",
        "-loglevel",
        "warning",
        "-stats",
        *_CONFINED,
        "-sn",
        "-loop",
        str(take.loops),
    ]
    command += ["-ss", f"{jump:.6f}"] if jump else []
    first, last = take.start + media.origin, ""
    if take.end is None:
        command.append("-autoexit")
    elif take.end < (media.info.duration or math.inf):
        command += ["-t", f"{take.end - jump + 1:.6f}"]
        last = f":end={take.end + media.origin - _EPSILON:.6f}"
    if media.info.has_picture:
        covering = first - 1 / (media.info.frame_rate or 1000) + _EPSILON
        stamps = f"setpts=(PTS-{first:.6f}/TB)/{take.rate}"
        command += ["-vf", ",".join([f"trim=start={covering:.6f}{last}", stamps, *_fit_filters(request)])]
    if media.has_sound:
        stages = math.ceil(abs(math.log2(take.rate)))
        tempo = [f"atempo={take.rate ** (1 / stages)}" for _ in range(stages)]
        filters = [
            f"atrim=start={first:.6f}{last}",
            f"asetpts=PTS-{first:.6f}/TB",
            *tempo,
            f"volume={take.gain:.6f}",
        ]
        command += ["-af", ",".join(filters)]
    return [*command, *_window_options(request, media), "-i", url]


def _size(request: Request) -> tuple[int, int] | None:
    rect = request.window.rect
    if rect and request.window.scale is None:
        return max(round(rect.width), 2), max(round(rect.height), 2)
    size = request.size if request.window.kind is WindowKind.ANNOTATION else None
    return size if size and min(size) >= _SMALLEST_WINDOW and max(size) <= _LARGEST_WINDOW else None


def _fit_filters(request: Request) -> list[str]:
    window, size = request.window, _size(request)
    if window.scale:
        return [
            f"scale='min(iw*sar*{window.scale:f},{_LARGEST_WINDOW})':'min(ih*{window.scale:f},{_LARGEST_WINDOW})'",
            "setsar=1",
        ]
    if size is None or (window.fit in (Fit.MEET, Fit.DEFAULT) and not any(window.background)):
        return []
    width, height = size
    colour = "0x" + "".join(f"{round(part * 255):02x}" for part in window.background)
    scaled = {
        Fit.SLICE: [f"scale='max({width},{height}*dar)':'max({height},{width}/dar)'", f"crop={width}:{height}"],
        Fit.FILL: [f"scale={width}:{height}"],
        Fit.HIDDEN: ["scale=iw*sar:ih", f"crop='min(iw,{width})':'min(ih,{height})':0:0"],
    }.get(window.fit, [f"scale='min({width},{height}*dar)':'min({height},{width}/dar)'"])
    return [scaled[0], "format=bgr0", *scaled[1:], "setsar=1", f"pad={width}:{height}:-1:-1:{colour}"]


def _window_options(request: Request, media: Probed) -> list[str]:
    window, size = request.window, _size(request)
    if not media.info.has_picture:
        return ["-nodisp"]
    options = ["-window_title", request.title]
    options += ["-x", str(size[0]), "-y", str(size[1])] if size else []
    options += (
        ["-left", str(round(window.rect.x)), "-top", str(round(window.rect.y))] if window.rect and size else []
    )
    return options + ["-fs"] * (window.kind is WindowKind.FULLSCREEN) + ["-noborder"] * (not window.title_bar)
