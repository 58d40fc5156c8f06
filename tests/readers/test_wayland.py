"""Each toolkit on a scaled laptop, with the talk on a projector at its right."""

import ast
import subprocess
import sys

import pytest

from kit import ROOT, eventually
from laptop import Laptop, Output
from pdfmedia.testing import card_video, read_card

PROGRAM = ROOT / "tests" / "readers" / "programs" / "blank_host.py"
ENVIRONMENTS = {"gtk3": "pympress", "gtk4": "gtk4", "pyqt6": "qpageview"}
TOOLKITS = ["pyside6", *(pytest.param(name, marks=pytest.mark.readers) for name in ENVIRONMENTS)]
FULL_SCREEN, FLOATING, ON_THE_LARGEST = "/W 1", "/W 0 /F<</D[480 270]>>", "/W 1 /M 4"


@pytest.fixture(params=TOOLKITS)
def command(request):
    name = ENVIRONMENTS.get(request.param)
    return request.getfixturevalue("installed")[name] if name else sys.executable, PROGRAM, request.param


@pytest.mark.parametrize("scale", [1.5, 2])
def test_a_clips_window_opens_on_the_right_monitor(command, scale, pdf_builder, tmp_path):
    def evaluate(expression):
        print(expression, file=host.stdin, flush=True)
        return ast.literal_eval(host.stdout.readline())

    cases = (FULL_SCREEN, 2, 1280), (FLOATING, 2, 480), (ON_THE_LARGEST, 1, 1920)
    for screen, *_ in cases:
        pdf_builder.screen(pdf_builder.rendition(card_video(sound=False), play="/RC 0 /F 0", screen=screen))
    with Laptop(Output(1920, 1080, scale), Output(), sound=None) as laptop:
        laptop.focus(2)
        with laptop.launched(*command, pdf_builder.save(tmp_path / "a.pdf"), stdin=subprocess.PIPE) as host:
            eventually(lambda: evaluate("bool(place := host.document_window()) and place.x") >= 1920, 20)
            rects = evaluate("sorted(tuple(each.rect) for each in host.monitors())")
            assert rects == [(0, 0, 1920, 1080), (1920, 0, 1280, 720)]
            for index, (_, output, width) in enumerate(cases):
                evaluate(f"bool(document.play(document.media()[{index}]))")
                eventually(lambda output=output, width=width: abs(card_width(laptop, output) - width) <= 8, 20)
                evaluate("document.sessions[0].stop()")
                eventually(lambda: len(laptop.windows()) == 1)


def card_width(laptop, output):
    return sight.box.width if (sight := read_card(laptop.screenshot(output))) else 0
