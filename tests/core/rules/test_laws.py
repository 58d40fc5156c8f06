"""What must hold for any input."""

from dataclasses import replace
from functools import cmp_to_key
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from kit import MACHINE, clip_pdf, decide, named, seconds
from pdfmedia import MediaInfo
from pdfmedia_core.model.renditions import Offset, Section, Unit, Wish
from pdfmedia_core.rules.sections import locate
from pdfmedia_core.rules.software import compare_versions

versions = st.lists(st.integers(0, 3), max_size=4).map(tuple)
players = st.builds(
    named, st.sampled_from(["One", "Two", "Absent"]), st.sampled_from(["", "/L[3]", "/H[3]", "/L[-1]", "/X 1"])
)
player_lists = st.lists(players, max_size=3).map("".join)
offsets = st.none() | st.builds(Offset, st.sampled_from(Unit), st.floats(0, 500), st.sampled_from("abc"))
sections = st.builds(Section, st.builds(Wish, offsets), st.builds(Wish, offsets))
play_entries = st.lists(
    st.sampled_from(["/V 20", "/C true", "/F 9", "/RC 2.5", "/A false", f"/D{seconds(2)}"]), unique=True
).map(" ".join)


@given(st.lists(versions, min_size=3, max_size=6))
def test_the_order_of_versions_is_total(some):
    for low, high in combinations(sorted(some, key=cmp_to_key(compare_versions)), 2):
        assert compare_versions(low, high) <= 0
        assert compare_versions(low, high) == -compare_versions(high, low)


@given(player_lists, player_lists, player_lists, players, st.sampled_from(["video/mp4", None]))
def test_adding_to_nu_never_admits_a_player(must_use, allowed, not_used, more, content_type):
    def admitted(banned):
        pdf = clip_pdf(content_type=content_type, clip=f"/PL<</MU[{must_use}] /A[{allowed}] /NU[{banned}]>>")
        return {plan.player for plan in decide(pdf, strict=True).verdicts[-1].plans}

    assert admitted(not_used + more) <= admitted(not_used)


@given(
    play_entries,
    play_entries,
    st.from_regex(r"X[A-Z]{1,3}", fullmatch=True),
    st.sampled_from(["1", "(a)", "[1 2]", "<</V 0>>", "/Name"]),
    st.integers(0, 4),
)
def test_an_unknown_key_in_be_never_changes_a_result(must, best, key, value, place):
    def outcome(extra):
        a, b, c, d, e = (extra * (place == index) for index in range(5))
        entries = f"/BE<<{a} /C<</S true {b}>>>> /P<</MH<<{must}>> /BE<<{best} {c}>>>> /SP<</BE<</W 1 {d}>>>>"
        plan = decide(clip_pdf(entries=entries, clip=f"/BE<<{e}>>"), players=MACHINE.players).plan
        return plan and replace(plan, warnings=(), _internals=replace(plan._internals, clip=None))

    assert outcome(f"/{key} {value}") == outcome("")


@given(st.lists(sections, max_size=5), sections, st.none() | st.floats(0, 100), st.none() | st.floats(1, 60))
def test_a_section_lies_within_its_parent(parents, section, duration, frame_rate):
    info = MediaInfo(duration, True, frame_rate, {"a": 3, "b": 40})
    outer, inner = locate(parents, info), locate([*parents, section], info)
    assert 0 <= outer.begin <= inner.begin <= inner.end <= outer.end
