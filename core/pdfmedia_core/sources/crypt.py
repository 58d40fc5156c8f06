"""Decryption of a stream on demand (7.6.2)."""

import hashlib

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.decrepit.ciphers.algorithms import ARC4
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from .base import Source
from .blocks import BlockSource, Cursor

_AES = 16


def decrypted(stored: Source, size: int, method: str, key: bytes, reference: tuple[int, int]) -> Source | None:
    """The plain text of a stream, or None where only pikepdf can decrypt it."""
    if method != "aesv3":
        number, generation = reference
        salt = (number & 0xFFFFFF).to_bytes(3, "little") + (generation & 0xFFFF).to_bytes(2, "little")
        digest = hashlib.md5(key + salt + (b"sAlT" if method == "aes" else b""), usedforsecurity=False)
        key = digest.digest()[: len(key) + 5]
    try:
        if method == "rc4":
            return _Rc4Source(stored, size, key)
        if method in ("aes", "aesv3") and size >= 2 * _AES and size % _AES == 0:
            return _AesSource(stored, size, key)
    except (UnsupportedAlgorithm, ValueError):
        pass
    return None


class _AesSource(Source):
    """In CBC mode each block depends only on the one before it, so any offset is as near as any other."""

    def __init__(self, stored: Source, size: int, key: bytes) -> None:
        self._stored, self._algorithm = stored, algorithms.AES(key)
        self._size = size - _AES
        last = self.read_at(self._size - _AES, _AES)
        if 1 <= last[-1] <= _AES and last.endswith(last[-1:] * last[-1]):
            self._size -= last[-1]

    def read_at(self, offset: int, count: int) -> bytes:
        end = min(offset + count, self._size)
        if end <= offset:
            return b""
        start = offset - offset % _AES
        data = memoryview(self._stored.read_at(start, _AES + end + -end % _AES - start))
        plain = Cipher(self._algorithm, modes.CBC(bytes(data[:_AES]))).decryptor().update(data[_AES:])
        return plain[offset - start : end - start]

    def size(self) -> int:
        return self._size


class _Rc4Source(BlockSource):
    """The state of RC4 cannot be saved, so going back past the cache starts again from the first byte."""

    def __init__(self, stored: Source, size: int, key: bytes) -> None:
        super().__init__()
        self._stored, self._length = stored, size
        self._cipher = Cipher(ARC4(key), mode=None)
        self._cipher.decryptor()

    def size(self) -> int | None:
        return self._length

    def _entry_before(self, index: int) -> int:
        return 0

    def _blocks_from(self, index: int) -> Cursor:
        decryptor = self._cipher.decryptor()
        while block := self._stored.read_at(index * self.block_size, self.block_size):
            yield decryptor.update(block)
            index += 1
