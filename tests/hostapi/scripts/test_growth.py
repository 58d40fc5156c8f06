"""A page of script buttons costs no more than its size says. Work is counted in calls, and not timed."""

import sys

import pytest

from pdfmedia.scene import Scene, SceneOptions
from pdfmedia.testing import PdfBuilder
from scripted import Reader, action

SCRIPTS = {
    "hides": "getField('tip.N').hidden = true; getField('absent.N')",
    "hides its button": "getField('go.N').hidden = true",
    "shows frames": "getField('tip.N').hidden = true; getField('seriesN.0').hidden = false",
    "sets captions": "event.target.buttonSetCaption('N')",
    "switches layers": "(this.groups ??= getOCGs())[N].state = false",
}


def crowded(count, source):
    """Each button runs its script when the page opens."""
    pdf = PdfBuilder()
    groups = " ".join(pdf.add(f"<</Type/OCG /Name({n})>>") for n in range(count))
    pdf.catalog = f"/OCProperties<</OCGs[{groups}] /D<<>>>>"
    for n in range(count):
        script = action(source.replace("N", str(n)))
        pdf.annotation(f"/Subtype/Widget /FT/Btn /T(go.{n}) /A{script} /AA<</PO{script}>>", (n, 0, n + 1, 9))
        pdf.annotation(f"/Subtype/Widget /T(tip.{n})")
        pdf.annotation(f"/Subtype/Widget /T(series{n}.0) /F 2")
    return pdf.to_bytes()


def calls_for(data):
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    reader = Reader(data, buttons=True)
    sys.setprofile(count)
    try:
        Scene(reader.document, 1, SceneOptions())
        with reader:
            for n in range(10):
                reader.document.click(1, n + 0.5, 295)
            assert reader.notices == []
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize("source", SCRIPTS.values(), ids=SCRIPTS)
def test_opening_viewing_and_clicking_grow_with_the_page(source):
    calls_for(crowded(1, source))  # What is imported on first use is not to count.
    few, many = calls_for(crowded(50, source)), calls_for(crowded(250, source))
    assert many < 5.2 * few
