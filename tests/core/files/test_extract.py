import hashlib
import json
import zlib

import pikepdf
import pytest

import pdfmedia
from kit import encrypted, run, words
from pdfmedia.testing import PdfBuilder, card_video


def attachments(*files):
    pdf = PdfBuilder()
    for name, data in files:
        pdf.annotation(f"/Subtype/FileAttachment /FS {pdf.embed(data, name, flate=True)}")
    return pdf


def extract(pdf, folder, **options):
    with pdfmedia.open(pdf.to_bytes()) as document:
        return document.extract(folder, **options)


def test_names_are_safe_and_distinct(tmp_path):
    names = [
        "../../up",
        "/etc/abs",
        "c:\\x\\dos",
        "..",
        "",
        "a",
        "A",
        "a",
        "CON.txt",
        "-rf",
        "x\x1b[2J\n",
        "é" * 400,
    ]
    results = extract(
        attachments(*((name, bytes([n])) for n, name in enumerate(names))), tmp_path / "a" / "out"
    )
    written = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert {path.parent for path in written} == {tmp_path / "a" / "out"}
    assert len({path.name.lower() for path in written if path.name.isprintable()}) == len(names)
    assert sorted(each.path.read_bytes() for each in results) == [bytes([n]) for n in range(len(names))]


def test_nothing_is_overwritten_or_followed(tmp_path):
    (tmp_path / "a.txt").write_text("mine")
    (tmp_path / "a-2.txt").symlink_to(tmp_path / "elsewhere")
    (result,) = extract(attachments(("a.txt", b"theirs")), tmp_path)
    assert (result.path.name, (tmp_path / "a.txt").read_text()) == ("a-3.txt", "mine")
    assert not (tmp_path / "elsewhere").exists()


def test_a_nameless_clip_gets_its_extension(tmp_path):
    (result,) = extract(attachments(("<embedded file>", card_video())), tmp_path)
    assert (result.path.suffix, result.path.read_bytes()) == (".mp4", card_video())


def test_a_damaged_file_leaves_nothing_and_spoils_no_other(tmp_path):
    pdf = attachments(("good", b"good"))
    cut = pdf.stream(zlib.compress(card_video())[:-999], "/Filter/FlateDecode")
    pdf.add(f"<</Type/Filespec /F(bad) /EF<</F {cut}>>>>")
    done = run("extract", pdf.save(tmp_path / "a.pdf"), "-o", tmp_path / "out", "--json")
    assert (done.returncode, [path.name for path in (tmp_path / "out").iterdir()]) == (1, ["good"])
    assert "cut short" in json.loads(done.stdout)["files"][1]["error"]


def test_an_interruption_leaves_nothing(tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        extract(attachments(("a", bytes(3 << 20))), tmp_path, progress=interrupt)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("summed", "warns"), [(b"abc", False), (b"other", True)])
def test_the_checksum(tmp_path, pdf_builder, summed, warns):
    stream = pdf_builder.stream(b"abc", f"/Params<</CheckSum<{hashlib.md5(summed).hexdigest()}>>>")
    pdf_builder.add(f"<</Type/Filespec /F(a) /EF<</F {stream}>>>>")
    assert ("MD5" in words(extract(pdf_builder, tmp_path)[0].warnings)) == warns


def test_an_external_file_is_not_copied(tmp_path, pdf_builder):
    (tmp_path / "private.mp4").write_bytes(b"media")
    pdf_builder.screen(pdf_builder.rendition("<</Type/Filespec /F(private.mp4)>>"))
    assert run("extract", pdf_builder.save(tmp_path / "a.pdf"), "-o", tmp_path / "out").returncode == 0
    assert list((tmp_path / "out").iterdir()) == []


def test_the_permission_holds_unless_the_owner_asks(tmp_path):
    path = tmp_path / "a.pdf"
    path.write_bytes(encrypted(attachments(("a", b"abc")), allow=pikepdf.Permissions(extract=False)))
    refused = run("extract", path, "-o", tmp_path / "out")
    assert (refused.returncode, "owner password" in refused.stderr, (tmp_path / "out").exists()) == (
        1,
        True,
        False,
    )
    run("extract", path, "-o", tmp_path / "out", "--password", "owner", check=True)
    assert (tmp_path / "out" / "a").read_bytes() == b"abc"
