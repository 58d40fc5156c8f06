"""The filters that make ffplay show a video stream right, and fit it to the window."""

import re

from pdfmedia.plugin import Fit, PlayerError, Request, WindowKind

from .probe import Stream

_SMALLEST_WINDOW = 64
_LARGEST_WINDOW = 4096
_LARGEST_TONE_MAP = 1920
_MATRICES = ("bt709", "bt470bg", "smpte170m", "bt2020nc", "smpte240m", "fcc", "gbr")
_SDL_MATRICES = _MATRICES[:3]
"""Those that ffplay draws right by itself, in limited range."""
_HDR_TRANSFERS = ("smpte2084", "arib-std-b67")
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}


def check(video: Stream, build: str) -> None:
    """Refuses what an FFmpeg that was configured with `build` would show wrongly."""
    if _is_wide(video) and "--enable-libzimg" not in build:
        raise PlayerError("The video is HDR or BT.2020, and this FFmpeg has no zscale filter to convert it.")
    if alpha_decoder(video) and "--enable-libvpx" not in build:
        raise PlayerError("The video is partly transparent, and this FFmpeg has no libvpx to decode that.")


def alpha_decoder(video: Stream) -> str | None:
    """FFmpeg's own decoders drop the alpha that WebM stores beside the picture."""
    tags = {name.lower(): value for name, value in video.get("tags", {}).items()}
    return _ALPHA_DECODERS.get(video["codec_name"]) if tags.get("alpha_mode") == "1" else None


def deinterlacer(video: Stream) -> list[str]:
    """It holds one picture back, so it goes before a section is cut out."""
    interlaced = video.get("field_order") in ("tt", "bb", "tb", "bt")
    return ["bwdif=mode=send_frame:deint=interlaced"] * interlaced


def filters(video: Stream, request: Request) -> list[str]:
    return [*_colours(video, request), *_orientation(video), *_fit(request)]


def _is_wide(video: Stream) -> bool:
    return video.get("color_transfer") in _HDR_TRANSFERS or video.get("color_primaries") == "bt2020"


def _colours(video: Stream, request: Request) -> list[str]:
    matrix, transfer, window = video.get("color_space"), video.get("color_transfer"), request.window
    if matrix not in _MATRICES:
        is_hd = video["width"] >= 1280 or video["height"] > 576
        matrix = "bt2020nc" if _is_wide(video) else "bt709" if is_hd else "smpte170m"
    if _is_wide(video):
        is_hdr, is_fitted = transfer in _HDR_TRANSFERS, not window.scale and window.fit is not Fit.HIDDEN
        primaries = "bt709" if video.get("color_primaries") == "bt709" else "bt2020"
        transfer = transfer if is_hdr else "bt709"
        return [
            f"setparams=colorspace={matrix}:color_primaries={primaries}:color_trc={transfer}",
            *[f"zscale='min(iw,{_LARGEST_TONE_MAP})':-2"] * is_fitted,
            *("zscale=t=linear:npl=203", "format=gbrpf32le", "zscale=p=bt709"),  # White is 203 nits (BT.2408).
            *["tonemap=mobius:param=0.6:desat=0:peak=5"] * is_hdr,
            *("zscale=t=bt709", "format=gbrp"),
        ]
    tags = f"setparams=colorspace={matrix}:color_primaries=bt709:color_trc=bt709"
    if alpha_decoder(video):
        red, green, blue = (round(part * 255) for part in window.background)
        under = f"split[back][front];[back]lutrgb=r={red}:g={green}:b={blue}:a=255[flat];[flat][front]"
        return [tags, "format=gbrap", under + "overlay=format=gbrp"]
    is_plain = (
        video.get("pix_fmt") == "yuv420p" and video.get("color_range") != "pc" and matrix in _SDL_MATRICES
    )
    return [tags] if is_plain else [tags, "format=bgr0"]


def _orientation(video: Stream) -> list[str]:
    """ffplay's own turning drops a mirroring, and comes after the fitting."""
    matrices = (each.get("displaymatrix", "") for each in video.get("side_data_list", ()))
    numbers = re.findall(r"(?<= )-?\d+", "".join(matrices))
    if len(numbers) < 9:
        return []
    a, b, _, c, d = map(int, numbers[:5])
    transposed, flip_x, flip_y = (True, c < 0, b < 0) if abs(b) > abs(a) else (False, a < 0, d < 0)
    return ["transpose=cclock_flip"] * transposed + ["hflip"] * flip_x + ["vflip"] * flip_y


def window_size(request: Request) -> tuple[int, int] | None:
    rect = request.window.rect
    if rect and request.window.scale is None:
        return max(round(rect.width), 2), max(round(rect.height), 2)
    size = request.size if request.window.kind is WindowKind.ANNOTATION else None
    return size if size and min(size) >= _SMALLEST_WINDOW and max(size) <= _LARGEST_WINDOW else None


def _fit(request: Request) -> list[str]:
    window, size = request.window, window_size(request)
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
    return [
        scaled[0],
        "format=bgr0",
        *scaled[1:],
        "setsar=1",
        f"pad={width}:{height}:-1:-1:{colour}",
    ]
