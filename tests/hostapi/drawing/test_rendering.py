"""Pages and form XObjects under our states (8.11.3)."""

import io
import zlib
from functools import partial

import pikepdf
import pytest
from PIL import Image

from kit import CENTRE
from pdfmedia import Policy
from pdfmedia._drawing import drawer
from pdfmedia.errors import LimitError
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


@pytest.fixture
def open_document(open_document):
    """Most of these tests spare themselves the start of a worker."""
    return partial(open_document, policy=Policy(isolation="none"))


def colour(document, point=CENTRE):
    return document.render_page(1).to_image().getpixel(point)


def in_pattern(pdf):
    entries = "/PatternType 1 /PaintType 1 /TilingType 1 /BBox[0 0 400 300] /XStep 400 /YStep 300"
    pdf.draw("/Pattern cs /P scn 0 0 400 300 re f", f"/Pattern<</P {pdf.marked_stream(entries)}>>")


def in_small_pattern(pdf):
    entries = "/PatternType 1 /PaintType 1 /TilingType 1 /BBox[0 0 8 8] /XStep 8 /YStep 8"
    inner = pdf.stream(COVER.encode(), f"{FORM} /OC {pdf.a}")
    cell = pdf.stream(b"/X Do", f"{entries} /Resources<</XObject<</X {inner}>>>>")
    pdf.draw("/Pattern cs /P scn 0 0 400 300 re f", f"/Pattern<</P {cell}>>")


def in_soft_mask(pdf):
    group = pdf.marked_stream(f"{FORM} /Group<</S/Transparency>>")
    pdf.draw(f"/G gs {COVER}", f"/ExtGState<</G<</SMask<</S/Alpha /G {group}>>>>>>")


def type3(pdf, glyph):
    return (
        "<</Type/Font /Subtype/Type3 /FontBBox[0 0 1 1] /FontMatrix[1 0 0 1 0 0] /FirstChar 97 /LastChar 97"
        f"/Widths[1] /Encoding<</Differences[97/a]>> /CharProcs<</a {pdf.stream(glyph.encode())}>>"
        f"/Resources<<{pdf.properties}>>>>"
    )


def in_glyph(pdf):
    font = type3(pdf, "1 0 d0 /OC/A BDC 1 0 0 rg 0 0 1 1 re f EMC")
    pdf.draw("BT /F 300 Tf (a) Tj ET", f"/Font<</F {font}>>")


def under_latin1_name(pdf):
    pdf.properties = f"/Properties<</Ma#DFe {pdf.a}>>"
    return f"/OC/Ma#dfe BDC {COVER} EMC"


def appear(pdf, content, resources=""):
    face = pdf.stream(content.encode(), f"{FORM} /Resources<<{pdf.properties} {resources}>>")
    pdf.annotation(f"/Subtype/Stamp /AP<</N {face}>>", (0, 0, 400, 300))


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
    "a form in a pattern": in_small_pattern,
    "in a soft mask": in_soft_mask,
    "in a glyph": in_glyph,
    "a name that is not UTF-8": lambda pdf: pdf.draw(under_latin1_name(pdf)),
    "such a name in an appearance": lambda pdf: appear(pdf, under_latin1_name(pdf)),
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
    assert document.layers.find("A") in document.layers.on_page(1)
    document.layers.set("A", False)
    assert colour(document) == WHITE
    document.layers.set("A", True)
    assert colour(document) == RED


def test_a_frame_shows_with_either_picture(open_document):
    """The second example in 8.11.3.2."""
    (pdf := Layered()).draw(f"/OC/Either BDC {COVER} EMC")
    document, seen = open_document(pdf), []
    for name in "AB":
        document.layers.set(name, False)
        seen.append(colour(document))
    assert seen == [RED, WHITE]


EACH_WAY = pytest.mark.parametrize("put", [Layered.draw, appear], ids=["switched", "baked"])


@EACH_WAY
def test_hidden_content_still_changes_the_graphics_state(open_document, put):
    hidden = "/OC/A BDC 0 0 1 rg 1 0 0 1 200 0 cm 0 0 100 300 re W f EMC"
    put(pdf := Layered(configuration="/OFF[{}]"), f"{hidden} 0 0 200 150 re f")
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


