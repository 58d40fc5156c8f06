import hashlib
import json
import zlib

import pikepdf
import pytest

import pdfmedia
from kit import encrypted, needs_unix_files, run, words
from pdfmedia.testing import PdfBuilder, card_video
from pdfmedia_core import limits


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


@needs_unix_files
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


def open_ended(data):
    packer = zlib.compressobj()
    return packer.compress(data) + packer.flush(zlib.Z_SYNC_FLUSH)


TEXT = b"".join(b"%d " % number for number in range(99_999))


@pytest.mark.parametrize(
    ("stored", "entries", "error"),
    [
        (zlib.compress(TEXT)[:-4], "", None),
        (zlib.compress(TEXT)[:-1], "", None),
        (open_ended(TEXT), f"/Params<</Size {len(TEXT)}>>", None),
        (open_ended(TEXT[:999]), f"/Params<</Size {len(TEXT)}>>", "cut short"),
        (zlib.compress(TEXT)[:-9], "", "cut short"),
        (zlib.compress(TEXT)[:-4] + b"nope", "", "damaged"),
    ],
    ids=["no checksum", "part of it", "no last block", "shorter than stated", "cut", "wrong checksum"],
)
def test_flate_with_an_open_end(tmp_path, pdf_builder, stored, entries, error):
    pdf_builder.add(f"<</F(a.txt) /EF<</F {pdf_builder.stream(stored, '/Filter/FlateDecode' + entries)}>>>>")
    (result,) = extract(pdf_builder, tmp_path)
    if error:
        assert error in result.error and list(tmp_path.iterdir()) == []
    else:
        assert (result.path.read_bytes(), len(result.warnings)) == (TEXT, 1)
        assert "lacks the checksum or last block" in words(result.warnings)


def test_no_related_file_is_lost_where_specifications_merge_or_share_streams(tmp_path, pdf_builder):
    main, plate, other = (pdf_builder.stream(data) for data in (b"main", b"plate", b"other"))
    for name, related in [
        ("a.eps", ""),
        ("a.eps", f"(a.eps) {main} (a.C) {plate} (a.M) {plate}"),
        ("a.eps", f"(a.K) {other}"),
        ("b.eps", f"(b.C) {plate}"),
    ]:
        pdf_builder.annotation(
            f"/Subtype/FileAttachment /FS<</F({name}) /EF<</F {main}>> /RF<</F[{related}]>>>>"
        )
    written = sorted((each.path.name, each.path.read_text()) for each in extract(pdf_builder, tmp_path))
    plates = dict.fromkeys(("a.C", "a.M", "b.C"), "plate")
    assert written == sorted(({"a.eps": "main", "b.eps": "main", "a.K": "other"} | plates).items())


def test_the_copies_of_one_stream_have_a_limit(tmp_path, pdf_builder, monkeypatch):
    monkeypatch.setattr(limits, "NAMES_OF_A_STREAM", 2)
    stream = pdf_builder.stream(b"x")
    pdf_builder.add(f"<</F(a) /EF<</F {stream}>> /RF<</F[(b) {stream} (c) {stream}]>>>>")
    assert ["limit of 2" in (each.error or "") for each in extract(pdf_builder, tmp_path)] == [
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(("stated", "differs"), [("<6162><6328>", False), ("(ab)(other)", True)])
def test_the_identifier_is_compared_wherever_a_file_is_opened(tmp_path, pdf_builder, caplog, stated, differs):
    target = PdfBuilder().to_bytes().replace(b"trailer\n<<", b"trailer\n<</ID[(ab) (c\\()]")
    (tmp_path / "other.pdf").write_bytes(target)
    for embedded in ("", f"/EF<</F {pdf_builder.stream(target, flate=True)}>>"):
        pdf_builder.add(f"<</Type/Filespec /F(other.pdf) /ID[{stated}] {embedded}>>")
    with pdfmedia.open(pdf_builder.save(tmp_path / "a.pdf")) as document:
        outside, inside = sorted((each.spec for each in document.files()), key=lambda spec: bool(spec.file))
        for spec in (outside, inside):
            document.open_file(spec).close()
        told = words(document.locate(outside).warnings + document.extract(tmp_path)[0].warnings) + caplog.text
    assert told.count("identifier differs") == 4 * differs
