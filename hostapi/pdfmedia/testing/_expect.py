"""Comparing a take with what should have been seen and heard, in sentences."""

import math
from collections.abc import Sequence

from ._card import FRAME_RATE, NAMES
from ._take import Take

Stretch = tuple[int, float]
"""A second of the test card, and for how long it is out."""

_SLACK = 0.35
"""Seconds by which a length may be off on an idle machine."""
_CLOSING = 0.65
"""Seconds more for the player to stop, which it does before the end is announced."""
_PIXELS = 6


def slack(take: Take) -> float:
    return _SLACK + take.stalls.seconds


def stretches(begin: float, end: float, rate: float = 1) -> list[Stretch]:
    """What a run from one position to another goes through, forwards or backwards."""
    low, high = sorted((begin, end))
    found = [
        (second, (min(high, second + 1) - max(low, second)) / rate)
        for second in range(int(low), math.ceil(high))
    ]
    return found if begin <= end else found[::-1]


def expect_length(take: Take, what: str, seconds: float, wanted: float) -> None:
    least, most = wanted - slack(take), wanted + slack(take) + _CLOSING
    assert least <= seconds <= most, (
        f"Expected {what} to last from {least:.2f} to {most:.2f} s, but it took {seconds:.2f} s."
    )


def expect_seen(take: Take, wanted: Sequence[Stretch], *, gaps: bool = False) -> None:
    seen = [second for second in take.seconds_seen() if second is not None or not gaps]
    assert _follows([(second, None) for second in seen], wanted, slack(take)), (
        f"Expected to see the card {_colours([second for second, _ in wanted])}, but saw {_colours(seen)}."
    )


def expect_heard(take: Take, wanted: Sequence[Stretch]) -> None:
    heard = [(tone.second, tone.length) for tone in take.tones()]
    assert _follows(heard, wanted, slack(take)), (
        f"Expected to hear {_tones(wanted)}, give or take {slack(take):.2f} s, but heard {_tones(heard)}."
    )


def expect_frames(take: Take, first: int, last: int, *, within: int) -> None:
    """Unless `within` is 0, the machine's stalls are allowed for too."""
    within += math.ceil(take.stalls.seconds * FRAME_RATE) if within else 0
    sights = take.whole_sights()
    ends = sights[0].frame, sights[-1].frame
    assert abs(ends[0] - first) <= within and abs(ends[1] - last) <= within, (
        f"Expected frames {first} to {last}, give or take {within}, but saw frames {ends[0]} to {ends[1]}."
    )


def expect_box(take: Take, wanted: Sequence[float]) -> None:
    """`wanted` is x, y, width and height, or the last two alone."""

    def box() -> list[float] | None:
        sight = take.sight()
        return list(sight.box[-len(wanted) :]) if sight else None

    def is_right() -> bool:
        found = box()
        return found is not None and all(abs(a - b) <= _PIXELS for a, b in zip(found, wanted, strict=True))

    names = "x, y, width and height" if len(wanted) > 2 else "width and height"
    take.until(take.sight, "to see the test card")
    take.until(is_right, f"the picture's {names} to be {list(wanted)} where they were {box()}")


def _follows(found: Sequence[tuple[int | None, float | None]], wanted: Sequence[Stretch], off: float) -> bool:
    """A stretch that is no longer than `off` may be missing, and then its neighbours may be one."""
    if not wanted:
        return not found
    (second, length), *rest = wanted
    if length <= off and _follows(found, rest, off):
        return True
    if not found or found[0][0] != second:
        return False
    if rest[1:] and rest[0][1] <= off and rest[1][0] == second:
        joined = [(second, length + rest[1][1]), *rest[2:]]
        if _follows(found, joined, off):
            return True
    return (found[0][1] is None or abs(found[0][1] - length) <= off) and _follows(found[1:], rest, off)


def _colours(seconds: Sequence[int | None]) -> str:
    return ", then ".join("no card" if each is None else NAMES[each] for each in seconds) or "nothing"


def _tones(tones: Sequence[Stretch]) -> str:
    return ", then ".join(f"{length:.2f} s of {NAMES[second]}'s tone" for second, length in tones) or "nothing"