@EACH_WAY
@pytest.mark.parametrize("kind", ["Type1", "Type3"])
def test_hidden_text_in_a_form_keeps_each_inherited_mode(open_document, put, kind):
    def picture(text):
        pdf = Layered(configuration="/OFF[{}]")
        font, width = type3(pdf, "1 0 0 0 1 1 d1 0 0 .9 .9 re f"), 1000
        if kind == "Type1":
            font, width = "<</Type/Font /Subtype/Type1 /BaseFont/Courier>>", 600
        resources = f"{pdf.properties} /Font<</F {font}>>"
        content = f"BT 10 5 Td {text.format(width)} (a) Tj ET"
        form = pdf.stream(content.encode(), f"{FORM} /Resources<<{resources}>>")
        modes = "".join(f"q /F 30 Tf {mode} Tr /X Do Q 1 0 0 1 0 35 cm " for mode in range(8))
        put(pdf, modes, f"/XObject<</X {form}>> /Font<</F {font}>>")
        return open_document(pdf).render_page(1).to_image()

    hidden = picture("/OC/A BDC (a) Tj EMC")
    assert hidden == picture("[-{}] TJ") != picture("(a) Tj")


def test_a_page_is_copied_once_for_all_zooms_and_states(open_document, monkeypatch):
    copies, flatten = [], drawer.flatten_content
    monkeypatch.setattr(drawer, "flatten_content", lambda *given: copies.append(given) or flatten(*given))
    monkeypatch.delattr(pikepdf, "parse_content_stream")
    PLACES["marked"](pdf := Layered())
    document = open_document(pdf)
    document.render_page(1, 2)
    document.layers.set("A", False)
    assert (colour(document), len(copies)) == (WHITE, 1)


def test_a_lent_document_is_drawn_as_the_host_has_edited_it(open_document, pdf_builder):
    with pikepdf.open(io.BytesIO(pdf_builder.to_bytes())) as lent:
        document = open_document(lent)
        assert colour(document) == WHITE
        lent.pages[0].Contents.write(COVER.encode())
        assert colour(document) == RED


@pytest.mark.parametrize("encoding", ["FlateDecode", "DCTDecode"])
def test_an_image_may_lie_in_an_external_file(open_document, pdf_builder, tmp_path, encoding):
    Image.new("RGB", (1, 1), RED).save(tmp_path / "DCTDecode", "JPEG")
    (tmp_path / "FlateDecode").write_bytes(zlib.compress(bytes(RED)))
    entries = "/Subtype/Image /Width 1 /Height 1 /ColorSpace/DeviceRGB /BitsPerComponent 8"
    image = pdf_builder.stream(b"", f"{entries} /F({encoding}) /FFilter/{encoding}")
    pdf_builder.page("400 0 0 300 0 0 cm /X Do", f"/Resources<</XObject<</X {image}>>>>")
    assert colour(open_document(pdf_builder.save(tmp_path / "page.pdf"))) == pytest.approx(RED, abs=2)


def test_a_form_does_not_borrow_the_pages_meaning_of_a_name(open_document):
    pdf = Layered(configuration="/OFF[{}]")
    form = pdf.stream(f"/OC/A BDC {COVER} EMC".encode(), f"{FORM} /Resources<</Properties<</A<<>>>>>>")
    pdf.draw("/OC/A BDC EMC /X Do", f"/XObject<</X {form}>>")
    assert colour(open_document(pdf)) == RED


def test_a_glyph_may_name_the_font_that_it_lies_in(open_document, monkeypatch):
    monkeypatch.setattr("pdfmedia_core.layers.copier._MOST_OBJECTS", 100)
    pdf = Layered()
    font = type3(pdf, "1 0 d0 BT /F 1 Tf ET 1 0 0 rg 0 0 1 1 re f").replace("/Resources", "/Unused")
    pdf.draw("BT /F 300 Tf (a) Tj ET", f"/Font<</F {font}>>")
    assert colour(open_document(pdf)) == RED


def test_content_is_limited_over_all_of_a_pages_forms(open_document, monkeypatch):
    monkeypatch.setattr("pdfmedia_core.layers.content.MOST_BYTES", 1500)
    pdf = Layered()
    pdf.draw("/X Do /Y Do", "/XObject<</X {} /Y {}>>".format(*(pdf.stream(b" " * 1000, FORM) for _ in "XY")))
    with pytest.raises(LimitError, match="content to draw"):
        open_document(pdf).render_page(1)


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
