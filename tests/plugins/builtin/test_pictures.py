"""Orientation, interlacing, transparency and images."""

import io

import numpy as np
import pytest
from PIL import Image

from pdfmedia.plugin import PlayerError
from pdfmedia_core.sniff import is_animated
from pdfmedia_core.sources.base import BytesSource

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
QUARTERS = (
    "color=white:s=160x80:d=0.08,drawbox=0:0:80:40:red:fill,drawbox=80:0:80:40:lime:fill,"
    "drawbox=0:40:80:40:blue:fill"
)


def saved(kind, first, *more, **options):
    first.save(out := io.BytesIO(), kind, save_all=bool(more), append_images=more, **options)
    return out.getvalue()


def test_all_eight_display_matrices(clip, encode):
    data = bytearray(encode("a.mp4", QUARTERS))
    at = data.index(b"tkhd") + 44
    for (a, b, c, d), wanted in {
        (1, 0, 0, 1): (RED, GREEN, BLUE, WHITE),
        (-1, 0, 0, 1): (GREEN, RED, WHITE, BLUE),
        (1, 0, 0, -1): (BLUE, WHITE, RED, GREEN),
        (-1, 0, 0, -1): (WHITE, BLUE, GREEN, RED),
        (0, 1, -1, 0): (BLUE, RED, WHITE, GREEN),
        (0, -1, 1, 0): (GREEN, WHITE, RED, BLUE),
        (0, 1, 1, 0): (RED, BLUE, GREEN, WHITE),
        (0, -1, -1, 0): (WHITE, GREEN, BLUE, RED),
    }.items():
        data[at : at + 20] = b"".join((each << 16).to_bytes(4, signed=True) for each in (a, b, 0, c, d))
        image = clip(bytes(data)).at(0)
        assert image.size == ((160, 80) if a else (80, 160))
        seen = [image.getpixel((image.width * x // 4, image.height * y // 4)) for y in (1, 3) for x in (1, 3)]
        assert np.abs(np.subtract(seen, wanted)).max() < 12, (a, b, c, d)


@pytest.mark.parametrize(("name", "codec"), [("a.mpg", "mpeg2video"), ("a.mp4", "libx264")])
def test_interlaced_motion_shows_no_comb(clip, encode, name, codec):
    bar = "color=s=160x96:r=50:d=0.4,geq=255*lt(abs(X-20-N*6)\\,12):128:128"
    bar += ",tinterlace=interleave_top,setfield=tff"
    opened = clip(encode(name, bar, options=f"-c:v {codec} -flags +ilme+ildct -q:v 2 -pix_fmt yuv420p"))
    for position in (0, 0.2, 0.38):
        rows = np.asarray(opened.at(position).convert("L"), int)[8:-8]
        assert rows.max() > 200
        assert np.abs(np.diff(rows, axis=0)).max() < 80
    assert opened.length() == pytest.approx(0.4, abs=0.01)


def test_interlaced_video_keeps_its_colour_tags(clip, encode):
    source = (
        "color=0x1ec81e:s=160x96:d=0.2,format=rgb24,scale=out_color_matrix=bt709,format=yuv420p,setfield=tff"
    )
    image = clip(encode("a.mp4", source, options="-flags +ilme+ildct -colorspace bt709")).at(0.1)
    assert image.getpixel((50, 50)) == pytest.approx((30, 200, 30), abs=6)


@pytest.mark.parametrize("codec", ["libvpx", "libvpx-vp9"])
def test_webm_keeps_its_alpha(clip, encode, codec):
    source = "color=red@0.5:s=96x64:d=0.4,format=yuva420p"
    opened = clip(encode("a.webm", source, options=f"-c:v {codec} -auto-alt-ref 0 -deadline realtime -g 4"))
    for position in (0, 0.3, 0):
        assert opened.at(position).getpixel((9, 9)) == pytest.approx((255, 0, 0, 128), abs=8)


def test_rows_stored_from_the_bottom_up(clip, encode):
    options = "-vf vflip -c:v rawvideo -pix_fmt bgra -flipped_raw_rgb 1"
    assert clip(encode("a.avi", QUARTERS, options=options)).at(0).getpixel((9, 9))[:3] == pytest.approx(
        RED, abs=9
    )


def test_frames_come_at_the_size_shown_and_follow_it(clip, encode):
    opened = clip(encode("a.mp4", QUARTERS))
    opened.size = 301, 400
    assert opened.at(0).size == (301, 150)
    opened.size = 100, 100
    opened.playback.redraw()
    assert (opened.frames[-1].to_image().size, opened.frames[-1].natural_size) == ((100, 50), (160, 80))


@pytest.mark.parametrize(
    ("kind", "options"),
    [("PNG", {}), ("PNG", {"default_image": True}), ("WEBP", {"lossless": True}), ("GIF", {})],
)
def test_an_animated_image_moves(clip, kind, options):
    colours = [WHITE] * ("default_image" in options) + [RED, GREEN, BLUE]
    images = [Image.new("RGB", (9, 7), colour) for colour in colours]
    opened = clip(saved(kind, *images, duration=[100, 700, 200], **options))
    assert [opened.at(time).getpixel((8, 6))[:3] for time in (0.9, 0, 0.1, 0.7)] == [BLUE, RED, GREEN, GREEN]
    assert (opened.info.duration, opened.length(), opened.length(1, 0)) == pytest.approx((1, 1, 1))
    assert opened.playback.frame_time(0, 2) == pytest.approx(0.8)


@pytest.mark.parametrize("kind", ["PNG", "WEBP"])
def test_a_truncated_animation_fails(clip, kind):
    data = saved(kind, *(Image.effect_noise((32, 32), 50 + n) for n in range(6)), duration=20)
    with pytest.raises(PlayerError, match=r"cut short|cannot be decoded"):
        raise clip(data[: len(data) // 2]).run()


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_deep_grey_is_scaled(clip, kind):
    image = clip(saved(kind, Image.fromarray(np.array([[0, 0x4040, 0xFFFF]], np.uint16)))).at(0)
    assert [image.getpixel((x, 0)) for x in range(3)] == [(0, 0, 0), (64, 64, 64), WHITE]


def test_deep_grey_keeps_its_transparent_value(clip):
    image = clip(
        saved("PNG", Image.fromarray(np.array([[0x4040, 0x4041]], np.uint16)), transparency=0x4041)
    ).at(0)
    assert [image.getpixel((x, 0)) for x in range(2)] == [(64, 64, 64, 255), (64, 64, 64, 0)]


def test_a_large_still_is_reduced_to_the_size_shown(clip):
    opened = clip(saved("JPEG", Image.new("RGB", (800, 400), RED)))
    opened.size = 200, 200
    assert (opened.at(0).size, opened.frames[-1].natural_size) == ((200, 100), (800, 400))


@pytest.mark.parametrize("kind", ["PNG", "WEBP"])
def test_the_first_bytes_tell_an_animation_from_a_still(kind):
    images = [Image.new("RGBA", (9, 7), (*colour, 99)) for colour in (RED, BLUE)]
    files = saved(kind, *images), saved(kind, images[0]), saved(kind, *images)[:18]
    assert [is_animated(BytesSource(each)) for each in files] == [True, False, False]
