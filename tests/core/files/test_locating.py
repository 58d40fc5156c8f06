"""Finding external files by the names that documents really give."""

import os
import sys
import unicodedata
from types import SimpleNamespace

import pytest

from kit import clip_pdf, needs_unix_files, words
from pdfmedia import Policy
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import FakePlayer, ManualClock, RecordingHost
from pdfmedia_core.sources.base import BytesSource

minds_case = pytest.mark.skipif(sys.platform in ("win32", "darwin"), reason="Its file names ignore case.")
takes_bytes = pytest.mark.skipif(sys.platform == "win32", reason="There a name in its code page is right.")


def external(entries):
    return clip_pdf(f"<</Type/Filespec {entries}>>")


@pytest.fixture
def decide_on(open_document, tmp_path):
    (tmp_path / "talk" / "films").mkdir(parents=True)
    (tmp_path / "talk" / "films" / "Café 1.mp4").write_bytes(b"media")

    def decide(name, more="", **policy):
        path = external(f"/F<{name.hex()}> {more}").save(tmp_path / "talk" / "a.pdf")
        document = open_document(path, policy=Policy(**policy))
        return document.decide(document.media()[0])

    return decide


@pytest.mark.parametrize("name", ["films/Café 1.mp4", "../talk/films/Café 1.mp4"])
def test_a_name_that_is_right_has_no_warning(decide_on, name):
    decision = decide_on(name.encode(), strict=True)
    assert (decision.viable, decision.warnings) == (True, ())


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("films/Café 1.mp4".encode("cp1252"), marks=takes_bytes),
        "films/Café 1.mp4".encode("mac_roman"),
        "films\\Café 1.mp4".encode(),
        pytest.param("FILMS/CAFÉ 1.MP4".encode(), marks=minds_case),
        unicodedata.normalize("NFD", "films/Café 1.mp4").encode(),
        b"films/Caf%C3%A9%201.mp4",
        "c:\\Users\\author\\films\\Café 1.mp4".encode(),
        b"file:///home/author/films/Caf%C3%A9%201.mp4",
        "/Users/author/talk/films/Café 1.mp4".encode(),
    ],
)
def test_a_name_that_is_nearly_right_is_found_with_a_warning(decide_on, name):
    assert "Café 1.mp4' is used" in words(decide_on(name).warnings)
    assert not decide_on(name, strict=True).viable


@minds_case
def test_an_ambiguous_name_is_refused(decide_on, tmp_path):
    (tmp_path / "talk" / "films" / "café 1.mp4").write_bytes(b"other")
    assert "could mean" in words(decide_on("films/CAFÉ 1.mp4".encode()).reasons)


def test_the_keys_are_tried_in_order(decide_on):
    unicode_name = (b"\xfe\xff" + "films/Café 1.mp4".encode("utf-16-be")).hex()
    assert decide_on(b"wrong", f"/UF<{unicode_name}>", strict=True).viable
    assert decide_on(b"", f"/DOS(WRONG) /Unix<{'films/Café 1.mp4'.encode().hex()}>", strict=True).viable


@pytest.mark.parametrize(
    ("name", "kind"), [(b"pipe", "a pipe"), (b"films", "a folder"), (b"/dev/zero", "a device")]
)
@needs_unix_files
def test_only_regular_files_are_media(decide_on, tmp_path, name, kind):
    os.mkfifo(tmp_path / "talk" / "pipe")
    assert kind in words(decide_on(name).reasons)


@needs_unix_files
def test_confinement_sees_through_links(decide_on, tmp_path):
    (tmp_path / "secret.mp4").write_bytes(b"media")
    (tmp_path / "talk" / "link.mp4").symlink_to(tmp_path / "secret.mp4")
    for name in (b"../secret.mp4", b"link.mp4"):
        assert decide_on(name).viable
        assert "outside the folder" in words(decide_on(name, confine_to=tmp_path / "talk").reasons)


@pytest.mark.parametrize(
    ("name", "more"), [(b"https://media.example/a.mp4", "/FS/URL"), (rb"\\server\share\a.mp4", "")]
)
def test_the_network_needs_consent(decide_on, name, more):
    assert not decide_on(name, more).viable
    assert decide_on(name, more).reasons[0].clause.startswith("7.11")


def test_a_document_from_bytes_has_no_folder(open_document):
    document = open_document(external("/F(a.mp4)"))
    assert "location is unknown" in words(document.decide(document.media()[0]).reasons)


def test_another_file_system_goes_to_the_hook():
    player = FakePlayer()
    vault = SimpleNamespace(pdfmedia_open_file=hookimpl(lambda spec: BytesSource(spec.file_system.encode())))
    with RecordingHost(player, vault, clock=ManualClock()).open(external("/FS/Vault /F(a)")) as document:
        document.play(document.media()[0])
        assert player.requests[0].source.read_at(0, 9) == b"Vault"
