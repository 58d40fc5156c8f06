"""Monitors of different scales, in physical pixels."""

from itertools import combinations

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pdfmedia import Monitor, Rect
from pdfmedia.scene import MonitorLayout
from pdfmedia_core.geometry import overlap

LAPTOP = Rect(0, 0, 960, 540), 2


@pytest.mark.parametrize(
    ("corner", "expected"),
    [
        ((960, 0), (1920, 0)),
        ((0, 540), (0, 1080)),
        ((-1280, 0), (-1280, 0)),
        ((0, 0), (0, 0)),
        ((1000, 1080), (1000, 1080)),
    ],
    ids=["right", "below", "left", "mirrored", "a physical corner"],
)
def test_a_projector_stays_beside_the_laptop(corner, expected):
    layout = MonitorLayout([LAPTOP, (Rect(*corner, 1280, 720), 1)])
    assert layout.rects == [(0, 0, 1920, 1080), (*expected, 1280, 720)]


@pytest.mark.parametrize(("size", "scale"), [((1440, 810), 1.5), ((1440, 900), 2), ((960, 540), 2)])
def test_a_measured_size_corrects_a_rounded_scale_if_it_fits(size, scale):
    assert MonitorLayout([LAPTOP], [Monitor(0, 0, *size)]).scales == [scale]


corners, sides = st.integers(-30, 30).map(lambda n: n * 100), st.integers(4, 20).map(lambda n: n * 100)
screens = st.tuples(st.builds(Rect, corners, corners, sides, sides), st.sampled_from([1, 1.25, 1.5, 2, 3]))


@given(st.lists(screens, min_size=2, max_size=4))
def test_monitors_stay_apart_and_a_window_stays_on_its_own(screens):
    assume(not any(overlap(one, other) for (one, _), (other, _) in combinations(screens, 2)))
    layout = MonitorLayout(screens)
    assert not any(overlap(*pair) for pair in combinations(layout.rects, 2))
    for index, (rect, _) in enumerate(screens):
        window = Rect(rect.x + 100, rect.y + 100, 200, 200)
        assert layout.index_of(physical := layout.physical(window, index)) == index
        assert layout.logical(physical, index) == window
