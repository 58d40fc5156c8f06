"""The smallest example reader, on Wayland and PipeWire."""

import sys

from kit import ROOT, playing
from laptop import Laptop, Loudspeaker, Output
from pdfmedia import Rect
from pdfmedia.testing import PdfBuilder, card_sound
from talk import BORDER, POSTER, Area, make_talk


def test_a_click_plays_and_the_clip_outlives_the_projector(tmp_path):
    with Laptop(Output(1920, 1080, scale=1.5), Output(), pluggable=True) as laptop:
        assert laptop.outputs() == {1: Rect(0, 0, 1280, 720), 2: Rect(1280, 0, 1280, 720)}
        laptop.focus(2)
        with laptop.launched(
            sys.executable, ROOT / "examples/qt_reader.py", make_talk().save(tmp_path / "a.pdf")
        ):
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
