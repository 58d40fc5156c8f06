"""The filters that are undone a piece at a time give what qpdf gives for the whole."""

import base64
import random
import zlib

import pikepdf
import pytest

import pdfmedia
from pdfmedia.errors import LimitError, SourceError
from pdfmedia.testing import PdfBuilder
from pdfmedia_core import limits
from pdfmedia_core.sources import filters

NUMBERS = random.Random(1)
DATA = b"".join(NUMBERS.randbytes(NUMBERS.randrange(200)) + bytes(NUMBERS.randrange(40)) for _ in range(400))


def lzw(data, *, early=1, clear_after=3830):
    bits, table, word, count = [], {}, b"", 0

    def put(code):
        nonlocal count
        bits.append(f"{code:0{min((257 + count + early).bit_length(), 12)}b}")
        count = 0 if code == 256 else count + 1

    put(256)
    for byte in (bytes([each]) for each in data):
        if word and word + byte not in table:
            put(table.get(word, word[0]))
            table[word + byte], word = 258 + len(table), b""
            if count >= clear_after:
                put(256)
                table = {}
        word += byte
    put(table.get(word, word[0]))
    put(257)
    text = "".join(bits) + "0" * 7
    return int(text[: len(text) // 8 * 8], 2).to_bytes(len(text) // 8)


def png_rows(width):
    rows = range(0, len(DATA) - width, width)
    return b"".join(bytes([at % 5]) + DATA[at : at + width] for at in rows)


def run_lengths():
    runs = (bytes([n]) + NUMBERS.randbytes(n + 1 if n < 128 else 1) for n in NUMBERS.randbytes(900) if n != 128)
    return b"".join(runs) + b"\x80"


def opened(stored, entries):
    pdf = PdfBuilder()
    pdf.annotation(f"/Subtype/FileAttachment /FS<</F(a) /EF<</F {pdf.stream(stored, entries)}>>>>")
    return pdf.to_bytes()


def source_of(document):
    return document.open_file(document.files()[0].spec)


CASES = {
    "hex": (DATA.hex(" ", 7).encode() + b"7>00", "/Filter/ASCIIHexDecode"),
    "hex with no end": (DATA.hex().encode(), "/Filter/AHx"),
    "85": (base64.a85encode(DATA + b"x", wrapcol=71) + b"~>rest", "/Filter/ASCII85Decode"),
    "runs": (run_lengths(), "/Filter/RunLengthDecode"),
    "lzw": (lzw(DATA), "/Filter/LZWDecode"),
    "lzw, late": (lzw(DATA, early=0), "/Filter/LZWDecode /DecodeParms<</EarlyChange 0>>"),
    "lzw, with more after its end": (lzw(DATA) + bytes(9000), "/Filter/LZWDecode"),
    **{f"lzw, cleared after {n}": (lzw(DATA, clear_after=n), "/Filter/LZWDecode") for n in (1, 253, 254, 255)},
    "lzw, predicted": (lzw(png_rows(77)), "/Filter/LZWDecode /DecodeParms<</Predictor 15 /Columns 77>>"),
    "png": (zlib.compress(png_rows(99)), "/Filter/Fl /DecodeParms<</Predictor 15 /Columns 33 /Colors 3>>"),
    "png, wide": (zlib.compress(png_rows(3001)), "/Filter/Fl /DecodeParms<</Predictor 12 /Columns 3001>>"),
    "tiff": (zlib.compress(DATA[:40_000]), "/Filter/Fl /DecodeParms<</Predictor 2 /Columns 50 /Colors 2>>"),
}


@pytest.mark.parametrize("case", CASES)
def test_the_pieces_make_the_whole(monkeypatch, tmp_path, case):
    monkeypatch.setattr(filters, "_PIECE", 1001)
    (path := tmp_path / "a.pdf").write_bytes(opened(*CASES[case]))
    with pdfmedia.open(path) as document, pikepdf.open(path) as own:
        whole = own.pages[0].Annots[0].FS.EF.F.read_bytes(pikepdf.StreamDecodeLevel.specialized)
        source = source_of(document)
        assert len(whole) > 20_000
        assert source.read_at(9000, 50) == whole[9000:9050]
        assert source.read_at(0, source.size()) == whole


def test_only_what_is_read_is_decoded_and_damage_never_passes_for_the_end():
    with pdfmedia.open(opened(b"41" * 400_000 + b"no digits", "/Filter/ASCIIHexDecode")) as document:
        source = source_of(document)
        assert source.read_at(0, 2) == b"AA"
        for _ in range(2):
            with pytest.raises(SourceError, match="cannot be decoded"):
                source.size()


def test_what_is_held_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "BUFFERED_BYTES", 1 << 20)
    with (
        pdfmedia.open(opened(b"\x81a" * 9000, "/Filter/RunLengthDecode")) as document,
        pytest.raises(LimitError),
    ):
        source_of(document).size()


def test_lzw_that_lacks_its_end_gains_no_byte():
    stored = lzw(DATA, clear_after=300)
    for length in range(9000, 9024):
        data = opened(stored[:length], "/Filter/LZWDecode")
        with pdfmedia.open(data) as document:
            source = source_of(document)
            assert DATA.startswith(source.read_at(0, source.size()))
