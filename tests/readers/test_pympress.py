"""Debian's pympress with our media, in the speaker's window and in the audience's."""

import contextlib

import pytest

from desktop import launched, window_named, xdotool
from kit import ROOT, eventually
from pdfmedia.testing import read_card
from talk import BORDER, LAYER, NEXT_PAGE, POSTER, SECOND_BORDER, SWITCH, Area, make_talk

pytestmark = pytest.mark.readers

SETTINGS = """
[content]
start_fullscreen = off
geometry = 316x400+960+0
[presenter]
geometry = 940x600+0+0
"""


@pytest.fixture
def present(studio, desktop_session, tmp_path, monkeypatch):
    (tmp_path / "pympress").write_text(SETTINGS)
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    with contextlib.ExitStack() as stack:

        def start(talk):
            run = ROOT / "examples" / "readers" / "run"
            stack.enter_context(launched(run, "pympress", talk.save(tmp_path / "a talk.pdf")))
            audience = Area(studio, (960, 0, 1280, 720))
            eventually(lambda: audience.find(BORDER).width == pytest.approx(316 * 340 / 720, abs=3))
            xdotool("windowactivate", "--sync", window_named("Pympress Presenter"))
            return Area(studio, (0, 0, 640, 720)), audience

        yield start
        assert list(temporary.glob("pdf_embed*")) == []


def test_one_clip_plays_in_both_windows_with_one_sound_and_the_speakers_controller(studio, present):
    speaker, audience = present(make_talk())
    mark = studio.mark()
    audience.click(POSTER)
    for area in speaker, audience:
        area.see_clip(BORDER, lambda _, sight: sight.second == 1)
    assert max(tone.amplitude for tone in studio.tones(mark)) == pytest.approx(0.5, abs=0.05)

    def has_controller(area):
        box = area.find(BORDER)
        return max(area.picture().getpixel((box.x + box.width // 2, box.y + box.height * 0.93))) < 120

    xdotool("click", 1)  # It pauses, so a controller would stay.
    eventually(lambda: has_controller(speaker))
    assert not has_controller(audience)


def test_blanking_and_the_page_keys_stay_pympresss_after_a_click_on_a_clip(present):
    speaker, audience = present(make_talk())
    audience.click(POSTER)
    audience.see_clip(BORDER, lambda _, sight: sight.second == 1)
    xdotool("click", 1, "key", "b")
    audience.lose_clip()
    speaker.see_clip()
    xdotool("key", "b")
    audience.see_clip()
    xdotool("key", "Down", "Down")  # The first only starts its timer.
    for area in speaker, audience:
        area.see_clip(SECOND_BORDER, lambda _, sight: sight.second == 2)
    xdotool("key", "Left")
    audience.find(POSTER)


def test_a_layer_shows_in_both_windows_and_pympress_follows_its_own_link(present):
    speaker, audience = present(make_talk())
    audience.click(SWITCH)
    for area in speaker, audience:
        area.find(LAYER)
    audience.click(NEXT_PAGE)
    audience.see_clip(SECOND_BORDER)


def test_a_zoom_may_be_dragged_out_from_within_a_clip(present):
    speaker, audience = present(make_talk())
    audience.click(POSTER)
    before = audience.see_clip()
    xdotool("key", "z")
    box = speaker.see_clip()
    speaker.point_at(box, 0.1, 0.1)
    xdotool("mousedown", 1)
    speaker.point_at(box, 1.1, 1.1)
    xdotool("mouseup", 1)
    seconds = set()

    def plays_on_enlarged():
        if (sight := read_card(audience.picture())) and sight.box.width > 1.5 * before.width:
            seconds.add(sight.second)
        return len(seconds) > 1

    eventually(plays_on_enlarged)
    xdotool("key", "u")
    audience.see_clip(BORDER, lambda box, _: box == before)


def test_notes_beside_the_slide_and_closing_the_file(present):
    _, audience = present(make_talk(width=1440))
    audience.click(POSTER)
    audience.see_clip()
    xdotool("key", "ctrl+w")
    audience.lose_clip()
