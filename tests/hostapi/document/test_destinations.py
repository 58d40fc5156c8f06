"""Where a host's actions lead, and how annotations lie on a turned page."""

import pytest

from kit import CENTRE
from pdfmedia_core.internals import internals


@pytest.mark.parametrize(
    ("name", "pages"),
    [
        ("NextPage", [2, 3, None]),
        ("PrevPage", [None, 1, 2]),
        ("FirstPage", [1, 1, 1]),
        ("LastPage", [3, 3, 3]),
        ("GoBack", [None, None, None]),
    ],
)
def test_a_named_action_gives_its_page(open_document, pdf_builder, name, pages):
    action = pdf_builder.add(f"<</S/Named /N/{name}>>")
    for _ in pages:
        pdf_builder.page()
        pdf_builder.annotation(f"/Subtype/Link /A {action}")
    document = open_document(pdf_builder)
    assert [document.click(page, *CENTRE)[0].page for page in (1, 2, 3)] == pages
    document.view(2)
    assert document.activate((int(action.split()[0]), 0))[0].page == pages[1]


@pytest.mark.parametrize(
    ("view", "upright", "turned"),
    [
        ("/XYZ 110 220 0", (100, 80), (200, 100)),
        ("/XYZ null 220 null", (0, 80), (200, 0)),
        ("/XYZ -50 9999 2", (0, 0), (280, 0)),
        ("/Fit", (0, 0), (0, 0)),
        ("/FitB", (0, 0), (0, 0)),
        ("/FitH 220", (0, 80), (200, 0)),
        ("/FitBH 220", (0, 80), (200, 0)),
        ("/FitV 110", (100, 0), (0, 100)),
        ("/FitBV 110", (100, 0), (0, 100)),
        ("/FitR 110 70 210 220", (100, 80), (50, 100)),
        ("", (0, 0), (0, 0)),
    ],
)
def test_a_goto_gives_its_point_on_the_page_as_shown(open_document, pdf_builder, view, upright, turned):
    first, second = (pdf_builder.page(entries=f"/CropBox[10 20 400 300] /Rotate {turn}") for turn in (0, 90))
    pdf_builder.catalog = f"/Dests<</there[{second} {view}]>>"
    pdf_builder.page()
    pdf_builder.annotation(f"/Subtype/Link /A<</S/GoTo /D[{first} {view}]>>")
    pdf_builder.annotation("/Subtype/Link /Dest/there")
    document = open_document(pdf_builder)
    actions = [action for link in document.annotations(3) for action in document.activate(link)]
    assert [(action.page, action.point) for action in actions] == [(1, upright), (2, turned)]


@pytest.mark.parametrize(
    ("entries", "rotation", "rect"),
    [
        ("", 90, (60, 40, 180, 320)),
        ("/MK<</R 90>>", 0, (60, 40, 180, 320)),
        ("/MK<</R 180>>", 270, (60, 40, 180, 320)),
        ("/F 16", 0, (240, 40, 320, 180)),
    ],
)
def test_how_a_clip_lies_on_a_turned_page(open_document, pdf_builder, entries, rotation, rect):
    pdf_builder.page(entries="/Rotate 90")
    pdf_builder.screen(pdf_builder.rendition(), entries=entries)
    document = open_document(pdf_builder)
    (annotation,) = document.annotations(1)
    assert (internals(annotation).rotation, annotation.rect) == (rotation, rect)
    assert internals(document).reader.page_rotation(1) == 90
