"""MH and BE (13.2.2), play parameters (13.2.5) and selectors (13.2.3.3)."""

import math

import pytest

from kit import clip_pdf, decide, profile, seconds, words
from pdfmedia import Fit
from pdfmedia.testing import PdfBuilder

FIVE_PLACES = {
    "rendition": lambda side: clip_pdf(entries=side),
    "clip data": lambda side: clip_pdf(clip=side),
    "play": lambda side: clip_pdf(entries=f"/P<<{side}>>"),
    "screen": lambda side: clip_pdf(entries=f"/SP<<{side}>>"),
    "section": lambda side: section_pdf(side),
}


def section_pdf(side):
    pdf = PdfBuilder()
    data = f"<</S/MCD /CT(video/mp4) /D {pdf.embed(b'x')}>>"
    pdf.screen(pdf.add(f"<</S/MR /C<</S/MCS /D{data} {side}>>>>"))
    return pdf


@pytest.mark.parametrize("place", FIVE_PLACES)
def test_an_unknown_key_refuses_in_mh_and_is_ignored_in_be(place):
    refused = decide(FIVE_PLACES[place]("/MH<</Novel 1>>"))
    assert not refused.viable
    assert (refused.reasons[0].clause, refused.reasons[0].where[-9:]) == ("13.2.2", "/MH/Novel")
    ignored = decide(FIVE_PLACES[place]("/BE<</Novel 1>>"))
    assert ignored.viable
    assert "Novel" in words(ignored.warnings)


def test_defaults():
    plan = decide(clip_pdf()).plan
    assert (plan.volume, plan.autoplay, plan.repeat, plan.duration) == (100, True, 1, None)
    assert (plan.begin, plan.end) == (0, None)
    assert (plan.window.kind, plan.window.fit, plan.window.controller) == ("annotation", Fit.DEFAULT, False)


def test_mh_wins_over_be_key_by_key():
    plan = decide(clip_pdf(entries="/P<</MH<</V 30>> /BE<</V 70 /RC 3>>>>")).plan
    assert (plan.volume, plan.repeat) == (30, 3)


@pytest.mark.parametrize(
    "entry", ["/V -1", "/V(loud)", "/F 6", "/RC -2", "/A 1", "/D<</S/Novel>>", "/D<</S/T /T<</S/Novel /V 1>>>>"]
)
def test_an_unrecognised_value_refuses_in_mh_and_gives_the_default_in_be(entry):
    assert "unrecognised value" in words(decide(clip_pdf(play=entry)).reasons)
    plan = decide(clip_pdf(play=entry, must_honour=False)).plan
    assert (plan.volume, plan.window.fit, plan.repeat, plan.duration) == (100, Fit.DEFAULT, 1, None)


def test_a_value_in_mh_is_atomic():
    assert not decide(clip_pdf(play="/D<</S/F /Novel 1>>")).viable
    assert decide(clip_pdf(play="/D<</S/F /Novel 1>>", must_honour=False)).plan.duration == math.inf


@pytest.mark.parametrize(
    ("ability", "entry"),
    [
        ("volume", "/V 50"),
        ("controller", "/C true"),
        ("fit", "/F 2"),
        ("scroll", "/F 3"),
        ("repeat", "/RC 0"),
        ("duration", f"/D{seconds(3)}"),
        ("start_paused", "/A false"),
    ],
)
def test_mh_is_judged_against_each_player(ability, entry):
    weak = profile("Weak", cannot=[ability])
    decision = decide(clip_pdf(play=entry), players=(weak, profile("Able")))
    (reason,) = decision.reasons
    assert (decision.plan.player, reason.player, reason.clause) == ("Able", "Weak", "13.2.5")
    assert all((reason.where, reason.asked, reason.have, reason.cure))
    assert not decide(clip_pdf(play=entry), players=(weak,)).viable
    assert "left out" in words(decide(clip_pdf(play=entry, must_honour=False), players=(weak,)).warnings)


def test_a_default_in_mh_takes_no_ability():
    weak = profile("Weak", cannot=["volume", "repeat", "controller"])
    assert decide(clip_pdf(play="/V 100 /RC 1 /C false"), players=(weak,)).viable


def test_the_host_counts_with_the_player(recording_host, open_document):
    document = open_document(clip_pdf(play="/C true"))
    assert document.decide(document.media()[0]).viable
    recording_host.abilities -= {"controller"}
    assert "controller" in words(document.decide(document.media()[0]).reasons)


def test_selectors_are_searched_depth_first():
    pdf = PdfBuilder()
    bad, deep, late = (pdf.rendition(name=n, play=p) for n, p in (("bad", "/X 1"), ("deep", ""), ("late", "")))
    pdf.screen(pdf.add(f"<</S/SR /R[<</S/SR /R[{bad} {deep}]>> {late}]>>"))
    decision = decide(pdf)
    assert (decision.plan.rendition, [r.rendition for r in decision.reasons]) == ("deep", ["bad"])


def test_a_selector_that_fails_its_criteria_hides_its_branch():
    pdf = PdfBuilder()
    inner = f"<</S/SR /MH<</C<</C true>>>> /R[{pdf.rendition(name='inner')}]>>"
    pdf.screen(pdf.add(f"<</S/SR /R[{inner} {pdf.rendition(name='outer')}]>>"))
    assert decide(pdf).plan.rendition == "outer"


def test_a_cycle_is_skipped():
    pdf = PdfBuilder()
    pdf.screen(pdf.add(f"<</S/SR /R[SELF {pdf.rendition(name='after')}]>>"))
    assert decide(pdf).plan.rendition == "after"


def test_the_renditions_name_tree(open_document):
    pdf = PdfBuilder()
    pdf.catalog = f"/Names<</Renditions<</Kids[<</Names[(intro) {pdf.rendition(name='Intro')}]>>]>>>>"
    document = open_document(pdf)
    assert document.decide(document.named_media()["intro"]).plan.rendition == "Intro"
    assert [media.page for media in document.media()] == [None]
