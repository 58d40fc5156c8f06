"""Our drawing of the regions that a reader's own renderer has wrong."""

import sys

import pytest
from PIL import ImageChops

from pdfmedia import Policy, Rect
from pdfmedia._drawing import pdfium
from pdfmedia._drawing.process import PdfiumProcess
from pdfmedia._scene.patches import Patches
from pdfmedia.testing import PdfBuilder
from pdfmedia_core.model.pages import AnnotationChange

PAGE = Rect(0, 0, 400, 300)
SPOT, SPOT_SHOWN = (100, 100, 140, 120), Rect(100, 180, 40, 20)
RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
SQUARE = "1 0 0 rg 100 100 40 20 re f"


def reference(text):
    return int(text.split()[0]), 0


def form(pdf, colour=RED, entries="", size="40 20"):
    fill = " ".join(str(each / 255) for each in colour)
    return pdf.stream(f"{fill} rg -99 -99 999 999 re f".encode(), f"/Subtype/Form /BBox[0 0 {size}] {entries}")


def button(pdf, face, entries=""):
    return reference(pdf.annotation(f"/Subtype/Widget /FT/Btn /AP<</N {face}>> {entries}", SPOT))


def layered(group="", configuration=""):
    pdf = PdfBuilder()
    a, b = pdf.add(f"<</Type/OCG /Name(A) {group}>>"), pdf.add("<</Type/OCG /Name(B)>>")
    pdf.catalog = f"/OCProperties<</OCGs[{a} {b}] /D<<{configuration.format(a)}>>>>"
    return pdf, a, b


def marked(group="", configuration="", entries=""):
    pdf, a, _ = layered(group, configuration)
    pdf.page(
        f"0 0 1 rg 0 0 120 300 re f /OC/A BDC {SQUARE} EMC", f"/Resources<</Properties<</A {a}>>>> {entries}"
    )
    return pdf


class View:
    def __init__(self, document, scale=1, visible=PAGE, layers=True, **options):
        self.document, self.states, self.changes = document, document._internals.layers, []
        self.patches = Patches(document._internals, 1, layers=layers, changed=self.changes.append, **options)
        self.patches.set_view(scale, visible)
        self.scale = scale

    def change(self, annotation, **change):
        self.states.change_annotations({annotation: AnnotationChange(1, SPOT_SHOWN, **change)})

    def only(self):
        """The one patch, which must be a piece of the whole page's drawing."""
        ((rect, frame),) = self.patches.current()
        box = [round(side * self.scale) for side in (rect.x, rect.y, rect.right, rect.bottom)]
        whole = self.document.render_page(1, self.scale).to_image()
        assert frame.opaque and frame.to_image().tobytes() == whole.crop(box).tobytes()
        return rect

    def colour(self, x=0.5, y=0.5):
        image = self.patches.current()[0].frame.to_image()
        return image.getpixel((int(image.width * x), int(image.height * y)))


@pytest.fixture
def view(open_document):
    return lambda pdf, **options: View(open_document(pdf, policy=Policy(isolation="none")), **options)


@pytest.fixture
def calls(monkeypatch):
    """The names of the methods that PDFium's service is asked to run."""
    seen, call = [], PdfiumProcess.call

    def spy(self, job, method, *rest):
        seen.append(method)
        return call(self, job, method, *rest)

    monkeypatch.setattr(PdfiumProcess, "call", spy)
    return seen


def test_a_hidden_annotation_is_patched_in_the_worker(open_document, pdf_builder):
    hidden = button(pdf_builder, form(pdf_builder))
    shown = View(open_document(pdf_builder), scale=2, layers=False)
    assert not shown.patches.current()
    shown.change(hidden, hidden=True)
    assert (shown.only(), shown.colour(), shown.changes) == (SPOT_SHOWN, WHITE, [SPOT_SHOWN])
    shown.change(hidden, hidden=False)
    assert (shown.colour(), shown.changes) == (RED, [SPOT_SHOWN] * 2)


