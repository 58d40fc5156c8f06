"""Writes demo.pdf, whose media it computes. Run: python examples/make_demo.py [FILE]"""

import io
import sys
from pathlib import Path

import av
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from pdfmedia.testing import PdfBuilder

WIDTH, HEIGHT, FRAME_RATE, SAMPLE_RATE, SECONDS = 640, 360, 30, 44100, 6
PENDULUMS = 12
SCALE = (262, 330, 392, 523, 392, 330)
WAVE_FRAMES = 90
WAVE_SCRIPT = f"""
var frame = frame || 0, timer;
function step() {{
    frame = (frame + 1) % {WAVE_FRAMES};
    getField("wave").buttonSetIcon(getIcon(util.printf("wave%02d", frame)));
}}
function halt() {{ app.clearInterval(timer); timer = null; }}
function start() {{ halt(); timer = app.setInterval("step()", 1000 / 30); }}
start();
"""
FONT = "<</Type/Font /Subtype/Type1 /BaseFont/{}>>"
FONTS = f"/Font<</Plain{FONT.format('Helvetica')} /Bold{FONT.format('Helvetica-Bold')}>>"


def picture(time: float) -> Image.Image:
    """A pendulum wave: each bob swings a little faster than the one above it."""
    shade = np.linspace((16, 24, 56), (44, 32, 92), 2 * HEIGHT).astype(np.uint8)
    image = Image.fromarray(np.repeat(shade[:, None], 2 * WIDTH, axis=1))
    draw = ImageDraw.Draw(image)
    for index in range(PENDULUMS):
        angle, length = (
            0.75 * np.cos(2 * np.pi * time * (3 + index / 6) / SECONDS + index / 3),
            640 - 40 * index,
        )
        x, y = WIDTH + length * np.sin(angle), 16 + length * np.cos(angle)
        draw.line((WIDTH, 16, x, y), (110, 118, 160), 2)
        draw.ellipse((x - 22, y - 22, x + 22, y + 22), f"hsl({190 + 14 * index}, 85%, 66%)")
    return image.reduce(2)


def chime(notes: tuple[int, ...], each: float) -> NDArray[np.float32]:
    times = np.arange(round(each * SAMPLE_RATE)) / SAMPLE_RATE
    envelope = 0.3 * np.minimum(times * 200, 1) * np.exp(-5 * times / each)
    return np.concatenate([envelope * np.sin(2 * np.pi * note * times) for note in notes]).astype(np.float32)


def video() -> bytes:
    out = io.BytesIO()
    with av.open(out, "w", format="mp4") as container:
        pictures = container.add_stream("h264", FRAME_RATE, {"crf": "28"})
        codec = pictures.codec_context
        codec.width, codec.height, codec.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        sound = container.add_stream("aac", SAMPLE_RATE, layout="mono", bit_rate=48000)
        for number in range(SECONDS * FRAME_RATE):
            container.mux(
                pictures.encode(av.VideoFrame.from_ndarray(np.asarray(picture(number / FRAME_RATE)), "rgb24"))
            )
        samples = av.AudioFrame.from_ndarray(chime(SCALE, SECONDS / len(SCALE))[None], "fltp", "mono")
        samples.sample_rate, samples.pts = SAMPLE_RATE, 0
        container.mux([*pictures.encode(None), *sound.encode(samples), *sound.encode(None)])
    return out.getvalue()


