"""Media criteria (13.2.3.1) and monitor specifiers (13.2.7.5)."""

import pytest

from kit import clip_pdf, decide
from pdfmedia import Monitor, Rect

READER = "/V[<</U(vnd.adobe.swname:Reader) {}>>]"


@pytest.mark.parametrize("side", ["MH", "BE"])
@pytest.mark.parametrize(
    ("met", "unmet"),
    [
        ("/A false", "/A true"),
        ("/C false", "/C true"),
        ("/O false", "/O true"),
        ("/S true", "/S false"),
        ("/R 1000000", "/R 1000001"),
        ("/D<</V 24>>", "/D<</V 25>>"),
        ("/D<</V 32 /M 3>>", "/D<</V 8 /M 9>>"),
        ("/Z<</V[1600 900]>>", "/Z<</V[1600 901]>>"),
        (READER.format("/L[3 1]"), READER.format("/L[3 1] /LI false")),
        ("/P[/1.5]", "/P[/1.3 /1.6]"),
        ("/L[(fr) (EN-gb)]", "/L[(fr) (en-US)]"),
    ],
)
def test_criteria_bind_in_both_dictionaries(side, met, unmet):
    assert decide(clip_pdf(entries=f"/{side}<</C<<{met}>>>>")).viable
    (reason,) = decide(clip_pdf(entries=f"/{side}<</C<<{unmet}>>>>")).reasons
    assert reason.clause == "13.2.3.1"
    assert f"/{side}/C{unmet[:2]}" in reason.where


def test_an_unknown_criterion_counts_in_mh_alone():
    assert [decide(clip_pdf(entries=f"/{side}<</C<</X 1>>>>")).viable for side in ("MH", "BE")] == [False, True]


@pytest.mark.parametrize(("specifier", "monitor"), list(enumerate([0, 1, 1, 2, 1, 1, 2])))
def test_monitor_specifiers(specifier, monitor):
    assert decide(clip_pdf(screen=f"/W 1 /M {specifier}")).plan.window.monitor == monitor


def test_the_smallest_share_is_among_monitors_that_hold_the_document():
    window = Rect(1700, 0, 300, 300)
    assert decide(clip_pdf(screen="/W 1 /M 1"), document_window=window).plan.window.monitor == 1


def test_with_no_primary_monitor_the_documents_stands_in():
    monitors = Monitor(-900, 0, 900, 900), Monitor(0, 0, 1900, 900)
    assert decide(clip_pdf(screen="/W 1 /M 2"), monitors=monitors).plan.window.monitor == 1