@pytest.mark.parametrize(
    ("fit", "row"),
    [
        ("", [BLUE, GREEN, BLUE]),
        ("/S/A", [GREEN, GREEN, GREEN]),
        ("/A[0 0]", [GREEN, BLUE, BLUE]),
        ("/SW/B /S/A /A[1 0.5]", [BLUE, BLUE, GREEN]),
    ],
)
def test_an_icon_is_fitted_to_its_button(view, pdf_builder, fit, row):
    target = button(pdf_builder, form(pdf_builder), f"/MK<</BG[0 0 1] /IF<<{fit}>>>>")
    icon = reference(form(pdf_builder, GREEN, "/Matrix[1 0 0 1 7 7]", "10 10"))
    shown = view(pdf_builder)
    shown.change(target, icon=icon)
    assert [shown.colour(x) for x in (0.1, 0.6, 0.9)] == row


def in_form(pdf, a, _):
    pdf.page("1 0 0 1 100 100 cm /X Do", f"/Resources<</XObject<</X {form(pdf, RED, f'/OC {a}')}>>>>")


def in_image(pdf, a, _):
    image = pdf.stream(b"\0", f"/Subtype/Image /Width 1 /Height 1 /ImageMask true /OC {a}")
    pdf.page("1 0 0 rg 40 0 0 20 100 100 cm /X Do", f"/Resources<</XObject<</X {image}>>>>")


def in_nested_forms(pdf, a, _):
    inner = form(pdf, RED, f"/OC<</Type/OCMD /OCGs {a}>> /Matrix[2 0 0 2 0 0]", "10 5")
    entries = f"/Subtype/Form /BBox[0 0 99 99] /Matrix[1 0 0 1 40 0] /Resources<</XObject<</X {inner}>>>>"
    outer = pdf.stream(b"1 0 0 1 10 50 cm /X Do", entries)
    pdf.page("2 0 0 2 0 0 cm /X Do", f"/Resources<</XObject<</X {outer}>>>>")


def in_annotation(pdf, a, _):
    button(pdf, form(pdf), f"/OC {a}")


def in_appearance(pdf, a, _):
    resources = f"/Resources<</XObject<</X {form(pdf, RED, f'/OC {a}')}>>>>"
    button(pdf, pdf.stream(b"/X Do", f"/Subtype/Form /BBox[0 0 40 20] {resources}"))


@pytest.mark.parametrize("place", [in_form, in_image, in_nested_forms, in_annotation, in_appearance])
def test_a_layer_is_patched_only_where_it_lies_and_stays_so(view, place):
    place(*(made := layered()))
    shown = view(made[0])
    shown.document.layers.set("A", False)
    assert (shown.only(), shown.colour()) == (pytest.approx(SPOT_SHOWN, abs=6), WHITE)
    shown.document.layers.set("A", True)
    assert (shown.only(), shown.colour()) == (pytest.approx(SPOT_SHOWN, abs=6), RED)


@pytest.mark.parametrize("entries", ["", "/Rotate 90", "/CropBox[50 40 333 277] /UserUnit 2 /Rotate 180"])
def test_a_patch_covers_all_that_changed(view, entries):
    shown = view(marked(entries=entries), scale=1.37, visible=Rect(0, 0, 999, 999))
    before = shown.document.render_page(1, 1.37).to_image()
    shown.document.layers.set("A", False)
    changed = ImageChops.difference(before, shown.document.render_page(1, 1.37).to_image()).getbbox()
    patch = shown.only().scaled(1.37)
    margins = changed[0] - patch.x, changed[1] - patch.y, patch.right - changed[2], patch.bottom - changed[3]
    assert all(0 <= round(margin) <= 4 for margin in margins)


@pytest.mark.parametrize(
    ("group", "configuration"),
    [
        ("/Usage<</View<</ViewState/OFF>>>>", ""),
        ("/Usage<</Zoom<</min 2>>>>", "/AS[<</Event/View /Category[/Zoom] /OCGs[{}]>>]"),
        ("/Intent/Design", "/OFF[{}]"),
    ],
)
def test_what_renderers_differ_on_is_patched_from_the_start(view, group, configuration):
    assert view(marked(group, configuration)).only() == pytest.approx(SPOT_SHOWN, abs=6)


@pytest.mark.parametrize(("layers", "name"), [(True, "B"), (False, "A")])
def test_no_difference_draws_nothing(view, calls, layers, name):
    shown = view(marked("/Intent[/View /Design]"), layers=layers)
    shown.document.layers.set(name, False)
    assert (list(shown.patches.current()), shown.changes, calls) == ([], [], [])


