"""What can be said of the adapters and the examples with none of their toolkits."""

import subprocess
import sys

import pytest

from kit import ROOT


def test_without_pygobject_the_error_says_what_to_install():
    code = "import sys; sys.modules['gi'] = None; import pdfmedia.gtk"
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr.splitlines()[-1]
    assert said.startswith("ModuleNotFoundError: pdfmedia.gtk needs") and "apt install python3-gi-cairo" in said


@pytest.mark.parametrize(("name", "most"), [("qpdfview", 30), ("qpageview", 30), ("pympress", 50)])
def test_the_example_is_short(name, most):
    assert (ROOT / "examples" / "readers" / f"{name}_reader.py").read_text().count("\n") <= most
