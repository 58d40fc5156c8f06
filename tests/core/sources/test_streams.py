"""Embedded bytes, however they are stored."""

import base64
import io
import os
import random
import tracemalloc
import zlib
from concurrent.futures import ThreadPoolExecutor

import pikepdf
import pytest

import pdfmedia
from kit import encrypted
from pdfmedia.errors import LimitError, SourceError
from pdfmedia.testing import PdfBuilder
from pdfmedia_core import limits
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_core.sources.flate import Checkpoints, FlateSource

DATA = random.Random(1).randbytes(6_000_001)
OLD = {"aes": False, "metadata": False}


def holding(data=DATA, entries="", **options):
    pdf = PdfBuilder()
    stream = pdf.stream(data, f"/Type/EmbeddedFile {entries}", **options)
    pdf.annotation(f"/Subtype/FileAttachment /FS<</F(a) /EF<</F {stream}>>>>")
    return pdf


def source_of(document):
    return document.open_file(document.files()[0].spec)


def assert_reads(pdf, data=DATA, *, in_place=True):
    numbers = random.Random(2)
    with pdfmedia.open(pdf) as document:
        source = source_of(document)
        assert (type(source).__name__ != "BytesSource") == in_place
        for at in (0, len(data) - 5, len(data) + 5, *(numbers.randrange(len(data)) for _ in range(20))):
            assert source.read_at(at, 70_001) == data[at : at + 70_001]
        assert source.size() == len(data)


@pytest.mark.parametrize("flate", [False, True])
@pytest.mark.parametrize(
    "options", [None, {"R": 2, **OLD}, {"R": 3, **OLD}, {"R": 4, **OLD}, {"R": 4}, {"R": 6}]
)
def test_random_access_in_place(flate, options):
    pdf = holding(flate=flate)
    assert_reads(encrypted(pdf, **options) if options else pdf.to_bytes())


def test_junk_before_the_header():
    assert_reads(b"junk\n" * 20 + holding().to_bytes())


def test_a_wrong_length_is_not_believed():
    stored = holding(b"0123456789").to_bytes().replace(b"/Length 10", b"/Length  4")
    with pdfmedia.open(stored) as document:
        assert source_of(document).read_at(0, 99).rstrip() == b"0123456789"


def test_other_filters_go_through_pikepdf():
    stored = base64.a85encode(zlib.compress(DATA[:999]).hex().encode() + b">") + b"~>"
    assert_reads(holding(stored, "/Filter[/ASCII85Decode /ASCIIHexDecode /FlateDecode]").to_bytes(), DATA[:999])


def test_every_kind_of_input(tmp_path):
    path = holding().save(tmp_path / "a.pdf")
    with path.open("rb") as file, pikepdf.open(path) as own:
        for given in (path, str(path), path.read_bytes(), file, io.BytesIO(path.read_bytes()), own):
            assert_reads(given)
        assert (file.closed, len(own.pages)) == (False, 1)


def test_inflating_takes_bounded_memory_and_has_a_limit(monkeypatch):
    pdf = holding(bytes(200 << 20), flate=True).to_bytes()
    with pdfmedia.open(pdf) as document:
        tracemalloc.start()
        size, peak = source_of(document).size(), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (size, peak < 40 << 20) == (200 << 20, True)
        monkeypatch.setattr(limits, "INFLATED_BYTES", 1 << 20)
        with pytest.raises(LimitError, match="inflates past the limit"):
            source_of(document).size()


def test_damaged_flate_data():
    with pdfmedia.open(holding(b"x\x9c\xff\xff", "/Filter/FlateDecode").to_bytes()) as document:
        source = source_of(document)
        with pytest.raises(SourceError, match="damaged"):
            source.read_at(0, 1)


def test_a_stream_opened_again_is_not_inflated_again():
    class Counted(io.BytesIO):
        count = 0

        def read(self, size=-1):
            self.count += size
            return super().read(size)

    data = DATA * 5
    file = Counted(holding(data, flate=True).to_bytes())
    with pdfmedia.open(file) as document:
        streams, reference = document._reader.opened.streams, document.files()[0].spec.file.reference
        costs = []
        for _ in range(2):
            file.count = 0
            source = streams.open(reference)
            assert (source.size(), source.read_at(len(data) - 999, 999)) == (len(data), data[-999:])
            source.close()
            costs.append(file.count)
    assert costs[0] >= len(data) > 5 * costs[1]


def test_sources_that_share_checkpoints_read_the_same_while_those_thin_out(monkeypatch):
    monkeypatch.setattr("pdfmedia_core.sources.flate.MOST_CHECKPOINTS", 4)
    monkeypatch.setattr(FlateSource, "block_size", 1024)
    stored, shared = zlib.compress(DATA[:999_999]), Checkpoints()

    def reads_right(seed):
        numbers, source = random.Random(seed), FlateSource(BytesSource(stored), len(stored), shared=shared)
        places = (numbers.randrange(reach) for reach in range(9_000, 990_000, 9_000))
        return all(source.read_at(at, 3000) == DATA[at : at + 3000] for at in places)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(reads_right, range(4))) == [True] * 4
    assert 1 < len(shared) <= 4


def test_a_rewrite_is_noticed_though_its_time_stamp_comes_before_its_bytes(tmp_path):
    path = holding().save(tmp_path / "a.pdf")
    with pdfmedia.open(path) as document:
        source = source_of(document)
        os.utime(path, (1, 1))
        assert source.read_at(0, 9) == DATA[:9]
        with path.open("r+b") as file:
            file.write(bytes(2000))
        os.utime(path, (1, 1))
        with pytest.raises(SourceError, match="rewritten"):
            source.read_at(0, 9)
