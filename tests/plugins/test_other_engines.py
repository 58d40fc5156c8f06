"""Awkward but intact clips, as vlc and ffplay show, sound and time them."""

import contextlib
import itertools
import time

import numpy as np
import pytest
from PIL import Image

from kit import clip_pdf, eventually, ffmpeg, playing, words
from pdfmedia import Policy, events
from pdfmedia.testing import StallMeter, card_video, read_card

PLAYERS = ["vlc", "ffplay"]
QUARTERS = np.array([[[200, 30, 30], [30, 200, 30]], [[30, 30, 200], [200, 200, 200]]], np.uint8)
PICTURE, TONE = "-f lavfi -i testsrc2=s=64x48:r=25:d=0.6", "-f lavfi -i sine=d=0.6"
STILL, H264 = "-loop 1 -r 10 -t 0.4 -i quarters.png", "-c:v libx264 -preset ultrafast -qp 5"
HDR = "zscale=tin=bt709:pin=bt709:min=gbr:rin=full:p=bt2020:m=bt2020nc:r=tv:npl=203:t="
QUICK = {"isolation": "none", "floating": "allow"}
"""The contract suite runs these players confined. Here that would only add to the time."""


@pytest.fixture
def encode(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(QUARTERS).resize((128, 72), Image.NEAREST).save("quarters.png")
    return lambda name, line: ffmpeg(name, *line.split())


@pytest.fixture
def expect_quarters(request):
    """The colours in the four quarters of the first picture. ffplay's are read from the screen."""

    def quarters(image):
        return [[image.getpixel((image.width * x // 4, image.height * y // 4)) for x in (1, 3)] for y in (1, 3)]

    def expect(player, data, wanted=QUARTERS, within=8, **options):
        if player == "vlc":
            with playing(
                player, clip_pdf(data, None, **options), paused=True, policy=Policy(**QUICK)
            ) as started:
                found = quarters(started[0].wait_for(events.Started).session.picture.to_image().convert("RGB"))
            assert np.array(found) == pytest.approx(np.array(wanted, int), abs=within)
            return
        studio, window = (
            request.getfixturevalue("studio"),
            "/W 0 /F<</D[160 160] /RT 3 /P 0 /T false>> /B[0 0 1]",
        )
        pdf = clip_pdf(data, None, play="/F 2 /D<</S/F>>", screen=window, **options)
        with playing(player, pdf, headless=False, policy=Policy(**QUICK)) as (host, _):
            host.wait_for(events.Started)
            with contextlib.suppress(AssertionError):
                eventually(lambda: off(studio, wanted) <= within, 15)
            assert off(studio, wanted) <= within, quarters(studio.screenshot().crop((0, 0, 160, 160)))

    def off(studio, wanted):
        return np.abs(np.array(quarters(studio.screenshot().crop((0, 0, 160, 160)))) - wanted).max()

    return expect


@pytest.mark.parametrize("player", PLAYERS)
@pytest.mark.parametrize(
    ("options", "within"),
    [
        ("-vf scale=1280:720:out_color_matrix=bt709,format=yuv420p", 8),
        ("-vf scale=out_color_matrix=bt709:out_range=pc,format=yuv420p -colorspace bt709 -color_range pc", 8),
        (
            "-vf scale=127:71,format=yuv444p10le -bsf:v h264_metadata=matrix_coefficients=3:colour_primaries=0",
            8,
        ),
        (f"-vf {HDR}arib-std-b67,format=yuv420p10le -colorspace 9 -color_primaries 9 -color_trc 18", 50),
        (f"-vf {HDR}smpte2084,format=yuv420p10le -colorspace 9 -color_primaries 9 -color_trc 16", 35),
    ],
    ids=["untagged-hd", "full-range", "reserved-tags", "hlg", "pq"],
)
def test_colours(encode, expect_quarters, player, options, within):
    expect_quarters(player, encode("a.mp4", f"{STILL} {H264} {options}"), within=within)


@pytest.mark.parametrize(
    ("player", "transposed", "x", "y"),
    [
        *itertools.product(["vlc"], [False, True], [1, -1], [1, -1]),
        ("ffplay", False, -1, 1),
        ("ffplay", True, 1, -1),
    ],
)
def test_display_matrices(encode, expect_quarters, player, transposed, x, y):
    data = bytearray(encode("a.mp4", f"{STILL} {H264} -pix_fmt yuv420p"))
    at, matrix = data.index(b"tkhd") + 44, (0, y, 0, x, 0) if transposed else (x, 0, 0, 0, y)
    data[at : at + 20] = b"".join((each << 16).to_bytes(4, signed=True) for each in matrix)
    expect_quarters(player, bytes(data), (QUARTERS.swapaxes(0, 1) if transposed else QUARTERS)[::y, ::x])


def test_vlc_takes_a_video_in_rgb(encode, expect_quarters):
    expect_quarters("vlc", encode("a.mov", f"{STILL} -c:v qtrle -pix_fmt rgb24"))


@pytest.mark.parametrize("player", PLAYERS)
def test_interlaced_video_shows_no_comb(encode, player, request):
    flicker = "geq=lum=16+219*mod(N+floor(N/2)\\,2):cb=128:cr=128"
    fields = f"color=black:s=160x160:r=50:d=0.6,{flicker},interlace=lowpass=0"
    data = encode("a.mkv", f"-f lavfi -i {fields} -c:v mpeg2video -q:v 2 -flags +ilme+ildct -top 1")
    studio = request.getfixturevalue("studio") if player == "ffplay" else None
    pdf = clip_pdf(data, None, play="/D<</S/F>>", screen="/W 0 /F<</D[160 160] /RT 3 /P 0 /T false>>")
    with playing(player, pdf, headless=not studio, policy=Policy(**QUICK)) as (host, session):
        host.wait_for(events.Started)
        assert host.run_until(lambda: session.position > 0.5, 20)
        image = studio.screenshot() if studio else session.picture.to_image()
    assert np.ptp([image.getpixel((80, y))[0] for y in range(70, 90)]) < 60


def test_alpha_in_webm_shows_the_background_or_is_passed_on(encode, expect_quarters):
    half_clear = "format=rgba,geq=r=r(X\\,Y):g=g(X\\,Y):b=b(X\\,Y):a=255*lt(X\\,64),format=yuva420p"
    data = encode("a.webm", f"{STILL} -vf {half_clear} -c:v libvpx-vp9 -deadline realtime")
    expect_quarters("ffplay", data, [[left, (0, 0, 255)] for left in QUARTERS[:, 0]], within=16)
    with playing("vlc", clip_pdf(data, None), policy=Policy(**QUICK)) as (host, session):
        host.wait_for(events.Failed)
    assert "partly transparent" in words(session.reasons)


def expect_length(player, pdf, seconds):
    with StallMeter() as stalls, playing(player, pdf, policy=Policy(**QUICK)) as (host, session):
        host.wait_for(events.Started)
        began = time.monotonic()
        assert session.wait(20)
        took = time.monotonic() - began
    assert [name for name in host.event_names() if name != "Repeated"] == ["Started", "Ended"]
    assert -0.25 - stalls.seconds < took - seconds < 1 + stalls.seconds
    return host, session


@pytest.mark.parametrize("player", PLAYERS)
@pytest.mark.parametrize(
    ("name", "line", "seconds"),
    [
        ("late.mkv", f"{PICTURE} {TONE} -output_ts_offset 3600", 0.6),
        ("longer.mp4", f"{PICTURE} {TONE} -f lavfi -i sine=d=9 -map 0 -map 1 -map 2", 0.6),
        ("slides.mkv", "-f lavfi -i testsrc2=s=64x48:r=1:d=2", 2),
        ("still.ogv", "-f lavfi -i color=s=64x48:d=1 -c:v libtheora", 1),
    ],
    ids=["late", "longer-track", "slides", "theora"],
)
def test_intact_media_plays_to_its_end(encode, player, name, line, seconds):
    expect_length(player, clip_pdf(encode(name, line), None), seconds)


def test_a_chained_ogg_plays_across_its_links_or_is_passed_on(encode):
    data = b"".join(encode("a.ogg", f"-f lavfi -i sine=d=1:r={rate} -c:a libvorbis") for rate in (44100, 22050))
    _, session = expect_length("vlc", clip_pdf(data, None, begin=0.6, end=1.8), 1.2)
    assert session.info.duration == pytest.approx(2)
    with playing("ffplay", clip_pdf(data, None), policy=Policy(**QUICK)) as (host, session):
        host.wait_for(events.Failed)
    assert "several Ogg files" in words(session.reasons)


def test_vlc_shows_the_last_slide_and_starts_again(encode, tmp_path):
    (tmp_path / "card.mp4").write_bytes(card_video(1, sound=False))
    data = encode("a.mp4", "-i card.mp4 -vf select=lt(n\\,3),setpts=N*0.5/TB -r 2")
    _, session = expect_length("vlc", clip_pdf(data, play="/RC 2"), 3)
    assert read_card(session.picture.to_image()).frame == 2


@pytest.fixture
def uneven_card(encode, tmp_path):
    """Frame 10 stays from 0.4 s to 5.44 s."""
    (tmp_path / "card.mp4").write_bytes(card_video(2, sound=False))
    return encode("a.mkv", f"-i card.mp4 -vf setpts=PTS+5/TB*gt(N\\,10) -vsync vfr {H264}")


@pytest.mark.parametrize("player", PLAYERS)
def test_frame_offsets_count_real_frames(uneven_card, player):
    _, session = expect_length(
        player, clip_pdf(uneven_card, None, begin="<</S/F/F 20>>", end="<</S/F/F 30>>"), 0.4
    )
    assert session.span == pytest.approx((5.8, 6.2))


@pytest.mark.parametrize("player", PLAYERS)
def test_a_section_that_lies_within_one_long_frame(uneven_card, player):
    host, _ = expect_length(player, clip_pdf(uneven_card, None, begin=3, end=3.5), 0.5)
    if player == "vlc":
        assert {read_card(frame.to_image()).frame for frame in host.surfaces[0].frames} == {10}


@pytest.mark.parametrize("player", PLAYERS)
def test_a_section_of_one_frame(player):
    expect_length(player, clip_pdf(card_video(), begin="<</S/F/F 2>>", end="<</S/F/F 3>>"), 0.04)


@pytest.mark.parametrize("player", PLAYERS)
def test_a_fractional_repeat_where_no_length_is_stated(encode, player):
    data = encode("a.webm", "-f lavfi -i testsrc2=s=64x48:r=25:d=3 -c:v libvpx -live 1")
    _, session = expect_length(player, clip_pdf(data, None, play="/RC 0.2"), 0.6)
    assert session.info.duration == pytest.approx(3, abs=0.05)


def heard(studio, player, pdf, **preferences):
    mark = studio.mark()
    with playing(player, pdf, headless=False, policy=Policy(**QUICK, **preferences)) as (host, _):
        host.wait_for(events.Ended)
    return studio.tones(mark), studio.samples(mark)


@pytest.mark.parametrize("player", PLAYERS)
def test_surround_does_not_clip(studio, encode, player):
    source = "aevalsrc=" + "|".join(["0.9*sin(2*PI*400*t)"] * 6) + ":c=5.1:d=0.8:s=48000"
    (tone,), samples = heard(studio, player, clip_pdf(encode("a.flac", f"-f lavfi -i {source}"), None))
    assert (tone.amplitude, np.abs(samples).max() < 0.99) == (pytest.approx(0.9, abs=0.06), True)


@pytest.mark.parametrize("player", PLAYERS)
def test_the_preferences_choose_the_sound_track(studio, player):
    tones, _ = heard(studio, player, clip_pdf(card_video(1, tracks=True)), overdubs=True, language="de-CH")
    assert [tone.second for tone in tones] == [2]


def test_vlc_ends_a_section_just_before_the_medias_end_on_time(studio):
    with StallMeter() as stalls:
        tones, _ = heard(studio, "vlc", clip_pdf(card_video(2), begin=1, end=1.5))
    assert [tone[:2] for tone in tones] == [(1, pytest.approx(0.5, abs=0.2 + stalls.seconds))]
