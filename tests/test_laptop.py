"""On Wayland and PipeWire: the smallest example reader, the monitors, and keeping the screen awake."""

import json
import os
import sys

import pytest

from kit import ROOT, eventually, playing, run
from laptop import Laptop, Loudspeaker, Output
from pdfmedia import Monitor, Plugins, Rect
from pdfmedia.testing import PdfBuilder, card_sound, card_video
from pdfmedia_plugins.monitors import wayland
from talk import BORDER, POSTER, Area, make_talk

READER = sys.executable, ROOT / "examples" / "qt_reader.py"


def test_a_click_plays_and_the_clip_outlives_the_projector(tmp_path):
    with Laptop(Output(1920, 1080, scale=1.5), Output(), pluggable=True) as laptop:
        assert laptop.outputs() == {1: Rect(0, 0, 1280, 720), 2: Rect(1280, 0, 1280, 720)}
        laptop.focus(2)
        with laptop.launched(*READER, make_talk().save(tmp_path / "a.pdf")):
            projector, mark = Area(laptop, (1280, 0, 2560, 720)), laptop.mark()
            projector.click(POSTER)
            projector.see_clip(BORDER, lambda _, sight: sight.second == 1)
            assert laptop.tones(mark)
            laptop.unplug(2)
            assert [window.output for window in laptop.windows()] == [1]
            Area(laptop).see_clip(BORDER)
            laptop.plug(2)
            assert list(laptop.outputs()) == [1, 2]


def test_sound_is_heard_from_a_server_that_has_been_restarted():
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(card_sound(1), "audio/wav"))
    with Loudspeaker() as speaker:
        speaker.stop_sound()
        speaker.start_sound()
        speaker.switch_sink("hdmi")
        mark = speaker.mark()
        with playing("builtin", pdf, headless=False) as (_, session):
            assert session.wait(30)
        assert [(tone.second, round(tone.amplitude, 1)) for tone in speaker.tones(mark)] == [(0, 0.5)]


@pytest.mark.parametrize("scale", [1, 1.5, 2])
def test_the_monitors_are_known_with_no_toolkit(scale):
    with Laptop(Output(1920, 1080, scale), Output(), sound=None) as laptop:
        assert Plugins().monitors() == (Monitor(0, 0, 1920, 1080, primary=True), Monitor(1920, 0, 1280, 720))
        laptop.sway("output HEADLESS-2 transform 90")
        assert Plugins().monitors()[1] == Monitor(1920, 0, 720, 1280)


def test_inspect_weighs_the_screen(pdf_builder, tmp_path):
    for size in "1920 1080", "2560 1440":
        pdf_builder.screen(
            pdf_builder.rendition(card_sound(1), "audio/wav", entries=f"/MH<</C<</Z<</V[{size}]>>>>>>")
        )
    with Laptop(Output(1920, 1080, 1.5), sound=None):
        report = json.loads(
            run("inspect", "--json", pdf_builder.save(tmp_path / "a.pdf"), env=os.environ).stdout
        )
    assert [each["viable"] for each in report["media"]] == [True, False]


def goes_idle():
    """Whether the compositor would tell a screen locker that the user has been away for a moment."""
    with wayland.connect() as compositor:
        (idle,), (seat,) = compositor.bind("org_kde_kwin_idle"), compositor.bind("wl_seat")
        timer = compositor.create(idle, 0, after=(seat, 1))
        return any(event.sender == timer for _ in range(500) for event in compositor.round_trip())


def test_a_video_keeps_sway_from_going_idle(tmp_path):
    with Laptop(sound=None) as laptop:
        with laptop.launched(*READER, make_talk().save(tmp_path / "a.pdf")):
            Area(laptop).find(POSTER)
            eventually(goes_idle)
            Area(laptop).click(POSTER)
            eventually(lambda: not any(goes_idle() for _ in range(5)))
        eventually(goes_idle)


def test_a_screen_saver_on_the_bus_is_held_off_until_the_video_ends(tmp_path):
    from jeepney import MessageType, new_method_return
    from jeepney.bus_messages import message_bus
    from jeepney.io.blocking import open_dbus_connection

    def answer(*reply):
        while (call := bus.receive(timeout=40)).header.message_type is not MessageType.method_call:
            pass
        bus.send(new_method_return(call, *reply))
        return call.header.fields[3], call.body

    with Laptop(sound=None) as laptop, open_dbus_connection() as bus:
        bus.send_and_get_reply(message_bus.RequestName("org.freedesktop.ScreenSaver"))
        pdf = PdfBuilder()
        pdf.screen(pdf.rendition(card_video(1)), autostart=True)
        with laptop.launched(*READER, pdf.save(tmp_path / "a.pdf")):
            assert answer("u", (7,))[0] == "Inhibit"
            assert answer() == ("UnInhibit", (7,))