def test_some_regions_are_always_patched(view, pdf_builder):
    pdf_builder.annotation(f"/Subtype/Screen /MK<</I {form(pdf_builder)}>>", SPOT)
    shown = view(pdf_builder, always=[SPOT_SHOWN])
    assert (shown.only(), shown.colour()) == (SPOT_SHOWN, RED)


def test_a_large_zoom_draws_only_what_is_in_view(view):
    shown = view(marked(), scale=1000, visible=Rect(119.8, 190, 0.4, 0.3))
    shown.document.layers.set("A", False)
    ((rect, frame),) = shown.patches.current()
    assert rect.contains(119.8, 190) and rect.contains(120.19, 190.29) and frame.width < 700
    assert {colour for _, colour in frame.to_image().getcolors()} == {BLUE, WHITE}
    shown.patches.set_view(1000, Rect(0, 0, 0, 0))
    assert not shown.patches.current()


def test_frames_are_drawn_ahead_and_shared_between_views(view, calls, pdf_builder):
    target = button(pdf_builder, form(pdf_builder))
    icons = [reference(form(pdf_builder, colour)) for colour in (RED, GREEN, BLUE)]
    first = view(pdf_builder)
    second = View(first.document)
    first.change(target, icon=icons[0])
    steps = ({target: AnnotationChange(1, SPOT_SHOWN, icon=icon)} for icon in icons[1:])
    first.states.expect([first.states.viewed.with_annotations(step) for step in steps])
    assert calls == ["draw"] * 3
    for icon, colour in zip(icons[1:], (GREEN, BLUE), strict=True):
        first.change(target, icon=icon)
        assert first.colour() == second.colour() == colour
    assert calls == ["draw"] * 3


def test_what_frames_share_is_read_once(view, pdf_builder, monkeypatch):
    shared = form(pdf_builder, BLUE)
    entries = f"/Subtype/Form /BBox[0 0 40 20] /Resources<</XObject<</X {shared}>>>>"
    icons = [pdf_builder.stream(b"/X Do %d 1 0 rg 0 0 9 20 re f" % red, entries) for red in (1, 0)]
    target = button(pdf_builder, form(pdf_builder))
    shown, read = view(pdf_builder), []
    streams = shown.document._internals.reader.opened.streams
    whole = streams.read
    monkeypatch.setattr(
        streams, "read", lambda which, *more, **how: read.append(which) or whole(which, *more, **how)
    )
    for icon in icons:
        shown.change(target, icon=reference(icon))
    assert (shown.colour(0.1), shown.colour(), read.count(reference(shared))) == (GREEN, BLUE, 1)


def test_heavy_content_under_changing_layers_is_not_drawn_for_each_frame(view, monkeypatch):
    pdf = PdfBuilder()
    groups = [pdf.add(f"<</Type/OCG /Name({number})>>") for number in range(6)]
    pdf.catalog = f"/OCProperties<</OCGs[{' '.join(groups)}] /D<</BaseState/OFF>>>>"
    frames = "".join(f"/OC/L{n} BDC {n / 6} g 100 100 40 {20 - n} re f EMC " for n in range(6))
    properties = "".join(f"/L{number} {group}" for number, group in enumerate(groups))
    content = f"0 0 1 rg 0 0 120 300 re f {frames} 0 1 0 rg 0 105 400 3 re f"
    pdf.page(content, f"/Resources<</Properties<<{properties}>>>>")
    shown, drawn, draw = view(pdf), [], pdfium._draw
    monkeypatch.setattr(pdfium, "_HEAVY_SECONDS", -1)
    monkeypatch.setattr(pdfium, "_draw", lambda *given: (drawn.append(given[1]), draw(*given)))
    for number in range(6):
        drawn.clear()
        shown.document.layers.set(str(number), True)
        objects = list(drawn)
        shown.only()
    assert objects == [range(1, 8)]


def test_without_pdfium_there_is_one_warning(view, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    shown = view(marked())
    for on in (False, True):
        shown.document.layers.set("A", on)
    assert not shown.patches.current()
    assert ["pdfmedia[render]" in record.message for record in caplog.records] == [True]


def test_closing_ends_it(view):
    shown = view(marked())
    shown.patches.close()
    shown.document.layers.set("A", False)
    assert (list(shown.patches.current()), shown.changes) == ([], [])
