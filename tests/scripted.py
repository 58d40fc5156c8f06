"""Documents with scripts, and animations written in the manner of LaTeX's `animate`."""

import logging

from pdfmedia import Policy, events
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost
from pdfmedia_plugins import scripts

RECT = (40, 60, 360, 240)
COLOURS = {"R": (255, 0, 0), "G": (0, 255, 0), "B": (0, 0, 255), "Y": (255, 255, 0), "-": (255, 255, 255)}
_SHOW = {
    "icon": "getField('anm0').buttonSetIcon(getField('0.' + to).buttonGetIcon());",
    "named icon": "getField('anm0').buttonSetIcon(this.getIcon('0.' + to));",
    "widget": "getField('0.' + at).display = display.hidden; getField('0.' + to).display = display.visible;",
    "ocg": "getOCGs(pageNum).forEach(function (group) { group.state = group.name == '0.' + to; });",
}
_PLAYER = """
if (typeof at == 'undefined') {
    var at = 0, timer = null;
    var show = function (to) { SHOW at = to; };
    var halt = function () { app.clearInterval(timer); timer = null; };
    var next = function () {
        if (at == 3 && !LOOP) return halt();
        show((at + 1) % 4);
        if (at == PAUSE) halt();
    };
    var start = function () { halt(); timer = app.setInterval('next()', 500); };
}
"""


def js(source):
    """The entry that holds a script."""
    return f"/JS<{source.encode().hex()}>"


def action(source, more=""):
    return f"<</S/JavaScript {js(source)} {more}>>"


def button(pdf, source, more="", name="go"):
    return pdf.annotation(f"/Subtype/Widget /FT/Btn /T({name}) /A{action(source, more)}", (0, 0, 9, 9))


def buttons(*sources, pdf=None):
    pdf = pdf or PdfBuilder()
    for source in sources:
        button(pdf, source)
    return pdf


def animation(method="icon", *, autoplay=True, loop=False, pause=None, step=False, title="anm0"):
    """Red, green, blue and yellow at two frames a second, and then a blank page."""
    pdf = PdfBuilder()
    paints = [
        " ".join(str(part // 255) for part in COLOURS[name]) + " rg 40 60 320 180 re f" for name in "RGBY"
    ]
    forms = [pdf.stream(paint.encode(), "/Subtype/Form /BBox[40 60 360 240]") for paint in paints]
    if method == "ocg":
        groups = [pdf.add(f"<</Type/OCG /Name(0.{index})>>") for index in range(4)]
        pdf.catalog = f"/OCProperties<</OCGs[{' '.join(groups)}] /D<</OFF[{' '.join(groups[1:])}]>>>>"
        content = " ".join(f"/OC /f{index} BDC {paint} EMC" for index, paint in enumerate(paints))
        names = "".join(f"/f{index} {group}" for index, group in enumerate(groups))
        pdf.page(content, f"/Resources<</Properties<<{names}>>>>")
    elif method == "named icon":
        pdf.catalog = f"/Names<</AP<</Names[{''.join(f'(0.{n}) {form}' for n, form in enumerate(forms))}]>>>>"
    else:
        for index, form in enumerate(forms):
            flags = 4 if (method, index) == ("widget", 0) else 2
            pdf.annotation(
                f"/Subtype/Widget /FT/Btn /T(0.{index}) /F {flags} /AP<</N {form}>> /MK<</I {form}>>"
            )
    player = (
        _PLAYER.replace("SHOW", _SHOW[method])
        .replace("LOOP", str(int(loop)))
        .replace("PAUSE", str(pause or -1))
    )
    opening = action(player + "start();" * (autoplay and not step))
    click = action("show((at + 1) % 4);" if step else "if (at == 3) show(0); start();")
    face = f"/AP<</N {forms[0]}>> /MK<</I {forms[0]} /TP 1>>" * method.endswith("icon")
    pdf.annotation(f"/Subtype/Widget /FT/Btn /T({title}) /F 4 {face} /AA<</PO{opening} /U{click}>>")
    pdf.page()
    return pdf


def colour(frame):
    image = frame.to_image().convert("RGB")
    return {value: name for name, value in COLOURS.items()}[
        image.getpixel((image.width // 2, image.height // 2))
    ]


class Reader(logging.Handler):
    """A document at its first page, with scripts on and a manual clock. It keeps what the scripts print."""

    def __init__(self, pdf, *plugins, player=None, clock=None, **policy):
        super().__init__()
        self.clock, self.printed = clock or ManualClock(), []
        self.host = RecordingHost(*plugins, player or FakePlayer(), scripts, clock=self.clock)
        self.document = self.host.open(pdf, policy=Policy(**{"scripts": True, "isolation": "none", **policy}))

    def __enter__(self):
        logger = logging.getLogger("pdfmedia")
        self._level = logger.level
        logger.setLevel(logging.INFO)
        logger.addHandler(self)
        self.opening = self.document.view(1)
        return self

    def __exit__(self, *_):
        logger = logging.getLogger("pdfmedia")
        logger.removeHandler(self)
        logger.setLevel(self._level)
        self.document.close()

    def emit(self, record):
        if record.msg.startswith("A script says"):
            self.printed.append(record.args[0])

    def press(self, index=0, page=1):
        """Activate one of the page's buttons, and return the host's actions."""
        return self.document.activate(
            [each for each in self.document.annotations(page) if each.title == "go"][index]
        )

    @property
    def notices(self):
        return [event.message for event in self.host.events_of(events.ScriptNotice)]

    @property
    def clips(self):
        return [(session.state.value, round(session.position, 3)) for session in self.document.sessions]

    def watch(self, count):
        """The page's colour now and after each half second."""
        seen = ""
        for _ in range(count):
            seen += colour(self.document.render_page(1, 0.1))
            self.clock.advance(0.5)
        return seen


def counter(count, step="at + 1"):
    """An animation of ten frames a second, whose colour tells its number. `step` gives the next, or ends it."""
    pdf = PdfBuilder()
    for n in range(count):
        paint = f"{n % 250 / 255:f} {n // 250 / 255:f} 0 rg 0 0 1 1 re f"
        form = pdf.stream(paint.encode(), "/Subtype/Form /BBox[0 0 1 1]")
        pdf.annotation(f"/Subtype/Widget /FT/Btn /Ff 65537 /T(0.{n}) /MK<</I {form}>> /F 2")
    source = f"""var at = 0, ticks = 0, timer = app.setInterval('next()', 100);
        function next() {{
            ticks++;
            var frame = getField('0.' + (at = {step}));
            frame ? getField('anm0').buttonSetIcon(frame.buttonGetIcon()) : app.clearInterval(timer);
        }}"""
    pdf.annotation(f"/Subtype/Widget /FT/Btn /T(anm0) /MK<</IF<</S/A>>>> /AA<</PO{action(source)}>>")
    pdf.page()
    return pdf


def number(frame):
    """Of a `counter`."""
    red, green, *_ = frame.to_image().getpixel((frame.width // 2, frame.height // 2))
    return 250 * green + red
