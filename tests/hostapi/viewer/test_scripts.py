"""What the viewer says of a script that is not run."""

import contextlib

import pytest

from pdfmedia import Policy
from scripted import buttons

pytest.importorskip("PySide6")
from PySide6.QtWidgets import QApplication

from pdfmedia._viewer.origin import Origin
from pdfmedia._viewer.window import Viewer


@pytest.mark.parametrize(("scripts", "words"), [(True, "It needs Doc.print."), (False, "--no-scripts")])
def test_it_gives_the_true_reason(studio, scripts, words):
    QApplication.instance() or QApplication(["test"])
    with contextlib.closing(Viewer(Policy(scripts=scripts, isolation="none"))) as viewer:
        heard, settled = [], []
        viewer.reading.said.connect(heard.append)
        viewer.show()
        viewer.open(Origin(buttons("this.print()").to_bytes()))
        for action in viewer.reading.document.click(1, 5, 295):
            viewer.reading.requested.emit(action)
        assert viewer.host.run_until(lambda: heard, 20)
        viewer.host.dispatch(lambda: settled.append(True))
        assert viewer.host.run_until(lambda: settled, 20)
    (message,) = heard
    assert words in message
