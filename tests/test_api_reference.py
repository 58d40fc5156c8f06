"""docs/api.md is what the docstrings give, and every public name has one."""

import runpy

import pytest

import pdfmedia
from kit import ROOT


@pytest.fixture(scope="module")
def reference():
    return runpy.run_path(str(ROOT / "docs" / "api.py"))["Reference"]()


def test_every_public_name_has_a_docstring(reference):
    assert reference.undocumented == []


def test_the_page_is_current(reference):
    is_current = reference.text == (ROOT / "docs" / "api.md").read_text("utf-8")
    assert is_current, "Run: python docs/api.py"


def test_every_export_is_on_the_page(reference):
    assert [name for name in pdfmedia.__all__ if f"# pdfmedia.{name}\n" not in reference.text] == []
