"""Embedded files under a cipher of their own: EFF, or a Crypt filter (7.6.5)."""

import functools
import hashlib
import io
import zlib

import pikepdf
import pytest
from cryptography.hazmat.decrepit.ciphers.algorithms import ARC4
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

import pdfmedia
from kit import CENTRE, encrypted
from pdfmedia.testing import PdfBuilder

DATA = b"Only the attachments are secret. " * 9
OPTIONS = {"AESV3": {"R": 6}, "AESV2": {"R": 4}, "V2": {"R": 4, "aes": False, "metadata": False}}
NAMED = "/Filter[/Crypt /FlateDecode] /DecodeParms[<</Name/{}>> null]"


@functools.cache
def security(method):
    """The trailer's entries for this cipher, and the file's key."""
    with pikepdf.open(io.BytesIO(encrypted(PdfBuilder(), **OPTIONS[method]))) as pdf:
        entries = b"/ID%s/Encrypt%s" % (pdf.trailer.ID.unparse(), pdf.trailer.Encrypt.unparse(resolved=True))
        return entries, pdf.encryption.encryption_key


def sealed(data, method):
    """As object 3 holds it."""
    key = security(method)[1]
    if method != "AESV3":
        key = hashlib.md5(key + b"\3\0\0\0\0" + b"sAlT" * (method == "AESV2")).digest()
    if method == "V2":
        return Cipher(ARC4(key), None).encryptor().update(data)
    padding = 16 - len(data) % 16
    encryptor = Cipher(algorithms.AES(key), modes.CBC(bytes(16))).encryptor()
    return bytes(16) + encryptor.update(data + bytes([padding]) * padding)


def document_with(stored, entries, method, ciphers):
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(f"<</Type/Filespec /F<> /EF<</F {pdf.stream(stored, entries)}>>>>"))
    trailer = security(method)[0].replace(b"/StmF /StdCF", ciphers.encode()).replace(b"/StrF /StdCF", b"")
    return pdf.to_bytes().replace(b"trailer\n<<", b"trailer\n<<" + trailer)


def extracted(given, folder):
    with pdfmedia.open(given) as document:
        (result,) = document.extract(folder)
    return result.error or result.path.read_bytes()


@pytest.mark.parametrize("method", OPTIONS)
@pytest.mark.parametrize(
    ("ciphers", "entries"),
    [
        ("/StmF/Identity /EFF/StdCF", ""),
        ("/EFF/StdCF", "/Type/EmbeddedFile /Filter/FlateDecode"),
        ("/StmF/Identity", NAMED.format("StdCF")),
        ("/StmF/Identity", "/Filter/Crypt /DecodeParms<</Name/StdCF>>"),
        ("/StmF/Identity", "/Filter/Crypt /DecodeParms<</Type/CryptFilterDecodeParms /Name/StdCF>>"),
        ("/StmF/StdCF", NAMED.format("StdCF")),
    ],
)
def test_it_is_decrypted_however_the_document_is_given(tmp_path, method, ciphers, entries):
    data = document_with(
        sealed(zlib.compress(DATA) if "Flate" in entries else DATA, method), entries, method, ciphers
    )
    (path := tmp_path / "a.pdf").write_bytes(data)
    with pikepdf.open(path) as lent, pikepdf.open(io.BytesIO(data)) as lent_from_memory:
        assert [extracted(given, tmp_path) for given in (data, path, lent, lent_from_memory)] == [DATA] * 4


@pytest.mark.parametrize("method", OPTIONS)
@pytest.mark.parametrize(
    ("ciphers", "entries"), [("/StmF/StdCF /EFF/Identity", ""), ("/StmF/StdCF", "/Filter/Crypt")]
)
def test_a_plain_file_in_an_encrypted_document(tmp_path, method, ciphers, entries):
    (path := tmp_path / "a.pdf").write_bytes(data := document_with(DATA, entries, method, ciphers))
    with pikepdf.open(path) as lent, pikepdf.open(io.BytesIO(data)) as lent_from_memory:
        assert [extracted(given, tmp_path) for given in (data, lent)] == [DATA] * 2
        assert "cannot be decrypted" in extracted(lent_from_memory, tmp_path)


@pytest.mark.parametrize(
    ("stored", "cipher", "error"),
    [(bytes(48), "Novel", "'Novel'"), (bytes(47), "StdCF", "cannot be decrypted")],
)
def test_ciphertext_is_never_written(tmp_path, stored, cipher, error):
    assert error in extracted(document_with(stored, "", "AESV3", f"/EFF/{cipher}"), tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_the_host_adds_is_not_decrypted(tmp_path):
    with pikepdf.open(io.BytesIO(document_with(sealed(DATA, "V2"), "", "V2", "/EFF/StdCF"))) as lent:
        lent.attachments["new"] = b"In memory"
        with pdfmedia.open(lent) as document:
            assert [each.path.read_bytes() for each in document.extract(tmp_path)] == [b"In memory", DATA]


def test_a_player_gets_the_plain_bytes(open_document, fake_player):
    open_document(document_with(sealed(DATA, "AESV3"), "", "AESV3", "/EFF/StdCF")).click(1, *CENTRE)
    assert fake_player.requests[0].source.read_at(0, 999) == DATA
