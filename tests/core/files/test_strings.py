"""File specification strings: the examples of 7.11.2, Table 43, and round trips."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdfmedia.files import SpecPath

REPORT = SpecPath.parse(b"/HardDisk/PDFDocuments/AnnualReport/Summary.pdf")
names = st.text("abcXYZ09 _é日", min_size=2, max_size=5).map(str.encode)


def test_escapes():
    assert SpecPath.parse(rb"in\/out").components == (b"in/out",)
    assert SpecPath.parse(b"\x89\x5c\x5c/a").components == (b"\x89\x5c", b"a")


@pytest.mark.parametrize(
    ("relative", "absolute"),
    [
        (b"ArtFiles/Figure1.pdf", b"/HardDisk/PDFDocuments/AnnualReport/ArtFiles/Figure1.pdf"),
        (b"../../ArtFiles/Figure1.pdf", b"/HardDisk/ArtFiles/Figure1.pdf"),
        (b"/Other/a/../b", b"/Other/b"),
    ],
)
def test_resolving(relative, absolute):
    assert bytes(SpecPath.parse(relative).resolve(REPORT)) == absolute


def test_against_a_url_all_of_the_string_is_path():
    url = SpecPath.parse(b"../a b:c?d#\xe9").to_url("https://docs.example/x/y/z.pdf")
    assert url == "https://docs.example/x/a%20b%3Ac%3Fd%23%E9"


@pytest.mark.parametrize(
    ("style", "path", "written"),
    [
        ("dos", r"\pdfdocs\spec.pdf", b"//pdfdocs/spec.pdf"),
        ("dos", r"r:\pdfdocs\spec.pdf", b"/r/pdfdocs/spec.pdf"),
        ("dos", r"pclib/eng:\pdfdocs\spec.pdf", b"/pclib/eng/pdfdocs/spec.pdf"),
        ("unc", r"\\pclib\eng\pdfdocs\spec.pdf", b"/pclib/eng/pdfdocs/spec.pdf"),
        ("mac", "Mac HD:PDFDocs:spec.pdf", b"/Mac HD/PDFDocs/spec.pdf"),
        ("unix", "/user/fred/pdfdocs/spec.pdf", b"/user/fred/pdfdocs/spec.pdf"),
        ("unix", "pdfdocs/spec.pdf", b"pdfdocs/spec.pdf"),
    ],
)
def test_table_43(style, path, written):
    assert (SpecPath.parse(written).to_path(style), bytes(SpecPath.from_path(path, style))) == (path, written)


@given(st.lists(st.binary(min_size=1, max_size=5), min_size=1, max_size=5), st.booleans())
def test_strings_round_trip(components, absolute):
    spec = SpecPath(tuple(components), absolute)
    assert SpecPath.parse(bytes(spec)) == spec


@given(
    st.lists(names, min_size=1, max_size=5), st.integers(-1, 2), st.sampled_from(["unix", "dos", "unc", "mac"])
)
def test_paths_round_trip(components, ups, style):
    """With `ups` of -1 the path is absolute."""
    spec = SpecPath((b"..",) * ups + (b"server", *components), ups < 0)
    assert SpecPath.from_path(spec.to_path(style), style) == spec
