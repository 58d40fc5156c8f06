"""The speaker's window and the choice of monitors, on Wayland."""

import subprocess

import pytest

from deck import ALLOW, FLOATING, FULL_SCREEN, NOTES, Speaker, colour, make_deck
from kit import command, eventually
from laptop import Laptop, Output
from pdfmedia import Rect
from pdfmedia._viewer.notes import NotesLayout
from talk import box_of


def places(laptop):
    """The output of each window that fills one, by the first word of its title."""
    return {each.title.split()[0]: each.output for each in laptop.windows() if each.fullscreen}


def test_the_audience_sees_the_slide_and_the_speaker_also_the_next_and_the_notes(tmp_path):
    with Laptop(Output(1920, 1080, scale=1.5), Output()) as laptop:
        own, audience = Speaker(laptop, tmp_path, 1), Speaker(laptop, tmp_path, 2)
        with audience.viewing(make_deck(None, {}, None, notes=True), "--speaker"):
            audience.see(1)
            eventually(lambda: all(box_of(own.picture(), each) for each in (colour(1), colour(2), NOTES)))
            assert places(laptop) == {"Speaker": 1, "talk.pdf": 2}
            assert not box_of(audience.picture(), NOTES)
            mark = laptop.mark()
            laptop.focus(1)
            laptop.key("Down")
            assert audience.see_clip_move().box == pytest.approx((320, 180, 640, 360), abs=4)
            own.see_clip_move()
            assert max(round(tone.amplitude, 1) for tone in laptop.tones(mark)) == 0.5
            laptop.focus(2)
            laptop.key("b")
            audience.see(None)
            own.see_clip()
            laptop.key("b", "Down")
            audience.see(3)
            laptop.focus(1)
            laptop.key("Escape")
            eventually(lambda: [(each.output, each.fullscreen) for each in laptop.windows()] == [(1, False)])
            laptop.key("F5")
            audience.see(3)


def test_a_notice_is_for_the_speaker_alone(tmp_path):
    yellow = 253, 214, 99
    with Laptop(Output(2560, 1440, scale=2), Output(), sound=None) as laptop:
        own, audience = Speaker(laptop, tmp_path, 1), Speaker(laptop, tmp_path, 2)
        with audience.viewing(make_deck(None, None), "--speaker"):
            audience.see(1)
            eventually(lambda: box_of(own.picture(), colour(2)))
            assert not box_of(own.picture(), yellow)
            laptop.key("9", "Return")
            eventually(lambda: box_of(own.picture(), yellow))
            assert not box_of(audience.picture(), yellow)


@pytest.mark.parametrize(("window", "width"), [("", 640), (FULL_SCREEN, 1280), (FLOATING, 320)])
def test_the_talk_goes_on_while_the_projector_is_pulled_out_and_plugged_in(tmp_path, window, width):
    with Laptop(Output(), Output(), sound=None, pluggable=True) as laptop:
        own, audience = Speaker(laptop, tmp_path, 1), Speaker(laptop, tmp_path, 2)
        with audience.viewing(make_deck(None, {"screen": window}, None), "--speaker", *ALLOW):
            audience.see(1)
            laptop.focus(1)
            laptop.key("Next")
            audience.see_clip(lambda sight: sight.box.width == width)
            laptop.unplug(2)
            own.see_clip(lambda sight: sight.box.width == width and "Speaker" not in places(laptop))
            own.see_clip_move()
            laptop.plug(2)
            audience.see_clip_move()
            assert window != FULL_SCREEN or places(laptop).get("Media") == 2
            eventually(lambda: places(laptop).get("Speaker") == 1)
            laptop.key("Next")
            audience.see(3)


def test_a_talk_with_no_speakers_window_goes_back_to_its_projector_with_the_keyboard(tmp_path):
    with Laptop(Output(), Output(), sound=None, pluggable=True) as laptop:
        own, audience = Speaker(laptop, tmp_path, 1), Speaker(laptop, tmp_path, 2)
        laptop.focus(2)
        with audience.viewing(make_deck(None, None, None), "--present"):
            audience.see(1)
            laptop.unplug(2)
            own.see(1)
            laptop.plug(2)
            audience.see(1)
            laptop.key("Next")
            audience.see(2)


def test_a_monitor_is_chosen_by_its_number(tmp_path):
    with Laptop(Output(), Output(), sound=None) as laptop:
        speaker = Speaker(laptop, tmp_path, 2)
        with speaker.viewing(make_deck(None, None), "--present", "--monitor", 2):
            for key, page in ("Next", 1), ("Escape", 2):
                speaker.see(page)
                speaker.key(key)
            eventually(
                lambda: [(each.fullscreen, each.focused) for each in laptop.windows()] == [(False, True)]
            )
        laptop.focus(1)
        with speaker.viewing(make_deck(None), "--speaker", "--monitor", 1):
            eventually(lambda: places(laptop) == {"talk.pdf": 1, "Speaker": 2})
        done = subprocess.run(command("view", speaker.path, "--monitor", 3), capture_output=True, text=True)
        assert (done.returncode, "1 is HEADLESS-1, 2 is HEADLESS-2" in done.stderr) == (2, True)


def test_the_speakers_window_waits_while_the_monitors_mirror_each_other(tmp_path):
    with Laptop(Output(), Output(position=(0, 0)), sound=None) as laptop:
        audience = Speaker(laptop, tmp_path, 2)
        with audience.viewing(make_deck(None, notes=True), "--speaker"):
            eventually(lambda: list(places(laptop)) == ["talk.pdf"])
            laptop.sway("output HEADLESS-2 position 1280 0")
            eventually(lambda: places(laptop) == {"talk.pdf": 2, "Speaker": 1})
            audience.see(1)


def test_with_one_monitor_it_says_so_and_presents_the_slide_alone(tmp_path, capsys):
    with Laptop(sound=None) as laptop:
        speaker = Speaker(laptop, tmp_path)
        with speaker.viewing(make_deck(None, notes=True), "--speaker"):
            speaker.see(1)
            assert len(laptop.windows()) == 1
    assert "There is one monitor" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("layout", "size", "slide"),
    [
        (NotesLayout(), (726, 272), (0, 0, 363, 272)),
        (NotesLayout(), (1920, 540), (0, 0, 1920, 540)),
        (NotesLayout(expected=True), (1920, 540), (0, 0, 960, 540)),
        (NotesLayout(expected=True), (1260, 540), (0, 0, 1260, 540)),
        (NotesLayout("none", expected=True), (726, 272), (0, 0, 726, 272)),
        (NotesLayout("left"), (726, 272), (363, 0, 363, 272)),
        (NotesLayout("top"), (363, 544), (0, 272, 363, 272)),
        (NotesLayout("bottom"), (363, 544), (0, 0, 363, 272)),
    ],
)
def test_which_part_of_a_page_is_the_slide(layout, size, slide):
    assert layout.slide(*size) == Rect(*slide)
