"""An image that moves has a time, though its type is a still's."""

import io

import pytest
from PIL import Image

from kit import clip_pdf, decide


@pytest.mark.parametrize(("frames", "begin", "autoplay"), [(1, 0, True), (2, 0.1, False)])
def test_sections_and_a_paused_start_apply_only_if_it_moves(frames, begin, autoplay):
    first, *more = (Image.new("L", (4, 4), 99 * number) for number in range(frames))
    first.save(out := io.BytesIO(), "PNG", save_all=True, append_images=more)
    pdf = clip_pdf(out.getvalue(), "image/png", begin=0.1, play="/A false")
    plan = decide(pdf, described=False).plan
    assert (plan.begin, plan.autoplay) == (begin, autoplay)