def wave(phase: float) -> str:
    """One frame in PDF's own operators: circles upon circles, and the curve that the last one traces."""
    orders = np.arange(1, 10, 2)
    radii = 84 / orders

    def line(points: NDArray[np.complex128]) -> str:
        return (
            " ".join(f"{at.real:.1f} {at.imag:.1f} {'l' if n else 'm'}" for n, at in enumerate(points)) + " S"
        )

    joints = 150 + 135j + np.cumsum([0, *(radii * np.exp(2j * np.pi * orders * phase))])
    circles = (
        line(centre + radius * np.exp(2j * np.pi * np.linspace(0, 1, int(radius // 2) + 16)))
        for centre, radius in zip(joints, radii, strict=False)
    )
    ago = np.linspace(0, 1.25, 160)
    curve = 320 + 240 * ago + 1j * (135 + np.sin(2 * np.pi * np.outer(phase - ago, orders)) @ radii)
    return (
        f"0.06 0.09 0.22 rg 0 0 640 270 re f 1 j 1 J 0.43 0.46 0.63 RG {' '.join(circles)}"
        f" {line(np.array([joints[-1], curve[0]]))} 2 w 1 G {line(joints)} 0.37 0.85 0.95 RG {line(curve)}"
    )


def text(x: float, y: float, words: str, size: int = 12, font: str = "Plain", grey: float = 0.2) -> str:
    return f"BT {grey} g /{font} {size} Tf {x} {y} Td ({words}) Tj ET\n"


class Demo:
    def __init__(self) -> None:
        self.pdf = pdf = PdfBuilder()
        self.clip = pdf.embed(video(), "pendulums.mp4")
        picture(0).save(jpeg := io.BytesIO(), "JPEG", quality=80)
        image = f"/Subtype/Image /Width {WIDTH} /Height {HEIGHT} /Filter/DCTDecode"
        image += " /ColorSpace/DeviceRGB /BitsPerComponent 8"
        form = f"/Subtype/Form /BBox[0 0 1 1] /Resources<</XObject<</P {pdf.stream(jpeg.getvalue(), image)}>>>>"
        self.poster = f"/F 4 /AP<</N {pdf.stream(b'/P Do', form)}>>"
        self.notes, self.extra = (pdf.add(f"<</Type/OCG /Name({name})>>") for name in ("Notes", "Looping clip"))
        groups = f"[{self.notes} {self.extra}]"
        pdf.catalog = f"/OCProperties<</OCGs{groups} /D<</Order{groups}>>>>"

    def page(self, title: str, body: str, buttons: tuple[str, ...]) -> None:
        body += text(40, 358, title, 24, "Bold", 0.1)
        for index, label in enumerate(buttons):
            body += f"0.9 0.93 0.99 rg {40 + 110 * index} 24 100 26 re f\n" + text(
                52 + 110 * index, 33, label, 12, "Bold"
            )
        self.pdf.page(body, f"/MediaBox[0 0 720 405] /Resources<<{FONTS} /Properties<</Notes {self.notes}>>>>")

    def buttons(self, *actions: str) -> None:
        for index, action in enumerate(actions):
            self.pdf.annotation(
                f"/Subtype/Link /Border[0 0 0] /A<<{action}>>", (40 + 110 * index, 24, 140 + 110 * index, 50)
            )

    def first_page(self) -> None:
        lines = (
            "Click the picture to play.",
            "",
            "The video is read in place",
            "from this PDF. Nothing is",
            "copied to disk first.",
        )
        notes = "".join(text(540, 322 - 18 * index, line) for index, line in enumerate(lines))
        self.page("A pendulum wave", f"/OC /Notes BDC {notes} EMC\n", ("Pause", "Resume", "Chime", "Next page"))
        described = "/Alt[() (Twelve pendulums drift out of step.)]"
        rendition = self.pdf.rendition(
            self.clip, name="Pendulums", play="/C true", clip=described, must_honour=False
        )
        screen = self.pdf.screen(rendition, (40, 68, 520, 338), entries=self.poster)
        samples = (chime((784, 1047), 0.35)[::2] * 32767).astype(">i2").tobytes()
        sound = self.pdf.stream(samples, f"/Type/Sound /R {SAMPLE_RATE // 2} /B 16 /E/Signed", flate=True)
        controls = (f"/S/Rendition /OP {operation} /AN {screen}" for operation in (2, 3))
        self.buttons(*controls, f"/S/Sound /Sound {sound}", "/S/Named /N/NextPage")

    def second_page(self) -> None:
        captions = text(40, 130, "Seconds 1 to 4, muted, forever, on a layer") + text(
            370, 130, "A Flash application"
        )
        self.page("Autostart, and a refusal", captions, ("Toggle layer", "Full screen", "Back", "Next page"))
        looping = self.pdf.rendition(
            self.clip, name="Loop", begin=1, end=4, play="/V 0 /RC 0", must_honour=False
        )
        screen = self.pdf.screen(
            looping, (40, 150, 350, 324), autostart=True, entries=f"{self.poster} /OC {self.extra}"
        )
        flash = self.pdf.rendition(b"FWS\x08" + bytes(16), "application/x-shockwave-flash", name="Flash")
        self.pdf.screen(flash, (370, 150, 680, 324))
        large = self.pdf.rendition(self.clip, name="Full screen", screen="/W 1")
        toggle, enlarge = (
            f"/S/SetOCGState /State[/Toggle {self.extra}]",
            f"/S/Rendition /OP 0 /AN {screen} /R {large}",
        )
        self.buttons(toggle, enlarge, "/S/Named /N/PrevPage", "/S/Named /N/NextPage")

    def third_page(self) -> None:
        self.page("An animation, driven by a script", "", ("Pause or play", "Step", "Back"))
        pdf, rect, entries = self.pdf, (40, 68, 680, 338), "/Subtype/Form /BBox[0 0 640 270]"
        frames = [
            pdf.stream(wave(number / WAVE_FRAMES).encode(), entries, flate=True)
            for number in range(WAVE_FRAMES)
        ]
        icons = " ".join(f"(wave{number:02}) {frame}" for number, frame in enumerate(frames))
        pdf.catalog += f" /Names<</AP<</Names[{icons}]>>>>"
        toggle = "/S/JavaScript /JS(timer ? halt() : start())"
        widget = pdf.annotation(
            f"/Subtype/Widget /FT/Btn /Ff 65536 /T(wave) /F 4"
            f" /Contents(Turning circles add up to a square wave.)"
            f" /AP<</N {frames[0]}>> /MK<</TP 1 /I {frames[0]}>>"
            f" /AA<</PO<</S/JavaScript /JS({WAVE_SCRIPT})>> /U<<{toggle}>>>>",
            rect,
        )
        pdf.catalog += f" /AcroForm<</Fields[{widget}]>>"
        self.buttons(toggle, "/S/JavaScript /JS(halt(); step())", "/S/Named /N/PrevPage")


if __name__ == "__main__":
    demo = Demo()
    demo.first_page()
    demo.second_page()
    demo.third_page()
    print(demo.pdf.save(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("demo.pdf")))
