"""Clip data (13.2.4.2) and clip sections (13.2.4.3)."""

import math

import pikepdf
import pytest

import pdfmedia
from kit import clip_pdf, decide, encrypted, profile, seconds, words
from pdfmedia import Policy
from pdfmedia.testing import FakePlayer, PdfBuilder, card_sound

MP4 = b"\0\0\0\x18ftypisom" + bytes(40)


@pytest.fixture
def fake_player():
    return FakePlayer(markers={"two": 2, "six": 6, "nine": 9})


def chain(*sections, content_type="video/mp4"):
    """Each section's MH and BE, innermost first."""
    pdf = PdfBuilder()
    clip = f"<</S/MCD /CT({content_type}) /D {pdf.embed(b'data')}>>"
    for section in sections:
        clip = f"<</S/MCS /D{clip} {section}>>"
    pdf.screen(pdf.add(f"<</S/MR /C{clip}>>"))
    return pdf


def cut(begin=None, end=None, side="BE"):
    def offset(value):
        if isinstance(value, str):
            return f"<</S/M /M({value})>>"
        return f"<</S/F /F {value[0]}>>" if isinstance(value, list) else seconds(value)

    return f"/{side}<<{''.join(f'/{k}{offset(v)}' for k, v in (('B', begin), ('E', end)) if v is not None)}>>"


@pytest.mark.parametrize(
    ("sections", "span"),
    [
        ([cut(1, 3)], (1, 3)),
        ([cut(2, 8), cut(1, 3)], (3, 5)),
        ([cut(2, 8), cut(1, 30)], (3, 8)),
        ([cut(5, 2)], (5, 5)),
        ([cut(50)], (10, 10)),
        ([cut(1), cut([25], [75])], (2, 4)),
        ([cut("two", [200])], (2, 8)),
        ([cut(1, 7), cut("two", "six")], (2, 6)),
        ([cut(3, 7), cut("two", "nine")], (3, 7)),
        ([cut("absent", 4, "MH")], (0, 4)),
    ],
)
def test_the_span_of_a_chain(open_document, sections, span):
    document = open_document(chain(*sections))
    assert document.play(document.media()[0], paused=True).span == span


def test_a_plan_leaves_open_what_only_the_media_can_tell():
    plan = decide(chain(cut("two", 8))).plan
    assert (plan.begin, plan.end) == (None, 8)


def test_mh_promotes_the_same_offset_deeper_down():
    players = (profile("Timed", cannot=["marker_offsets"]),)
    assert not decide(chain(cut("two"), cut(1, side="MH")), players=players).viable
    assert decide(chain(cut("two"), cut(end=5, side="MH")), players=players).viable
    assert decide(chain(cut(1, side="MH"), cut("two")), players=players).plan.begin == 1


def test_media_with_no_notion_of_time_ignores_sections(open_document):
    document = open_document(chain(cut(1, 2, "MH"), content_type="image/png"))
    assert document.play(document.media()[0]).span == (0, math.inf)


def test_sections_in_a_cycle_are_refused():
    pdf = PdfBuilder()
    pdf.screen(pdf.add(f"<</S/MR /C {pdf.add('<</S/MCS /D SELF>>')}>>"))
    assert "cycle" in words(decide(pdf).reasons)


@pytest.mark.parametrize(
    ("rule", "extract", "accessibility", "viable"),
    [
        ("TEMPNEVER", True, True, False),
        ("NOVEL", True, True, False),
        ("TEMPEXTRACT", True, False, True),
        ("TEMPEXTRACT", False, True, False),
        ("TEMPACCESS", False, True, True),
        ("TEMPACCESS", False, False, False),
        ("TEMPALWAYS", False, False, True),
    ],
)
def test_temporary_files_follow_tf_and_the_permission_bits(rule, extract, accessibility, viable):
    allow = pikepdf.Permissions(extract=extract, accessibility=accessibility)
    pdf = encrypted(clip_pdf(clip=f"/P<</TF({rule})>>"), allow=allow, R=3, aes=False, metadata=False)
    assert decide(pdf, players=(profile("Filed", needs_file=True),)).viable == viable
    assert decide(pdf).viable


@pytest.mark.parametrize("stated", [None, "", "audio/mpeg", "application/octet-stream", "video/x-m4v"])
def test_a_wrong_content_type_is_repaired_with_a_warning(open_document, stated):
    document = open_document(clip_pdf(MP4, stated))
    decision = document.decide(document.media()[0])
    assert (decision.plan.content_type, [w.clause for w in decision.warnings]) == ("video/mp4", ["13.2.4.2"])


def test_strict_reading_trusts_ct(open_document):
    document = open_document(clip_pdf(card_sound(1), "video/mp4"), policy=Policy(strict=True))
    assert document.decide(document.media()[0]).plan.content_type == "video/mp4"


def test_case_and_parameters_of_a_type_do_not_count():
    assert decide(clip_pdf(content_type="Video/MP4; codecs=avc1"), strict=True).viable


def test_a_specification_with_no_type_is_repaired_unless_strict():
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(f"<</F(a.mp4) /EF<</F {pdf.stream(MP4)}>>>>"))
    assert "lacks the Type" in words(decide(pdf).warnings)
    assert "lacks the Type" in words(decide(pdf, strict=True).reasons)


@pytest.mark.parametrize(("language", "text"), [("de-CH", "Hallo"), ("en", "Hello"), ("ja", "Hi")])
def test_alternate_text_is_chosen_by_language(open_document, language, text):
    pdf = clip_pdf(clip="/Alt[(en-US)(Hello) (de)(Hallo) ()(Hi)]")
    assert open_document(pdf, policy=Policy(language=language)).media()[0].alternate_text == text


def test_the_base_url_defaults_to_the_documents(fake_player, open_document):
    for clip in ("", "/MH<</BU(https://media.example/a/)>>"):
        document = open_document(clip_pdf(clip=clip), location="https://docs.example/talk.pdf")
        document.play(document.media()[0])
    expected = ["https://docs.example/talk.pdf", "https://media.example/a/"]
    assert [request.base_url for request in fake_player.requests] == expected


def test_no_player_is_loaded_for_a_described_machine(recording_host):
    with pdfmedia.open(clip_pdf().to_bytes(), host=recording_host) as document:
        document.decide(document.media()[0], pdfmedia.System(described=True))
    assert recording_host.plugins._internals._manager is None
