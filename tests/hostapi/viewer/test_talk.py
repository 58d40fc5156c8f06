"""A talk under real keys and clicks, on X11 and on Wayland."""

import signal

import pytest

from deck import ALLOW, BARE, FLOATING, FULL_SCREEN, ON_CLIP, X11, Speaker, colour, make_deck
from desktop import xdotool
from kit import eventually
from laptop import Laptop
from talk import box_of


@pytest.fixture
def on_x11(studio, tmp_path):
    return Speaker(X11(studio), tmp_path)


@pytest.fixture
def on_wayland(tmp_path):
    with Laptop(sound=None) as laptop:
        yield Speaker(laptop, tmp_path)


@pytest.fixture(params=["on_x11", "on_wayland"])
def speaker(request):
    return request.getfixturevalue(request.param)


def test_every_key_of_a_clicker(speaker):
    steps = [
        ("Down", 2), ("Return", 3), ("space", 4), ("Up", 3), ("BackSpace", 2), ("KP_Enter", 3), ("Prior", 2),
        ("b", None), ("b", 2), ("period", None), ("Next", 2), ("b", None), ("Escape", 2),
        ("1 1 Return", 11), ("9 9 Return Left", 10), ("4 7 BackSpace Return", 4), ("7 Escape Return", 5),
        ("b 8 Return", 8), ("End", 12), ("Next Next Prior", 11), ("Home", 1),
    ]  # fmt: skip
    with speaker.viewing(make_deck(*[None] * 12), "--present"):
        speaker.see(1)
        for keys, page in steps:
            speaker.key(*keys.split())
            speaker.see(page)
        speaker.click(*BARE)
        speaker.click(*BARE)
        speaker.see(3)
        speaker.key("Escape")
        speaker.see_in_window(3)
        speaker.click(*ON_CLIP)
        speaker.key("b", "F5")
        speaker.see(3)


def test_a_clip_that_was_clicked_keeps_none_of_the_clickers_keys(speaker):
    with speaker.viewing(make_deck({}, None), "--present"):
        for key in "Down", "Return":
            speaker.see(1)
            speaker.see_clip()
            speaker.click(*ON_CLIP)
            speaker.key(key)
            speaker.see(2)
            speaker.key("Up")


@pytest.mark.parametrize("window", [FULL_SCREEN, FLOATING], ids=["full screen", "floating"])
def test_a_clips_window_leaves_the_talk_as_it_was(speaker, window):
    with speaker.viewing(make_deck(None, {"screen": window}, None), "--present", *ALLOW):
        speaker.see(1)
        speaker.key("Next")
        speaker.see_clip()
        speaker.key("b")
        speaker.see(None)
        speaker.key("b")
        speaker.see_clip_move()
        speaker.key("Next")
        speaker.see(3)
        eventually(lambda: len(speaker.titles()) == 1)  # Or the window that is closing would pass for the next.
        speaker.key("Prior")
        speaker.see_clip()
        speaker.key("Escape")
        eventually(lambda: len(speaker.titles()) == 1)
        speaker.see(2)
        speaker.key("Down")
        speaker.see(3)


@pytest.mark.parametrize(("answer", "windows"), [("alt+a", 2), ("Escape", 1)])
def test_consent_is_asked_once_before_the_first_clip(speaker, answer, windows):
    with speaker.viewing(make_deck({"screen": FLOATING, "must_honour": False}, None), "--present"):
        speaker.await_focus("Allow this document")
        speaker.key(answer)
        speaker.see(1)
        speaker.see_clip()
        assert len(speaker.titles()) == windows
        speaker.key("Next")
        speaker.see(2)
        speaker.await_focus("talk.pdf — pdfmedia")  # Until the clip's window has gone, Esc would be for that.
        speaker.key("Escape")
        speaker.see_in_window(2)
        speaker.key("F5")
        speaker.see(2)


def test_the_clicker_gets_past_the_question(speaker):
    with speaker.viewing(make_deck(None, None, {"screen": FULL_SCREEN}), "--present"):
        speaker.await_focus("Allow this document")
        speaker.key("Next")
        speaker.see(2)


def test_a_signal_ends_the_viewer_under_its_question(on_x11):
    with on_x11.viewing(make_deck({"screen": FULL_SCREEN}), "--present") as process:
        on_x11.await_focus("Allow this document")
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130


def test_a_held_escape_closes_only_the_clips_window(on_x11):
    with on_x11.viewing(make_deck({"screen": FLOATING}, None), "--present", *ALLOW):
        on_x11.see_clip()
        xdotool("keydown", "Escape", "sleep", 1.2, "keyup", "Escape")  # The X server repeats it after 0.66 s.
        on_x11.key("Down")
        on_x11.see(2)


def test_a_link_brings_no_question_before_the_audience(on_x11):
    pdf = make_deck(None)
    pdf.annotation("/Subtype/Link /A<</S/URI /URI(https://example.invalid/) /Next<</S/Named /N/NextPage>>>>")
    pdf.page(f"{' '.join(str(part / 255) for part in colour(2))} rg 0 0 640 360 re f", "/MediaBox[0 0 640 360]")
    with on_x11.viewing(pdf, "--present"):
        on_x11.see(1)
        on_x11.click(400, 400)
        on_x11.see(2)
        assert len(on_x11.titles()) == 1


def test_timed_pages_turn_up_to_one_that_waits(speaker):
    with speaker.viewing(make_deck(None, "/Dur 0.2", "/Dur 0", "/Dur 0.1", None, None), "--present"):
        speaker.see(1)
        speaker.key("Next")
        speaker.see(5)
        speaker.key("Prior", "Prior", "Prior", "Prior")
        speaker.see(1)


def test_the_pointer_hides_until_it_moves(on_wayland):
    def shows_pointer():
        return len(on_wayland.picture().getcolors(1 << 16)) > 1

    with on_wayland.viewing(make_deck(None), "--present"):
        on_wayland.see(1)
        for place in BARE, ON_CLIP:
            on_wayland.desk.point(*place)
            eventually(shows_pointer)
            eventually(lambda: not shows_pointer())


def test_the_desktop_knows_the_viewer_by_its_own_name(on_wayland):
    with on_wayland.viewing(make_deck(None)):
        eventually(lambda: box_of(on_wayland.picture(), colour(1)))
        assert [each.app_id for each in on_wayland.desk.windows()] == ["pdfmedia"]
