"""Embedded streams, related files, collections, and where files are used."""

import json
import sys
from datetime import UTC, datetime

from kit import CENTRE, run
from pdfmedia.files import FileUse
from portfolio import portfolio


def test_what_a_stream_says_of_itself(open_document, pdf_builder):
    mac = f"/Mac<</Subtype 1128354383 /ResFork {pdf_builder.stream(b'fork')}>>"
    stream = pdf_builder.stream(
        b"abc", f"/Subtype/text#2Fplain /Params<</Size 3 /ModDate(D:20200102030405+01'00') {mac}>>"
    )
    pdf_builder.annotation(
        f"/Subtype/FileAttachment /FS<</F(a.txt) /Desc(Notes) /V true /ID[(1)(2)] /EF<</F {stream}>>>>"
    )
    document = open_document(pdf_builder)
    (entry,) = document.files()
    spec, file = entry.spec, entry.spec.file
    assert (spec.name, spec.description, spec.volatile, spec.identifier) == (
        "a.txt",
        "Notes",
        True,
        (b"1", b"2"),
    )
    assert (file.content_type, file.size, file.modified) == (
        "text/plain",
        3,
        datetime(2020, 1, 2, 2, 4, 5, tzinfo=UTC),
    )
    assert (file.mac.file_type, document.open_file(file.mac.resource_fork).read_at(0, 9)) == ("CARO", b"fork")
    assert entry.uses == (FileUse("attachment", 1),)


def test_related_files_for_each_platform(open_document, pdf_builder, fake_player, tmp_path):
    """After the example in 7.11.4.2."""
    pdf, plates = pdf_builder, ["Sunset.eps", "Sunset.C", "Sunset.M", "Sunset.Y", "Sunset.K"]
    streams = [pdf.stream(name.encode()) for name in plates]
    related = "".join(f"({name}) {stream} " for name, stream in zip(plates, streams, strict=True))
    own, other = ("DOS", "Unix") if sys.platform == "win32" else ("Unix", "DOS")
    embedded = f"/{other} {pdf.stream(b'other')} /{own} {streams[0]}"
    names = f"/{other}(SUN.EPS) /{own}(Sunset.eps)"
    pdf.screen(pdf.rendition(f"<</Type/Filespec {names} /EF<<{embedded}>> /RF<</{own}[{related}]>>>>"))
    document = open_document(pdf)
    document.click(1, *CENTRE)
    (request,) = fake_player.requests
    assert request.source.read_at(0, 99) == b"Sunset.eps"
    assert {name: source.read_at(0, 99).decode() for name, source in request.related.items()} == {
        n: n for n in plates
    }
    assert {each.path.name for each in document.extract(tmp_path)} == {"SUN.EPS", *plates}


def test_every_use_is_listed(open_document, pdf_builder):
    pdf = pdf_builder
    shared, associated = pdf.embed(b"1", "shared.mp4"), pdf.embed(b"2", "data.xml")
    pdf.embed(b"3", "orphan.txt")
    pdf.screen(pdf.rendition(shared))
    pdf.annotation("/Subtype/Link /A<</S/GoToR /F(other.pdf)>>")
    pdf.catalog = f"/AF[{associated}] /Names<</EmbeddedFiles<</Names[(s) {shared}]>>>>"
    assert {each.spec.name: [use.kind for use in each.uses] for each in open_document(pdf).files()} == {
        "shared.mp4": ["name tree", "clip"],
        "other.pdf": ["action"],
        "data.xml": ["associated"],
        "orphan.txt": ["other"],
    }


def test_a_portfolio_is_typed_sorted_and_in_folders(open_document, pdf_builder):
    def spec(name, subject):
        item = f"/CI<</subject{subject} /sent(D:2021) /size(12)>>"
        return pdf_builder.add(f"<</Type/Filespec /F({name}) /EF<</F {pdf_builder.stream(b'x')}>> {item}>>")

    names = f"(<2>b) {spec('b', '(Beta)')} (a) {spec('a', '<</P(Re: ) /D(alpha)>>')}"
    pdf_builder.catalog = (
        f"/Names<</EmbeddedFiles<</Names[{names}]>>>> /Collection<</Sort<</S/subject>>"
        "/Schema<</subject<</Subtype/S>> /sent<</Subtype/D>> /size<</Subtype/N>>>>"
        "/Folders<</ID 0 /Name(root) /Child<</ID 1 /Name(mail) /Child<</ID 2 /Name(old)>>>>>>>>"
    )
    first, second = open_document(pdf_builder).files()
    item = first.spec.item
    assert (str(item["subject"]), item["sent"].value.year, item["size"].value) == ("Re: alpha", 2021, 12)
    assert (first.folder, second.folder) == ((), ("mail", "old"))


def test_the_command_lists_names_descriptions_folders_and_fields(tmp_path):
    path = portfolio().save(tmp_path / "a.pdf")
    assert run("extract", path, "--list").stdout.splitlines() == [
        "Talks/2021/opening.mp4 (9 bytes)",
        "    Description: <b>Day</b> one\ufffd",
        "    Room: Hall B",
        "    Given: 2021-03-04 00:00:00+00:00",
        "notes.txt",
        "    Related: notes.idx",
        "extra.pdf (not embedded)",
    ]
    first = json.loads(run("extract", path, "--list", "--json").stdout)["files"][0]
    assert first["folder"] == ["Talks", "2021"]
    assert first["fields"] == {"Room": "Hall B", "Given": "2021-03-04T00:00:00+00:00"}
    assert list(tmp_path.iterdir()) == [path]
