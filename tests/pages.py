"""Small documents that the tests of every toolkit's overlays use."""

from pdfmedia.testing import PdfBuilder


def with_a_layer_off():
    """The layer `Red` fills the usual rectangle when it is turned on."""
    pdf = PdfBuilder()
    layer = pdf.add("<</Type/OCG /Name(Red)>>")
    pdf.catalog = f"/OCProperties<</OCGs[{layer}] /D<</OFF[{layer}]>>>>"
    pdf.page("/OC/A BDC 1 0 0 rg 40 60 320 180 re f EMC", f"/Resources<</Properties<</A {layer}>>>>")
    return pdf


def with_late_links():
    """After a moment's sound, the page's opening leads to `x:opened`, and a click to `x:clicked`."""
    pdf = PdfBuilder()
    sound = pdf.stream(b"\x80" * 800, "/R 8000")
    opened, clicked = (
        f"<</S/Sound /Sound {sound} /Synchronous true /Next<</S/URI /URI(x:{name})>>>>"
        for name in ("opened", "clicked")
    )
    pdf.page(entries=f"/AA<</O{opened}>>")
    pdf.annotation(f"/Subtype/Link /A{clicked}")
    return pdf
