"""The media player algorithm (13.2.7.2) and software identifiers (13.2.7.4)."""

import pytest

from kit import clip_pdf, decide, named, profile, words
from pdfmedia import Consent
from pdfmedia.testing import PdfBuilder

ONE, TWO, ABSENT = named("One"), named("Two"), named("Absent")


def chosen(clip="", play="", content_type="video/mp4", **machine):
    pdf = clip_pdf(content_type=content_type, clip=f"/PL<<{clip}>>", entries=f"/P<</PL<<{play}>>>>")
    plan = decide(pdf, strict=True, **machine).plan
    return plan and plan.player


@pytest.mark.parametrize(
    ("clip", "play", "player"),
    [
        ("", "", "One"),
        (f"/NU[{ONE}]", "", "Two"),
        (f"/NU[{ONE}]", f"/NU[{TWO}]", None),
        (f"/MU[{TWO}]", "", "Two"),
        (f"/MU[{ONE}{TWO}]", f"/MU[{TWO}]", "Two"),
        (f"/MU[{ONE}]", f"/MU[{TWO}]", None),
        (f"/MU[{ONE}]", f"/NU[{ONE}]", None),
        (f"/MU[{ABSENT}]", "", None),
        ("/MU[]", "", "One"),
        (f"/A[{TWO}]", "", "Two"),
        (f"/MU[{ONE}{TWO}] /A[{TWO}]", "", "One"),
        ("/A[<</MH<</Novel 1>> /PID<</U(vnd.adobe.swname:One)>>>>]", "", "Two"),
        (f"/A[{named('One', '/Novel 1')}]", "", "Two"),
    ],
)
def test_lists(clip, play, player):
    assert chosen(clip, play) == player


@pytest.mark.parametrize(
    ("entries", "matches"),
    [
        ("/L[2 5]", True),
        ("/L[2 5 0 0] /LI false", False),
        ("/L[2 4 9] /H[2 10]", True),
        ("/H[2 5] /HI false", False),
        ("/H[]", True),
        ("/L[]", False),
        ("/OS[(winnt) (linux)]", True),
        ("/OS[(winnt)]", False),
    ],
)
def test_versions_and_systems(entries, matches):
    assert chosen(f"/NU[{named('One', entries)}]") == ("Two" if matches else "One")


def test_the_scheme_ignores_case_and_the_name_does_not():
    assert chosen("/NU[<</PID<</U(VND.Adobe.SWName:%4Fne)>>>>]") == "Two"
    assert chosen(f"/NU[{named('one')}]") == "One"


def test_with_no_content_type_only_a_named_player_is_used():
    assert (chosen(content_type=None), chosen(f"/A[{TWO}]", content_type=None)) == (None, "Two")


def test_most_be_entries_count_before_a():
    pdf = clip_pdf(play="/V 50", must_honour=False, clip=f"/PL<</A[{named('Mute')}]>>")
    decision = decide(pdf, players=(profile("Mute", cannot=["volume"]), profile("Able")))
    assert decision.plan.player == "Able"
    assert "honours more" in words(decision.reasons)


def test_an_absent_player_can_be_stood_in_for_by_choice():
    pdf = clip_pdf(clip=f"/PL<</MU[{ABSENT}] /NU[{ONE}]>>")
    assert "--allow substitute" in words(decide(pdf).reasons)
    assert decide(pdf, allowed=frozenset({Consent.SUBSTITUTE})).plan.player == "Two"


@pytest.mark.parametrize(("lists", "viable"), [("", False), (f"/MU[{TWO}]", True)])
def test_a_rendition_with_no_clip_needs_a_named_player(lists, viable):
    pdf = PdfBuilder()
    pdf.screen(pdf.add(f"<</S/MR /P<</PL<<{lists}>>>>>>"))
    assert decide(pdf).viable == viable
