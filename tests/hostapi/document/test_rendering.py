"""Pages and form XObjects under our states (8.11.3)."""

import pytest

from kit import CENTRE
from pdfmedia.testing import ManualClock, PdfBuilder, RecordingHost
from pdfmedia_core.layers.flatten import flatten_content
from pdfmedia_plugins.form_xobject import FormPlayer

RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)
COVER = "1 0 0 rg 0 0 400 300 re f"
FORM = "/Type/XObject /Subtype/Form /BBox[0 0 400 300]"


class Layered(PdfBuilder):
    def __init__(self, group="", configuration=""):
        super().__init__()
        self.a, self.b = (self.add(f"<</Type/OCG /Name({name}) {group}>>") for name in "AB")
        self.catalog = f"/OCProperties<</OCGs[{self.a} {self.b}] /D<<{configuration.format(self.a)}>>>>"
        self.either = self.add(f"<</Type/OCMD /OCGs[{self.a} {self.b}] /P/AnyOn>>")
        self.properties = f"/Properties<</A {self.a} /B {self.b} /Either {self.either}>>"

    def draw(self, content, resources=""):
        self.page(content, f"/Resources<<{self.properties} {resources}>>")

    def marked_stream(self, entries):
        return self.stream(f"/OC/A BDC {COVER} EMC".encode(), f"{entries} /Resources<<{self.properties}>>")


def colour(document, point=CENTRE):
    return document.render_page(1).to_image().getpixel(point)


def in_pattern(pdf):
    entries = "/PatternType 1 /PaintType 1 /TilingType 1 /BBox[0 0 400 300] /XStep 400 /YStep 300"
    pdf.draw("/Pattern cs /P scn 0 0 400 300 re f", f"/Pattern<</P {pdf.marked_stream(entries)}>>")


def as_image(pdf):
    entries = f"/Subtype/Image /Width 1 /Height 1 /ColorSpace/DeviceRGB /BitsPerComponent 8 /OC {pdf.a}"
    pdf.draw("400 0 0 300 0 0 cm /X Do", f"/XObject<</X {pdf.stream(bytes(RED), entries)}>>")


PLACES = {
    "marked": lambda pdf: pdf.draw(f"/OC/A BDC {COVER} EMC"),
    "nested": lambda pdf: pdf.draw(f"/OC/A BDC /OC/B BDC /Span BMC EMC EMC {COVER} EMC"),
    "in a form": lambda pdf: pdf.draw("/X Do", f"/XObject<</X {pdf.marked_stream(FORM)}>>"),
    "a form": lambda pdf: pdf.draw(
        "/X Do", f"/XObject<</X {pdf.stream(COVER.encode(), f'{FORM} /OC {pdf.a}')}>>"
    ),
    "an image": as_image,
    "in a pattern": in_pattern,
    "in a button": lambda pdf: pdf.annotation(f"/Subtype/Widget /FT/Btn /AP<</N {pdf.marked_stream(FORM)}>>"),
    "in an appearance": lambda pdf: pdf.annotation(f"/Subtype/Stamp /AP<</N {pdf.marked_stream(FORM)}>>"),
    "an annotation": lambda pdf: pdf.annotation(
        f"/Subtype/Stamp /OC {pdf.a} /AP<</N {pdf.stream(COVER.encode(), FORM)}>>"
    ),
}


@pytest.mark.parametrize("place", PLACES)
def test_content_follows_its_layer(open_document, place):
    PLACES[place](pdf := Layered())
    document = open_document(pdf)
    assert colour(document) == RED
    document.layers.set("A", False)
    assert colour(document) == WHITE


def test_a_frame_shows_with_either_picture(open_document):
    """The second example in 8.11.3.2."""
    (pdf := Layered()).draw(f"/OC/Either BDC {COVER} EMC")
    document, seen = open_document(pdf), []
    for name in "AB":
        document.layers.set(name, False)
        seen.append(colour(document))
    assert seen == [RED, WHITE]


def test_hidden_content_still_changes_the_graphics_state(open_document):
    hidden = "/OC/A BDC 0 0 1 rg 1 0 0 1 200 0 cm 0 0 100 300 re W f EMC"
    (pdf := Layered(configuration="/OFF[{}]")).draw(f"{hidden} 0 0 200 150 re f")
    document = open_document(pdf)
    points = (250, 200), (250, 100), (350, 200), (100, 200)
    assert [colour(document, point) for point in points] == [BLUE, WHITE, WHITE, WHITE]


def test_hidden_text_still_moves_the_text_position(open_document):
    """After the first example in 8.11.3.2."""
    font = "/Font<</F<</Type/Font /Subtype/Type1 /BaseFont/Helvetica>>>>"
    (pdf := Layered()).draw("BT /F 40 Tf 10 100 Td /OC/A BDC (Hello ) Tj EMC (there) Tj ET", font)
    document = open_document(pdf)
    shown = document.render_page(1).to_image()
    document.layers.set("A", False)
    hidden = document.render_page(1).to_image()
    assert [image.crop((0, 0, 105, 300)).convert("L").getextrema()[0] for image in (shown, hidden)] == [0, 255]
    assert shown.crop((110, 0, 400, 300)).tobytes() == hidden.crop((110, 0, 400, 300)).tobytes()


def test_usage_that_no_application_names_has_no_effect(open_document):
    PLACES["marked"](pdf := Layered("/Usage<</View<</ViewState/OFF>>>>"))
    assert colour(open_document(pdf)) == RED


def test_a_render_copies_no_media(open_document):
    pdf = Layered()
    pdf.screen(pdf.rendition(bytes(range(256)) * 20_000))
    document = open_document(pdf)
    assert (
        len(flatten_content(document._reader, 1, document._internals.layers.in_force, lambda: None).pdf) < 2000
    )


def test_the_form_player_draws_again_for_layers_and_size():
    pdf = Layered()
    entries = (
        f"/Type/XObject /Subtype/Form /BBox[0 0 100 50] /Matrix[0 1 -1 0 0 0] /Resources<<{pdf.properties}>>"
    )
    pdf.screen(pdf.rendition(pdf.stream(b"/OC/A BDC 1 0 0 rg 0 0 50 50 re f EMC", entries), None))
    host = RecordingHost(FormPlayer(), clock=ManualClock())
    with host.open(pdf) as document:
        session = document.play(document.media()[0])
        image = session.picture.to_image()
        assert (image.size, image.getpixel((25, 75)), image.getpixel((25, 25))[3]) == (
            (50, 100),
            (*RED, 255),
            0,
        )
        host.surfaces[0].size = 400, 400
        session.redraw()
        assert session.picture.to_image().size == (200, 400)
        document.layers.set("A", False)
        assert session.picture.to_image().getextrema()[3] == (0, 0)


@pytest.mark.parametrize(("width", "expected"), [(0, WHITE), (4, RED)])
def test_a_links_border(open_document, pdf_builder, width, expected):
    pdf_builder.annotation(f"/Subtype/Link /Border[0 0 {width}] /C[1 0 0]")
    document = open_document(pdf_builder)
    assert (colour(document, (41, 150)), colour(document)) == (expected, WHITE)
