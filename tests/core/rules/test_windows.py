"""Screen parameters and floating windows (13.2.6.1)."""

import pytest

from kit import clip_pdf, decide, profile, words
from pdfmedia.plugin import FORM_XOBJECT


def floating(entries, size="200 100", **machine):
    return decide(clip_pdf(screen=f"/W 0 /F<</D[{size}] {entries}>>"), **machine)


@pytest.mark.parametrize("position", range(9))
def test_nine_positions_in_the_document_window(position):
    expected = (800, 1200, 1600)[position % 3], (100, 350, 600)[position // 3], 200, 100
    assert floating(f"/P {position}").plan.window.rect == expected


@pytest.mark.parametrize(("anchor", "corner"), list(enumerate([(1600, 100), (1700, 0), (4800, 0), (1400, 0)])))
def test_anchors(anchor, corner):
    assert floating(f"/P 2 /RT {anchor}").plan.window.rect[:2] == corner


def test_off_screen():
    below_every_monitor = "/RT 2 /P 6 /O {}"
    assert floating(below_every_monitor.format(0)).plan.window.rect == (0, 1700, 200, 100)
    assert floating(below_every_monitor.format(1)).plan.window.rect == (0, 800, 200, 100)
    assert "off screen" in words(floating(below_every_monitor.format(2)).reasons)


def test_a_window_across_two_monitors_is_on_screen():
    assert floating("/P 2 /O 2", "400 100").plan.window.rect == (1400, 100, 400, 100)


def test_the_title_is_chosen_by_language_and_made_printable():
    assert floating(r"/TT[(fr)(Non) (en)(Yes\033)]").plan.window.title == "Yes\ufffd"


@pytest.mark.parametrize("screen", ["/W 1", "/W 0 /F<</D[10 10]>>"])
def test_without_consent_mh_refuses_and_be_falls_back(screen):
    assert "--allow" in words(decide(clip_pdf(screen=screen), allowed=frozenset()).reasons)
    assert (
        decide(clip_pdf(screen=screen, must_honour=False), allowed=frozenset()).plan.window.kind == "annotation"
    )


def test_floating_parameters_merge_across_mh_and_be():
    pdf = clip_pdf(entries="/SP<</MH<</W 0 /F<</P 0>>>> /BE<</F<</D[30 20] /P 8>>>>>>")
    assert decide(pdf).plan.window.rect == (800, 100, 30, 20)
    assert not decide(clip_pdf(screen="/W 0")).viable


def test_entries_that_do_not_apply_are_not_judged():
    assert decide(clip_pdf(screen="/W 2 /B(red) /M 99 /F<</Novel 1>>")).viable


def test_a_huge_window_names_the_limit():
    assert "limit" in words(floating("", "99999 99999").reasons)


@pytest.mark.parametrize("anchor", range(4))
def test_the_named_monitor_wins_over_the_anchor(anchor):
    window = decide(clip_pdf(screen=f"/W 0 /M 6 /F<</D[200 100] /RT {anchor} /P 0>>")).plan.window
    assert (window.monitor, window.rect) == (2, (2600, 0, 200, 100))


def test_the_frame_counts_as_part_of_the_window():
    tall = "1000 1800"
    assert floating("/RT 3 /O 2 /T false", tall, document_window=None).viable
    assert not floating("/RT 3 /O 2", tall, document_window=None).viable
    assert floating("/RT 3 /P 0", tall, document_window=None).plan.window.rect == (1600, 0, 1000, 1772)


@pytest.mark.parametrize(("screen", "opacity"), [("", 0), ("/B[1 0 0]", 1), ("/O 0.5", 0.5)])
def test_a_sound_covers_the_page_only_if_it_asks_to(screen, opacity):
    assert decide(clip_pdf(b"tune", "audio/wav", screen=screen)).plan.window.opacity == opacity


@pytest.mark.parametrize(("screen", "opacity"), [("", 0), ("/W 1", 1)])
def test_a_form_with_no_background_lies_on_the_page_or_on_white(pdf_builder, screen, opacity):
    form = pdf_builder.stream(b"", "/Type/XObject /Subtype/Form /BBox[0 0 1 1]")
    pdf_builder.screen(pdf_builder.rendition(form, None, screen=screen))
    window = decide(pdf_builder, players=(profile("Forms", types=[FORM_XOBJECT]),)).plan.window
    assert (window.background, window.opacity) == ((1, 1, 1), opacity)
